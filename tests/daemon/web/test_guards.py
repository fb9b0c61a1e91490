from contextlib import closing

import pytest
from fastapi.testclient import TestClient

from citewire.daemon.demo import fiction
from citewire.daemon.web.guards import Limiter
from citewire.settings import Settings
from tests.servers import redis_server
from tests.visitors import Visitor
from tests.world import ADA, World


@pytest.mark.parametrize("path", ["/start", "/login", "/start/some-token"])
def test_look_up_login_and_sign_up_are_rationed(time, path):
    world = World(time, requests_per_hour=2)
    with closing(world.app):
        replies = [world.browser.post(path, data={"who": "x", "email": "x"}) for _ in range(3)]
    assert [reply.status_code == 429 for reply in replies] == [False, False, True]
    assert "Try again within the hour" in replies[-1].text


def test_strangers_who_use_up_their_limits_lock_no_subscriber_out(time):
    world = World(time, requests_per_hour=1)
    with closing(world.app):
        world.subscribe()
        site = world.browser.app
        for number in range(12):
            stranger = TestClient(site, client=(f"192.0.2.{number}", 1))
            stranger.post("/login", data={"email": "nobody@example.org"})
            stranger.post("/login/guessed")
            for _ in range(50):
                site.state.limiter.admits("browsing", f"192.0.2.{number}", 50)
        assert world.browser.get("/search?q=x").status_code == 429

        assert world.browser.post("/login", data={"email": ADA}).status_code == 200
        [letter] = [letter for letter in world.later() if not letter.is_digest]
        assert world.browser.post(letter.link("/login/")).url.path == "/account"
        assert world.browser.get("/search?q=x").status_code == 200


def test_an_ipv6_network_is_one_visitor_and_all_visitors_share_a_larger_ration():
    limiter = Limiter(Settings(requests_per_hour=1))
    assert [limiter.admits("login", f"2001:db8::{n}", 1) for n in (1, 2)] == [True, False]
    assert sum(limiter.admits("login", f"192.0.2.{n}", 1) for n in range(20)) == 9


def test_daemons_share_their_counts_through_redis_and_go_on_without_it():
    with redis_server() as redis:
        one, other = (Limiter(Settings(requests_per_hour=1, broker_url=redis.url)) for _ in "12")
        assert [limiter.admits("login", "192.0.2.1", 1) for limiter in (one, other)] == [1, 0]
    assert [one.admits("login", "192.0.2.2", 1) for _ in "12"] == [True, False]


def test_a_form_from_another_site_is_refused_but_a_provider_may_unsubscribe(ada):
    foreign = {"Sec-Fetch-Site": "cross-site"}
    assert ada.browser.post(ada.first.link("/relevant"), headers=foreign).status_code == 403
    assert ada.browser.post(ada.first.link("/unsubscribe/"), headers=foreign).status_code == 200


@pytest.mark.parametrize(
    ("email", "mails"),
    [("ada@example.org", 1), ("ada@CS.example.org", 1), ("ada@counterexample.org", 0)],
)
def test_sign_up_can_be_limited_to_mail_domains(time, literature, email, mails):
    world = World(time, signup_domains="@Example.org, example.net")
    with closing(world.app):
        world.add(literature[:100])
        visitor = Visitor(world).open("/").press("Continue", who=fiction.READER)
        visitor.press("Subscribe", email=email)
        assert len(world.later()) == mails
    assert ("for addresses at example.org or example.net" in visitor.text) == (not mails)


def test_a_nul_character_never_reaches_the_database(world):
    answers = [
        world.browser.get("/feeds/%00.atom"),
        world.browser.get("/?who=%00"),
        world.browser.post("/login", data={"email": "a\0@example.org"}),
    ]
    assert [(a.status_code, "NUL" in a.text) for a in answers] == [(400, True)] * 3
