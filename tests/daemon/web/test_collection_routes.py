"""Tries every route that takes a collection, on the site and in the API, as each kind of person.

The routes are found in the two OpenAPI descriptions. A new one is expected to answer only the
owner, until `OPEN_TO` says otherwise. All the data is fictional.
"""

import re
from typing import NamedTuple

import pytest

from citewire.daemon.web.sessions import SESSION_COOKIE
from citewire.display.links import Purpose
from citewire.model.drafts import Draft
from citewire.model.subscription import Applicant
from citewire.service.collections import drafts, notes, saved, sharing
from citewire.service.groups import membership
from citewire.service.subscribers import login, subscribe, tokens
from citewire.store import dump
from tests.projects import TABLE

API = "/api/v1"
WITHOUT_ACCESS = {"former reader", "former member", "stranger"}
READERS = {"reader", "member", "coauthor", "adder"}
PEOPLE = ["owner", *sorted(READERS | WITHOUT_ACCESS)]
OPEN_TO = {
    "GET /saved": READERS,
    "GET /saved/export": READERS,
    "GET /saved/{}/sharing": READERS,
    "POST /saved/cancel": READERS,
    "POST /saved/{}/note/delete": READERS,
    "GET /actions/removed": READERS,
    f"GET {API}/saved": READERS,
    f"GET {API}/notes": READERS,
    f"DELETE {API}/notes/{{}}": READERS,
    "GET /saved/{}/note": {"adder"},
    "POST /saved/{}/note": {"adder"},
    "POST /actions/save": {"adder"},
    "POST /actions/unsave": {"adder"},
    "POST /actions/restore": {"adder"},
    f"PUT {API}/saved/{{}}": {"adder"},
    f"DELETE {API}/saved/{{}}": {"adder"},
    f"PUT {API}/notes/{{}}": {"adder"},
    "GET /saved/{}/draft": {"coauthor"},
    "GET /saved/{}/draft/export": {"coauthor"},
    f"GET {API}/collections/{{}}/draft": {"coauthor"},
    f"GET {API}/collections/{{}}/draft/related": {"coauthor"},
}
"""Whom a route answers besides the owner. A member has it through a group, and a coauthor sees its
draft."""
LEAVING = {"POST /saved/{}/leave", f"DELETE {API}/collections/{{}}/membership"}
NAME, NOTE, DRAFT, PRIVATE_NOTE = "Zzname", "Zznote", "Zzdraft", "Zzprivate"
PAPER = "10.5555/kites"


class Route(NamedTuple):
    method: str
    path: str
    query: dict[str, bool]
    """Whether each parameter is required."""
    body: dict[str, bool]

    def __str__(self):
        return f"{self.method} {re.sub(r'{[^}]*}', '{}', self.path)}"


def routes_in(description, prefix=""):
    for path, operations in description["paths"].items():
        for method, operation in operations.items():
            query = {one["name"]: one["required"] for one in operation.get("parameters", ())}
            body = {}
            for content in operation.get("requestBody", {}).get("content", {}).values():
                name = content["schema"].get("$ref", "").rpartition("/")[2]
                schema = description["components"]["schemas"].get(name, {})
                body = {n: n in schema.get("required", ()) for n in schema.get("properties", ())}
            if path.startswith(("/saved/{", "/collections/{")) or any(
                "collection" in name for name in query | body
            ):
                yield Route(method.upper(), prefix + path, query, body)


class Lab:
    def __init__(self, world):
        self.world, self.app = world, world.app
        world.add([world.paper("Kites", id=PAPER), world.paper("Kites in wind")])
        self.people = {
            who: subscribe.subscribe(self.app, Applicant(), f"{who.replace(' ', '.')}@example.org")
            for who in PEOPLE
        }
        self.ids = {who: row.id for who, row in self.people.items()}
        self.sessions = {w: login.open_session(self.app, row) for w, row in self.people.items()}
        self.tokens = {who: tokens.create(self.app, n, "Script") for who, n in self.ids.items()}
        members = [self.people[who] for who in ("owner", "member", "former member")]
        group = membership.save(self.app, "Lab", members)
        self.make_collection()
        assert saved.papers(self.app, self.ids["former member"], self.collection)
        membership.remove(self.app, group, members[2:])
        world.work()

    def make_collection(self):
        app, owner = self.app, self.ids["owner"]
        for earlier in saved.collections(app, owner):
            if earlier.is_own:
                saved.delete(app, owner, earlier.id)
        self.collection = number = saved.create(app, owner, NAME)
        emails = [self.people[who].email for who in ("former reader", "coauthor", "reader")]
        sharing.with_people(app, owner, number, emails)
        sharing.with_people(app, owner, number, [self.people["adder"].email], may_add=True)
        sharing.with_group(app, owner, number, "Lab")
        drafts.put(app, owner, number, Draft(title=DRAFT, abstract=f"{DRAFT} flies kites in wind."))
        former, coauthor, self.share, *_ = (s.id for s in sharing.of(app, owner, number).shares)
        sharing.change(app, owner, number, coauthor, shows_draft=True)
        sharing.change(app, owner, number, former, may_add=True, shows_draft=True)
        sharing.end(app, owner, number, former)
        saved.save(app, self.ids["adder"], PAPER, number)
        notes.write(app, self.ids["adder"], number, PAPER, NOTE, is_shown=True)
        notes.write(app, owner, number, PAPER, PRIVATE_NOTE)

    def call(self, who, route, collection=None):
        known = {
            **dict.fromkeys(["collection", "collection_id"], collection or self.collection),
            **dict.fromkeys(["paper", "paper_id"], PAPER),
            **dict.fromkeys(["name", "title", "text"], "Kites and how they fly in strong wind"),
            **dict.fromkeys(["email", "emails"], "new@example.org"),
            **{"share_id": self.share, "verdict": "relevant", "relevant": True, "at": 1},
        }
        query, body = (
            {
                name: known[name]
                for name, is_required in part.items()
                if is_required or name in known
            }
            for part in (route.query, route.body)
        )
        path = re.sub(r"{(\w+)}", lambda found: str(query.pop(found[1])), route.path)
        row, browser = self.people[who], self.world.browser
        if path.startswith(API):
            sent = {
                "headers": {"Authorization": f"Bearer {self.tokens[who]}"},
                "json": body or None,
            }
        else:
            browser.cookies = {SESSION_COOKIE: self.sessions[who]}
            form_key = self.app.links.sign(Purpose.FORM, row.uid, row.access_key)
            files = {"file": ("table.csv", TABLE)} if "file" in route.body else None
            sent = {"data": {**body, "form_key": form_key}, "files": files}
        return browser.request(route.method, path, params=query, follow_redirects=False, **sent)

    def stored(self):
        with self.app.database.read() as session:
            return {name: list(rows) for name, rows in dump.tables(session)}


@pytest.fixture
def lab(world):
    world.app.settings = world.app.settings.model_copy(update={"requests_per_hour": 1000})
    return Lab(world)


@pytest.fixture
def routes(world, lab):
    api = world.browser.get(f"{API}/openapi.json").json()
    found = [*routes_in(world.browser.app.openapi()), *routes_in(api, API)]
    assert set(map(str, found)) > {*OPEN_TO, *LEAVING}
    return found


def allowed(route):
    if str(route) in LEAVING:
        return READERS - {"member"}
    return {"owner", *OPEN_TO.get(str(route), ())}


def secrets_in(reply):
    return {word for word in (NAME, NOTE, DRAFT, PRIVATE_NOTE) if word in reply.text}


@pytest.mark.slow
def test_without_the_right_a_route_is_refused_changes_nothing_and_tells_nothing(lab, routes):
    before, faults = lab.stored(), []
    for route in routes:
        for who in sorted({*PEOPLE} - allowed(route)):
            reply = lab.call(who, route)
            if who in WITHOUT_ACCESS:
                unknown = lab.call(who, route, collection=987654).text
                is_alike = reply.text == unknown.replace("987654", str(lab.collection))
                is_right = reply.status_code == 404 and is_alike and not secrets_in(reply)
            else:
                codes = (400, 422) if str(route) in LEAVING else (403,)
                is_right = reply.status_code in codes and secrets_in(reply) <= {NAME}
            if not is_right:
                faults.append(f"{route} as {who}: {reply.status_code} {secrets_in(reply)}")

    assert faults == []
    assert lab.stored() == before


@pytest.mark.slow
def test_with_the_right_a_route_answers_and_shows_only_what_is_shared(lab, routes):
    faults, seen = [], {who: set() for who in ("owner", *READERS)}
    for route in sorted(routes, key=lambda route: route.method != "GET"):
        for who in sorted(allowed(route)):
            reply = lab.call(who, route)
            seen[who] |= secrets_in(reply)
            if reply.status_code not in (200, 204, 303):
                faults.append(f"{route} as {who}: {reply.status_code}")
            if route.method != "GET":
                lab.make_collection()

    assert faults == []
    assert seen == {
        **{who: {NAME, NOTE} for who in READERS},
        "coauthor": {NAME, NOTE, DRAFT},
        "owner": {NAME, NOTE, DRAFT, PRIVATE_NOTE},
    }
