"""Digests to a webhook stand-in. All papers and addresses are fictional."""

import json
from contextlib import closing

import httpx
import pytest

from citewire.model.chat import Service
from citewire.model.errors import InputError
from citewire.service.delivery import chat
from citewire.service.operations import problems
from citewire.service.rate_limits import SharedRateLimiter
from citewire.service.subscribers import export
from citewire.sources.http import Http
from tests.standins.webhook import Webhook
from tests.standins.wiring import OpenLimiter
from tests.world import World


@pytest.fixture
def hook():
    with Webhook() as hook:
        yield hook


@pytest.fixture
def lab(time, literature, hook):
    """Ada has a webhook. Only posts are ever sent, so no source is asked."""
    world = World(time)
    with closing(world.app):
        world.add(literature[-150:])
        world.subscribe()
        world.app.clients.http.close()
        limiter = SharedRateLimiter(world.app.database, time.clock, interactive=False)
        world.app.clients.http = Http(limiter, offline=False)
        chat.connect(world.app, world.subscriber(), Service.JSON, hook.url, allow_private=True)
        yield world


def reported(world):
    with world.app.database.read() as session:
        return [problem.topic for problem in problems.find(world.app, session)]


def test_a_post_has_a_few_hits_and_their_number_but_not_the_alert(lab, hook):
    lab.later()
    lab.alert("scone OR zymurgy", "Secret baking", "daily")
    lab.add([lab.paper(f"Scone {n}") for n in range(8)])
    lab.later(days=1)
    post = hook.posts[-1]
    assert [paper["why"] for paper in post["papers"]] == ["Fits an alert."] * 5
    assert "3 more" in post["title"]
    assert not any(word in str(post) for word in ("zymurgy", "Secret"))


def test_a_post_is_retried_as_late_as_the_service_asks_and_arrives_once(lab, hook):
    hook.replies = [(500, {}), (429, {"Retry-After": "600"})]
    [letter] = lab.later()
    assert reported(lab) == ["chat"]
    lab.later(minutes=1)
    lab.later(minutes=5)
    assert (len(hook.paths), hook.posts) == (2, [])

    lab.later(minutes=5)
    lab.later(hours=2)

    [post] = hook.posts
    assert sorted(p["title"] for p in post["papers"]) == sorted([*letter.titles, *letter.hits])
    assert reported(lab) == []


def test_a_dead_hook_is_reported_without_its_address_and_holds_up_no_mail(lab, hook, caplog):
    hook.replies = [(410, {})]
    [letter] = lab.later()
    lab.later(hours=2)

    assert letter.titles
    assert (len(hook.paths), reported(lab)) == (1, ["chat"])
    exported = export.export(lab.app, lab.subscriber())
    assert "HTTP 410" in exported["chat"]["error"]
    stored = chat.hook_of(lab.app, lab.subscriber()).model_dump_json()
    ours = [record.getMessage() for record in caplog.records if record.name.startswith("citewire")]
    assert "fictional-secret" not in json.dumps([exported, stored, ours])


def test_a_post_is_given_up_after_three_days(lab, hook):
    hook.replies = [(503, {})] * 3
    lab.later()
    lab.later(days=3)  # This try fell due on the first day, so it is not the last.
    lab.later(hours=2)
    lab.later(hours=2)
    assert (len(hook.paths), hook.posts, reported(lab)) == (3, [], ["chat"])


@pytest.mark.parametrize(
    "url",
    ["http://chat.example/x", "https://127.0.0.1/x", "https://localhost/x", "hooks", "ftp://a/"],
)
def test_only_the_operator_can_allow_a_private_or_unencrypted_address(world, literature, url):
    world.add(literature[-150:])
    world.subscribe()
    with pytest.raises(InputError, match="https://"):
        chat.connect(world.app, world.subscriber(), Service.SLACK, url)


@pytest.mark.parametrize(("address", "sent"), [("10.0.0.5", []), ("1.2.3.4", [b"wait=true"])])
def test_a_name_is_posted_to_only_if_it_resolves_to_a_public_address(lab, address, sent):
    queries = []
    transport = httpx.MockTransport(lambda r: queries.append(r.url.query) or httpx.Response(200))
    lab.app.clients.http.close()
    lab.app.clients.http = Http(
        OpenLimiter(), offline=False, transport=transport, resolve=lambda _: [address]
    )
    chat.connect(lab.app, lab.subscriber(), Service.DISCORD, "https://chat.example/x")

    lab.later()

    assert queries == sent
    assert reported(lab) == ([] if sent else ["chat"])
