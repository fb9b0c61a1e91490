"""The one list of problems."""

import json
from contextlib import closing
from datetime import UTC, datetime
from html import unescape

import pytest

from citewire.model.errors import CitewireError
from citewire.service.operations import health
from citewire.service.operations.jobs import Queue
from citewire.service.operations.status import status, unreachable
from citewire.service.polling import operator_feeds
from citewire.service.subscribers import login, zotero
from tests.servers import free_port
from tests.world import Time, World


def test_a_silent_worker_shows_on_the_page_and_in_status_doctor_and_the_metrics(cli, monkeypatch):
    monkeypatch.setenv("CITEWIRE_PORT", str(free_port()))
    with closing((world := World(Time(datetime.now(UTC)))).app):
        for part in {health.SCHEDULER, *map(str, Queue)} - {"notices"}:
            health.beat(world.app, part)
        page = unescape(world.browser.post(login.operator_link(world.app)).text)
        metrics = world.browser.get("/metrics").text

    assert "No heartbeat from: notices." in page
    assert 'citewire_problem{topic="processes"} 1' in metrics
    assert "notices" in json.loads(cli("status", "--json").out)["problems"]["processes"]
    assert "notices" in doctor(cli)["processes"]


def doctor(cli):
    findings = json.loads(cli("doctor", "--json").out)
    return {found["check"]: found["detail"] for found in findings if found["state"] != "ok"}


def test_the_doctor_reports_all_that_status_does(cli, monkeypatch):
    monkeypatch.setenv("CITEWIRE_PORT", str(free_port()))
    with closing((world := World(Time(datetime(2020, 1, 1, tzinfo=UTC)))).app):
        world.subscribe()

    listed = json.loads(cli("status", "--json").out)["problems"]

    assert listed.keys() == {"backlog"}
    assert listed.items() <= doctor(cli).items()


def test_a_feed_that_failed_is_no_problem_once_it_is_removed(online):
    operator_feeds.add(online.app, url := online.services.journal_feed("wing", []))
    online.services.fail("journal", "500", times=None)
    online.work()
    assert status(online.app).problems.keys() == {"source 127.0.0.1"}

    operator_feeds.remove(online.app, url)

    assert status(online.app).problems == {}


def test_a_request_that_nothing_repeats_leaves_no_problem_behind(online):
    subscriber = online.subscribe()
    online.services.fail("zotero", "500")
    online.services.fail("arxiv", "500")
    with pytest.raises(CitewireError, match="Zotero"):
        zotero.connect(online.app, subscriber.id, "A" * 24)
    with pytest.raises(CitewireError, match="arXiv"):
        online.app.clients.arxiv.feed("cs.DL", None)

    found = status(online.app)

    assert (found.problems, unreachable(online.app)) == ({}, [])
    assert {source.state for source in found.sources} == {"not asked"}
