"""Signing in works once for each link, and signing out ends the session on the server."""

import pytest
from fastapi.testclient import TestClient

from citewire.display.links import Purpose
from citewire.model.people import Person
from citewire.model.subscription import Applicant
from citewire.service.signup import signup
from citewire.service.subscribers import account, login
from tests.visitors import Visitor
from tests.world import ADA, START

BO = "bo@example.org"


@pytest.fixture(autouse=True)
def subscribed(world):
    world.subscribe(), world.subscribe(email=BO)
    world.later()


def mailed_link(world):
    Visitor(world).open("/login").press("Send the link", email=ADA)
    return world.later()[-1].link("/login/")


def opens(world, cookies, path="/account/export.json"):
    browser = world.new_browser()
    browser.cookies = dict(cookies)
    return browser.get(path, follow_redirects=False).status_code == 200


def test_a_copied_cookie_ends_with_its_session_and_other_browsers_stay(world):
    here, there = Visitor(world).log_in(), Visitor(world).log_in()
    copied = dict(here.client.cookies)
    assert opens(world, copied)

    here.press("Sign out")

    assert not opens(world, copied)
    assert opens(world, there.client.cookies)


def test_signing_out_everywhere_ends_every_session_and_unused_link_of_that_account(world):
    here, there, other = (Visitor(world).log_in(email) for email in (ADA, ADA, BO))
    account.request_address(world.app, world.subscriber(), "thief@example.org")
    links = [world.later()[0].link("/address/"), mailed_link(world)]

    here.open("/account/data").press("Sign out everywhere")

    assert [opens(world, one.client.cookies) for one in (here, there, other)] == [0, 0, 1]
    assert [world.browser.post(link).status_code for link in links] == [404, 404]
    assert here.log_in().heading == "Digests"


@pytest.mark.parametrize("kind", ["login", "login of 0.1.0", "confirm", "address", "operator"])
def test_a_link_signs_in_once_however_often_a_scanner_has_opened_it(world, kind):
    row, private = world.subscriber(), "/operator" if kind == "operator" else "/account"
    if kind == "confirm":
        guest = signup.begin(world.app, Applicant(person=Person("Cy Fictional", "00/9")))
        signup.request_confirmation(world.app, guest, "cy@example.org")
    elif kind == "address":
        account.request_address(world.app, row, "new@example.org")
    link = {
        "login": lambda: mailed_link(world),
        "login of 0.1.0": lambda: world.app.links.to(
            Purpose.LOGIN, row.uid, row.access_key, until=START.replace(hour=13)
        ),
        "operator": lambda: login.operator_link(world.app),
    }.get(kind, lambda: world.later()[0].link(f"/{kind}/"))()
    scanner, owner, thief = (world.new_browser() for _ in range(3))

    scanner.get(link), scanner.get(link), owner.post(link)
    thief.post(link), thief.post(link + "=")

    assert [opens(world, one.cookies, private) for one in (scanner, owner, thief)] == [0, 1, 0]


def test_a_used_link_offers_a_new_one_and_a_second_press_just_goes_on(world):
    link, owner = mailed_link(world), world.new_browser()
    assert [owner.post(link).url.path for _ in range(2)] == ["/account"] * 2
    assert world.later() == []

    visitor = Visitor(world).open(link).press("Mail me a new link")
    visitor.open(world.later()[0].link("/login/")).press(f"Continue as {ADA}")
    assert visitor.heading == "Digests"


def test_links_that_were_used_do_not_count_towards_the_limit(world):
    assert [Visitor(world).log_in().heading for _ in range(7)] == ["Digests"] * 7


def test_the_operator_can_sign_out_and_a_stranger_cannot_do_it_for_them(world):
    operator = Visitor(world).open(login.operator_link(world.app)).press("Sign in for twelve hours")
    copied = dict(operator.client.cookies)
    world.browser.post("/operator/logout")
    assert opens(world, copied, "/operator")

    operator.press("Sign out")

    assert not opens(world, copied, "/operator")
    assert not opens(world, copied, "/operator/subscribers")


def test_no_personal_page_may_be_stored_but_styles_may(world):
    member, link = Visitor(world).log_in().client, mailed_link(world)
    personal = [member.get(path) for path in ("/account/data", "/account/export.json", "/saved")]
    personal.append(world.new_browser().get(link))
    assert {reply.headers["Cache-Control"] for reply in personal} == {"no-store"}
    assert "no-store" not in member.get("/static/site.css").headers["Cache-Control"]


def test_the_reply_to_a_login_is_made_before_the_address_is_looked_up(world, monkeypatch):
    def unreachable(*_):
        raise RuntimeError

    monkeypatch.setattr(login, "request_login", unreachable)
    browser = TestClient(world.browser.app, raise_server_exceptions=False)
    assert "a link is on its way" in browser.post("/login", data={"email": ADA}).text
