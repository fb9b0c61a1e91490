"""Every route of a group, tried by everyone who might. All people and papers are fictional."""

from itertools import product

from citewire.model.alerts import Alert
from citewire.model.chat import Service
from citewire.service.alerts import manage
from citewire.service.delivery import chat
from citewire.service.groups import invitations, membership, reading, settings
from citewire.store import dump

PREFIX = "/account/groups/{group_id}"
FOR_MEMBERS = {
    *(("get", page) for page in ("", "/digests", "/members", "/alerts")),
    *(("post", to) for to in ("/recommend", "/cancel", "/schedule", "/calendar", "/sharing")),
}
ANSWERS = {("post", "/accept"), ("post", "/decline")}
"""Any other route, a new one too, must be the owner's alone."""
SECRETS = ("Lab", "Figure 2", "kites", "sourdough", "di@example.org", "/calendars/")


def routes(visitor):
    """They are found in the site, and those that end the owner's rights come last."""
    paths = visitor.client.app.openapi()["paths"]
    found = [(m, p.removeprefix(PREFIX)) for p in paths if p.startswith(PREFIX) for m in paths[p]]
    return sorted(found, key=lambda route: route[1] in ("/delete", "/hand-over"))


def everything(world):
    with world.app.database.read() as session:
        return {name: list(rows) for name, rows in dump.tables(session)}


def test_each_route_as_owner_member_invited_former_member_and_stranger(lab, literature):
    app, group, paper = lab.app, lab.group, literature[-1].id
    former, invited, stranger = (lab.person(f"{n}@example.org") for n in ("cy", "di", "ed"))
    membership.remove_members(app, group, [lab.join(former).row.id])
    membership.create(app, stranger.row, "Another")
    invitations.invite(app, group, lab.ada.row, invited.row.email)
    reading.recommend(app, group.id, lab.ada.row.id, paper, "Figure 2")
    settings.add_topics(app, group, ["sourdough"])
    chat.connect(app, group, Service.JSON, "https://chat.example/hook")
    form = {
        **{"paper": paper, "note": "Read it", "day": "2026-09-01", "shared": "true"},
        **{"addresses": "fa@example.org", "email": invited.row.email, "member": lab.bo.row.id},
        **{"query": "fog", "alert": manage.add(app, group, Alert("kites")).id, "topic": "kelp"},
        **{"name": "Renamed", "cadence": "daily", "weekday": 1, "hour": 9, "timezone": "UTC"},
        **{"length": 5, "service": "slack", "url": "https://chat.example/other"},
    }
    every, people = routes(lab.ada), (lab.ada, lab.bo, former, invited, stranger)
    keys = {one: one.page.xpath("string(//input[@name='form_key']/@value)") for one in people}

    def ask(who, method, page, path=lab.path, **changes):
        data = form | {"form_key": keys.get(who, "")} | changes if method == "post" else None
        client = who.client if who else lab.browser
        return client.request(method, path + page, data=data, follow_redirects=False)

    assert len(every) >= 24
    assert set(every) > FOR_MEMBERS | ANSWERS
    before = everything(lab)
    for route, who in product(every, (invited, former, stranger)):
        if not (route in ANSWERS and who is invited):
            reply, absent = ask(who, *route), ask(who, *route, "/account/groups/999")
            assert (reply.status_code, reply.text) == (absent.status_code, absent.text)
            assert reply.status_code == (303 if route[1] == "/decline" else 404), route
            assert not [word for word in SECRETS if word in reply.text]
    for route in every:
        assert ask(None, *route).headers["location"] == "/login"
        if route not in FOR_MEMBERS | ANSWERS:
            assert ask(lab.bo, *route).status_code == 403, route
        if route[0] == "post":
            assert ask(lab.ada, *route, form_key="").status_code == 403, route
        else:
            assert ask(lab.ada, *route).status_code == 200, route
    assert everything(lab) == before

    for route in FOR_MEMBERS:
        reply = ask(lab.bo, *route)
        assert reply.status_code == (200 if route[0] == "get" else 303), route
        assert invited.row.email not in reply.text
    assert ask(invited, "post", "/accept").status_code == 303
    for route in (route for route in every if route[0] == "post"):
        heir = lab.ada if route[1] == "/hand-over" else lab.bo
        if route[1] != "/delete":
            assert ask(lab.ada, *route, member=heir.row.id).status_code == 303, route
    assert ask(lab.ada, "post", "/delete").status_code == 303
    assert ask(invited, "get", "").status_code == 404


def test_an_owner_reaches_no_alert_or_member_outside_the_group(lab):
    own = lab.alert("kites", email=lab.bo.row.email)
    outsider = lab.person("cy@example.org")
    lab.ada.open(f"{lab.path}/alerts").press("Save alert", query="fog")
    lab.ada.page.xpath("//button[@name='alert']")[0].set("value", str(own.id))
    lab.ada.press("Remove")
    lab.ada.open(f"{lab.path}/members").press("Make owner", member=outsider.row.id)

    assert "Choose a member" in lab.ada.text
    assert lab.alerts_of(lab.bo.row.email) == {"kites": "digest"}
    assert lab.alerts_of() == {}


def test_the_links_to_kept_digests_and_the_calendar_end_with_membership(lab):
    lab.ada.open(f"{lab.path}/alerts").press("Save alert", query="study")
    letters = {one.to: one for one in lab.later(hours=1) if "[Lab]" in one.subject}

    def links(visitor):
        calendar = visitor.open(lab.path).page.xpath("string(//p[@class='address']/a/@href)")
        page = letters[visitor.row.email].link("/digests/").partition("?")[0]
        return [calendar, page, f"{page}?alert=1"]

    def statuses(addresses):
        return [lab.browser.get(address).status_code for address in addresses]

    hers, his = links(lab.ada), links(lab.bo)
    assert statuses(hers + his) == [200] * 6
    lab.ada.open(f"{lab.path}/members").press("Remove")
    assert statuses(hers + his) == [200] * 3 + [404] * 3
    lab.join(lab.bo)
    assert statuses(his[:1] + links(lab.bo)[:1]) == [404, 200]
    lab.ada.open(lab.path).press("Make a new address")
    assert statuses(hers[:1] + links(lab.ada)[:1]) == [404, 200]
