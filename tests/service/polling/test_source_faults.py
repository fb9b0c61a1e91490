"""A source's fault stays as small as its cause, and is reported. All data is fictional."""

from dataclasses import replace
from datetime import timedelta
from itertools import pairwise

import pytest

from citewire.model.people import Author
from citewire.model.records import Origin
from citewire.service.catalog import ingest
from citewire.service.operations.status import status
from citewire.service.polling import lookup, poll
from citewire.service.subscribers import login
from citewire.store import lookups, watches
from citewire.store.tables.polling import WatchKind
from tests.catalogs import arrived, held, preprint, published, visits

QUILL = Author("Ada Quill", "11/1")
SCHOLAR = "semantic_scholar"
CITED = ("1901.00001",)


def announce(world, papers):
    world.services.publish(papers)
    world.add([replace(paper, references=None, fresh=True) for paper in papers], Origin.ARXIV)


def run(world, minutes, step=2):
    """Work for this long, and return the mail."""
    return [letter for _ in range(minutes // step) for letter in world.later(minutes=step)]


def state_of(world, name):
    [source] = [source for source in status(world.app).sources if source.name == name]
    return source


def scholar_backlog(world):
    with world.app.database.read() as session:
        return lookups.backlog(session, world.time.now).get("Semantic Scholar", 0)


@pytest.fixture
def quill(online):
    """An author whose preprints are in DBLP, which gives no categories, and 12 new preprints."""
    own = [
        preprint(n, -300, authors=(QUILL,), aliases=(f"dblp:journals/corr/P{n}",)) for n in (1, 2)
    ]
    online.services.publish([*own, *(preprint(10 + n, -n) for n in range(12))])
    return online


@pytest.mark.parametrize("fault", ["406", "429", "down"])
def test_without_the_export_api_categories_come_from_oai(quill, fault):
    quill.services.fail("arxiv", fault, times=None, only="api/query")
    quill.subscribe(QUILL.name, pid=QUILL.pid)
    [digest] = run(quill, 10)
    assert "Chosen from 12 new papers" in digest.text
    assert "could not be reached" not in digest.text


def test_a_digest_names_arxiv_if_it_cannot_learn_the_categories(quill):
    quill.services.fail("arxiv", "406", times=None)
    quill.add([preprint(50, fresh=True)])
    quill.subscribe(QUILL.name, pid=QUILL.pid)
    [digest] = run(quill, 10)
    assert "arXiv could not be reached" in digest.text


@pytest.mark.parametrize("service", ["dblp", "arxiv"])
def test_a_first_digest_waits_out_an_outage_at_sign_up(quill, service):
    quill.services.fail(service, "down", times=None)
    quill.subscribe(QUILL.name, pid=QUILL.pid)
    assert run(quill, 20) == []
    quill.services.recover(service)
    [digest] = run(quill, 60, step=5)
    assert "Chosen from 12 new papers" in digest.text
    assert "could not be reached" not in digest.text


def test_someone_placed_by_their_references_waits_for_semantic_scholar(online):
    cited = preprint(1, -600)
    own = published(2, -300, authors=(QUILL,), references=(cited.id,))
    online.services.publish([cited, own, *(preprint(10 + n, -n) for n in range(12))])
    for service in (SCHOLAR, "openalex"):
        online.services.fail(service, "down", times=None)
    online.subscribe(QUILL.name, pid=QUILL.pid)
    assert run(online, 20) == []
    online.services.recover(SCHOLAR)
    [digest] = run(online, 60, step=5)
    assert "Chosen from 12 new papers" in digest.text


def test_after_a_day_the_first_digest_says_what_is_wrong(quill):
    quill.services.fail("arxiv", "down", times=None)
    quill.subscribe(QUILL.name, pid=QUILL.pid)
    assert quill.later() + quill.later(hours=23) == []
    [digest] = quill.later(hours=2)
    assert "arXiv could not be reached" in digest.text


def test_a_harvest_that_fails_for_weeks_still_reaches_back_to_its_start(online_with):
    online = online_with(arxiv_categories=["cs.AI"])
    online.services.publish([paper := preprint(1, -3)])
    online.services.fail("arxiv", "down", times=None)
    list(poll.poll_everything(online.app))
    online.services.recover("arxiv")
    online.later(weeks=4)
    assert arrived(online) == [paper.id]


def test_with_eight_429s_in_ten_fifty_batches_take_under_two_hours(online):
    online.app.clients.semantic_scholar.batch = 1
    announce(online, [preprint(number, references=CITED) for number in range(50)])
    online.services.fail(SCHOLAR, "429", times=None, rate=0.8)
    deadline = online.time.now + timedelta(hours=2)
    while scholar_backlog(online) and online.time.now < deadline:
        online.later(seconds=5)
    assert online.time.now < deadline
    assert len(visits(online, SCHOLAR)) > 150
    assert state_of(online, "Semantic Scholar").requests_today == 50


def test_endless_429s_are_backed_off_exponentially_and_become_an_outage(online):
    announce(online, [preprint(1)])
    online.services.fail(SCHOLAR, "429", times=None)
    online.work()
    assert len(visits(online, SCHOLAR)) == 18
    assert state_of(online, "Semantic Scholar").failing

    while len(visits(online, SCHOLAR)) < 50:
        online.time.now = state_of(online, "Semantic Scholar").next_try
        online.work()
    gaps = [(b.time - a.time).total_seconds() for a, b in pairwise(visits(online, SCHOLAR))]
    assert gaps == pytest.approx([min(3 * 1.15**n, 1800) for n in range(49)], abs=0.2)


def test_a_few_429s_are_no_failure_of_a_poll(online):
    announce(online, [paper := preprint(1, references=CITED)])
    online.services.fail(SCHOLAR, "429", times=5)
    assert not any(outcome.error for outcome in poll.poll_everything(online.app))
    assert held(online, paper.id).references == CITED


@pytest.mark.parametrize(("fault", "position"), [("504", 0), ("400", 70)])
def test_one_bad_id_holds_up_no_other_paper(online, fault, position):
    papers = [preprint(number, references=CITED) for number in range(120)]
    bad = papers[position]
    announce(online, papers)
    online.services.fail(SCHOLAR, fault, times=None, only=bad.id)
    run(online, 20)
    assert [paper for paper in papers if not held(online, paper.id).references] == [bad]
    assert len(visits(online, SCHOLAR)) < 20
    [trouble] = status(online.app).troubles
    assert (trouble.subject, f"HTTP {fault}" in trouble.error) == (f"Lookup of {bad.id}", True)
    assert state_of(online, "Semantic Scholar").state == "ok"

    online.services.recover(SCHOLAR)
    online.later(hours=12)
    assert (held(online, bad.id).references, status(online.app).troubles) == (CITED, [])


def test_a_paper_that_breaks_our_own_code_holds_up_no_other(online, monkeypatch):
    bad, *others = papers = [preprint(number, references=CITED) for number in range(8)]
    announce(online, papers)
    add = ingest.merge.add

    def fragile(session, papers, *rest):
        assert bad.id not in {paper.id for paper in papers}
        return add(session, papers, *rest)

    monkeypatch.setattr(ingest.merge, "add", fragile)
    run(online, 20)
    assert all(held(online, paper.id).references for paper in others)


def test_an_outage_gives_up_no_lookup_and_costs_few_extra_requests(online):
    announce(online, papers := [preprint(number, references=CITED) for number in range(100)])
    online.services.fail(SCHOLAR, "down", times=None)
    run(online, 180, step=10)
    failed = len(visits(online, SCHOLAR))
    online.services.recover(SCHOLAR)
    online.later(hours=1)
    assert all(held(online, paper.id).references for paper in papers)
    assert failed < 15
    assert len(visits(online, SCHOLAR)) <= 2 * failed + 1


def test_a_failing_venue_shows_everywhere_and_does_not_close_dblp(online):
    online.services.publish([published(1, -30, authors=(QUILL,))])
    online.services.fail("dblp", "500", times=None, only="conf/gale")
    started = online.time.now
    with online.app.database.write() as session:
        for venue in ("conf/gale", "conf/wing"):
            watches.ensure(session, watches.Watch(WatchKind.VENUE, venue, "DBLP"), started)
    run(online, 120, step=10)

    assert lookup.find(online.app, QUILL.name).trouble is None
    assert state_of(online, "DBLP").state == "partly unavailable since 2026-08-13 12:00"
    assert [trouble.subject for trouble in status(online.app).troubles] == ["Poll of conf/gale"]
    metric = 'citewire_source_failing_seconds{source="DBLP"} '
    seconds = online.browser.get("/metrics").text.partition(metric)[2].split()[0]
    assert float(seconds) == pytest.approx((online.time.now - started).total_seconds())
    page = online.browser.post(login.operator_link(online.app)).text
    assert "Partly unavailable since 2026-08-13 12:00" in page
    assert "conf/gale" in page


def test_the_configured_categories_are_polled_without_any_subscriber(online_with):
    online = online_with(arxiv_categories=["cs.AI"])
    online.services.publish([paper := preprint(1, -3)])
    list(poll.poll_everything(online.app))
    assert arrived(online) == [paper.id]

    def kept():
        with online.app.database.write() as session:
            watches.drop_unwatched(session)
            return bool(watches.find(session, WatchKind.HARVEST, "cs.AI"))

    assert kept()
    online.app.settings = online.app.settings.model_copy(update={"arxiv_categories": []})
    list(poll.poll_everything(online.app))
    assert not kept()
