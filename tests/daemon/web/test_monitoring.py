from contextlib import closing

import pytest
from fastapi.testclient import TestClient
from prometheus_client.parser import text_string_to_metric_families

from citewire.service.operations import health
from citewire.service.operations.jobs import Queue
from tests.world import World

PARTS = [health.SCHEDULER, *map(str, Queue)]


@pytest.mark.parametrize("dead", PARTS)
def test_the_health_check_notices_a_dead_scheduler_or_worker(world, dead):
    assert world.browser.get("/healthz").status_code == 200
    world.time.advance(minutes=2)
    for part in set(PARTS) - {dead}:
        health.beat(world.app, part)

    reply = world.browser.get("/healthz")

    assert (reply.status_code, reply.json()["silent"]) == (503, [dead])
    health.beat(world.app, dead)
    assert world.browser.get("/healthz").status_code == 200


def test_metrics_count_what_is_held_and_owed(ada, literature):
    ada.time.advance(weeks=1)
    families = text_string_to_metric_families(ada.browser.get("/metrics").text)
    values = {sample.name: sample.value for family in families for sample in family.samples}
    assert values["citewire_papers"] == len(literature)
    assert values["citewire_subscribers"] == values["citewire_digests_due"] == 1
    assert values["citewire_mail_waiting"] == 0


def test_metrics_can_be_kept_behind_a_token(time):
    world = World(time, metrics_token="fictional")
    with closing(world.app):
        for token, status in [("fictional", 200), ("wrong", 401)]:
            reply = world.browser.get("/metrics", headers={"Authorization": f"Bearer {token}"})
            assert reply.status_code == status


@pytest.mark.parametrize(
    ("client", "headers", "status"),
    [
        ("127.0.0.1", {}, 200),
        ("::1", {"Host": "localhost:8000"}, 200),
        ("192.0.2.7", {}, 403),
        ("192.0.2.7", {"X-Forwarded-For": "127.0.0.1"}, 403),
        ("127.0.0.1", {"X-Forwarded-For": "192.0.2.7"}, 403),
        ("127.0.0.1", {"X-Forwarded-For": "127.0.0.1"}, 403),
        ("127.0.0.1", {"Forwarded": "for=192.0.2.7"}, 403),
        ("127.0.0.1", {"X-Real-IP": "192.0.2.7"}, 403),
        ("127.0.0.1", {"Host": "papers.example.org"}, 403),
    ],
)
def test_without_a_token_the_metrics_answer_only_this_machine(world, client, headers, status):
    browser = TestClient(world.browser.app, world.app.settings.site, client=(client, 50000))
    assert browser.get("/metrics", headers=headers).status_code == status
