"""A site for members only, and operators who are named by address. Everyone here is fictional."""

import re
from contextlib import closing

import pytest
from starlette.routing import Mount

from citewire.daemon.doctor import examine
from citewire.model.people import Person
from citewire.model.subscription import Applicant
from citewire.service.collections import saved, sharing
from citewire.service.groups import invitations, membership
from citewire.service.signup import signup
from citewire.service.subscribers import export, login, members, tokens
from tests.daemon.web.test_every_route import everything
from tests.standins.provider import running_provider
from tests.visitors import Visitor
from tests.world import ADA, World

BO, OUTSIDER = "bo@example.org", "eve@example.net"
SIGNING_IN = {"/login", "/oidc", "/oidc/callback"}
FOR_MEMBERS_THOUGH_SIGNED = ("/start/", "/oidc/new-address/", "/reading-list/", "/related/")


@pytest.fixture
def settings():
    return {}


@pytest.fixture
def world(time, settings):
    world = World(time, members_only=True, **settings)
    with closing(world.app):
        yield world


def routes_of(site):
    """Yields each method and path of the site and of the API."""
    mounted = [(r.path, r.app) for r in site.routes if isinstance(r, Mount) and r.path != "/static"]
    for prefix, application in [("", site), *mounted]:
        for path, methods in application.openapi()["paths"].items():
            yield from ((method.upper(), prefix + path) for method in methods)
    yield from (("GET", path) for path in ("/api/v1", "/api/v1/", "/api/v1/openapi.json"))


def test_no_page_or_api_call_answers_a_stranger(ada, literature, time, request):
    with running_provider() as provider:  # So that its routes are among them.
        with_provider = World(time, members_only=True, **provider.settings)
    request.addfinalizer(with_provider.app.close)
    stranger, paper = with_provider.browser, literature[-1]
    stranger.follow_redirects = False
    guest = signup.begin(ada.app, Applicant(person=Person("Hux Marrowwick")))
    before, answered, tried = everything(ada), {}, 0

    for method, route in routes_of(stranger.app):
        if route in SIGNING_IN or route == "/healthz":
            continue
        # A guest's token is real, and must open nothing either.
        path = route.replace("{token}", guest).replace("{paper_id}", paper.id)
        path = re.sub(r"{\w+}", "1", path.replace("{verdict}", "relevant"))
        reply, tried = stranger.request(method, path, params={"q": "routers"}), tried + 1
        is_link = re.search("{token}|{key}.atom", route)
        if is_link and not route.startswith(FOR_MEMBERS_THOUGH_SIGNED):
            is_right = reply.status_code in (400, 404)  # Its route was reached, and refused.
        elif route.startswith(("/api/", "/metrics")) or route == "/api/v1":
            is_right = reply.status_code in (401, 403)
        else:
            is_right = reply.headers.get("Location") == "/login"
        if not is_right or paper.title in reply.text:
            answered[method, route] = reply.status_code

    assert answered == {}
    assert tried > 120
    assert everything(ada) == before
    assert stranger.get("/healthz").json().keys() == {"status", "silent", "problems"}


def test_a_route_that_is_added_later_is_closed(world):
    stranger = world.new_browser()
    stranger.app.get("/saver")(lambda: "secret")
    assert stranger.get("/saver").url.path == "/login"


def test_the_sign_in_page_offers_nothing_that_needs_an_account(visitor):
    visitor.open("/")
    assert "Only those invited can join" in visitor.text
    assert visitor.texts("//header//nav/a") == ["Sign in"]
    assert visitor.page.xpath("//form/@action") == ["/login"]
    assert visitor.client.get("/static/site.css").status_code == 200


def test_the_links_in_mail_and_the_feed_need_no_session(ada):
    stranger = ada.new_browser()
    stranger.follow_redirects = False
    signed = [link for link in ada.first.links if re.search(r"\.[\w-]{43}\b", link)]
    links = [*signed, ada.app.links.feed(ada.subscriber().feed_key)]

    assert {link.split("/")[3] for link in links} >= {"digests", "feedback", "save", "unsubscribe"}
    assert {stranger.get(link).status_code for link in links} == {200}
    assert "/feedback/" in stranger.post(ada.first.link("/relevant")).headers["Location"]
    stranger.post(ada.first.link("/unsubscribe/"), data={"List-Unsubscribe": "One-Click"})
    assert ada.subscriber().has_unsubscribed


def test_a_calendar_needs_no_session_and_ends_with_the_account(world):
    owner = world.subscribe()
    membership.create(world.app, owner, "Lab")
    [group] = export.export(world.app, owner)["groups"]
    assert world.browser.get(group["calendar"]).text.startswith("BEGIN:VCALENDAR")
    members.remove(world.app, ADA)
    assert world.browser.get(group["calendar"]).status_code == 404


def test_neither_a_share_nor_an_invitation_to_a_group_lets_an_outsider_join(world, visitor):
    owner = world.subscribe()
    invitations.invite(world.app, membership.create(world.app, owner, "Lab"), owner, OUTSIDER)
    thesis = saved.create(world.app, owner.id, "Thesis")
    sharing.with_people(world.app, owner.id, thesis, [OUTSIDER])

    visitor.open("/account/groups").press("Send the link", email=OUTSIDER)
    assert OUTSIDER not in {letter.to for letter in world.later()}


def test_a_database_that_fails_is_explained_as_on_an_open_site(world, monkeypatch):
    member = world.new_browser()
    member.cookies.set("citewire_session", login.open_session(world.app, world.subscribe()))
    monkeypatch.setattr(world.app.database, "is_gone", lambda: True)

    page, call = member.get("/search"), member.get("/api/v1/search")
    assert (page.status_code, "cannot answer just now" in page.text) == (503, True)
    assert (call.status_code, "cannot answer just now" in call.json()["detail"]) == (503, True)


def test_a_member_gets_the_page_they_wanted_and_their_token_opens_only_the_api(ada):
    member = Visitor(ada).open("/search?q=routers").press("Send the link", email=ADA)
    member.client.get("/favicon.ico")
    member.client.get("/names?typed=a", headers={"Sec-Fetch-Dest": "empty"})
    member.open(ada.later()[0].link("/login/")).press(f"Continue as {ADA}")
    assert (member.status, member.address[-17:]) == (200, "/search?q=routers")

    program = ada.new_browser()
    program.headers["Authorization"] = f"Bearer {tokens.create(ada.app, ada.subscriber().id, 'a')}"
    assert program.get("/api/v1/search?q=routers").json()
    assert program.get("/api/v1/openapi.json").status_code == 200
    assert program.get("/search?q=routers").url.path == "/login"

    members.remove(ada.app, ADA)
    assert member.open("/search").address.endswith("/login")
    assert program.get("/api/v1/openapi.json").status_code == 401


@pytest.mark.parametrize("settings", [{"metrics_token": "fictional"}])
def test_metrics_take_their_token(world):
    assert world.browser.get("/metrics").status_code == 401
    assert world.browser.get("/metrics", headers={"Authorization": "Bearer fictional"}).is_success


@pytest.mark.parametrize(
    ("settings", "mailed"), [({}, []), ({"signup_domains": "example.org"}, [BO])]
)
def test_only_the_signup_domains_can_join_uninvited_and_all_get_one_answer(world, mailed):
    answers = {
        Visitor(world).open("/").press("Send the link", email=email).text.replace(email, "")
        for email in (BO, OUTSIDER, "eve@notexample.org")
    }
    assert len(answers) == 1
    assert [letter.to for letter in world.later()] == mailed


@pytest.mark.parametrize("settings", [{"signup_domains": "example.org"}])
def test_a_newcomer_signs_in_first_and_then_sees_a_preview(world, literature, visitor):
    world.add(literature)
    visitor.open("/").press("Send the link", email=BO)
    visitor.open(world.later()[0].link("/join/")).press(f"Join as {BO}")
    visitor.press("Continue", who="haunted routers")
    assert "A preview of your first digest" in visitor.text

    visitor.press("Subscribe")
    assert [(letter.to, letter.is_digest) for letter in world.later()] == [(BO, True)]


def test_neither_a_member_nor_an_earlier_link_signs_an_outsider_up(ada, time):
    member = Visitor(ada).log_in().open("/start").press("Continue", who="haunted routers")
    [key, *_] = member.page.xpath("//input[@name='form_key']/@value")
    member.client.post(member.address, data={"email": OUTSIDER, "form_key": key})
    assert OUTSIDER not in {letter.to for letter in ada.later()}

    with closing(World(time).app) as while_open:
        guest = signup.begin(while_open, Applicant(person=Person("Hux Marrowwick")))
        signup.request_confirmation(while_open, guest, OUTSIDER)
    assert ada.new_browser().post(ada.later()[0].link("/confirm/")).status_code == 400
    assert ada.subscriber(OUTSIDER) is None


def test_the_link_of_the_operators_command_still_works(world, visitor):
    visitor.open(login.operator_link(world.app)).press("Sign in for twelve hours")
    assert visitor.heading == "Operator"


@pytest.mark.parametrize("settings", [{"operators": f"{BO}, cy@example.org"}])
def test_a_named_operator_needs_no_shell_and_signs_in_again_after_twelve_hours(world, visitor):
    visitor.open("/operator").press("Send the link", email=BO)
    visitor.open(world.later()[0].link("/join/")).press(f"Join as {BO}")
    assert (visitor.heading, visitor.texts("//header//nav/a")[-1]) == ("Operator", "Operator")
    visitor.open("/operator/subscribers").press("Import", files={"file": ("a.csv", OUTSIDER)})
    assert "1 invited" in visitor.text

    world.later(hours=13)
    assert visitor.open("/account").status == 200
    assert visitor.follow("Operator").heading == "Open your account"
    visitor.press("Send the link", email=BO)
    visitor.open(world.later()[0].link("/login/")).press(f"Continue as {BO}")
    cookies = dict(visitor.client.cookies)
    visitor.press("Sign out")
    visitor.client.cookies = cookies
    assert visitor.open("/operator").heading == "Open your account"


PUBLIC = {"base_url": "https://papers.example.org"}


@pytest.mark.parametrize(
    ("chosen", "state", "said"),
    [
        ({}, "ok", "CITEWIRE_MEMBERS_ONLY=1 .* CITEWIRE_SIGNUP_DOMAINS"),
        (PUBLIC, "warning", "Anyone can join. Set CITEWIRE_MEMBERS_ONLY.* CITEWIRE_SIGNUP_DOMAINS"),
        (PUBLIC | {"signup_domains": "example.org"}, "warning", "can search .* at example.org"),
        (PUBLIC | {"members_only": False}, "ok", "Anyone who reaches the site can search"),
        (PUBLIC | {"members_only": True}, "ok", "Only those invited .* CITEWIRE_SIGNUP_DOMAINS"),
    ],
)
def test_doctor_puts_the_choice_before_the_operator(time, monkeypatch, chosen, state, said):
    monkeypatch.setattr("citewire.daemon.doctor._base_url", lambda app: ("ok", "Not asked."))
    with closing(World(time, **chosen).app) as app:
        found = next(one for one in examine(app, accept_key=False) if one.check == "access")
    assert found.state == state
    assert re.search(said, found.detail)
