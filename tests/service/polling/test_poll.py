"""No paper is missed or repeated, whatever the sources do."""

from dataclasses import replace

import pytest

from citewire.model.alerts import Alert
from citewire.model.people import Author
from citewire.service.operations.status import status
from citewire.service.polling import fetch, operator_feeds, poll, readiness
from citewire.service.polling.watching import category_watches
from citewire.store import alerts, catalog, people, watches
from citewire.store.tables.polling import WatchKind
from tests.catalogs import arrived, held, preprint, published, visits

ADA = Author("Ada Quill", "11/1")


def watch(world, kind, target, source):
    with world.app.database.write() as session:
        row = watches.ensure(session, watches.Watch(kind, target, source), world.time.now)
    return lambda: poll.poll(world.app, row.id, early=True)


def watch_arxiv(world):
    return [watch(world, *watched) for watched in category_watches(world.app, ["cs.AI"])]


def ids(papers):
    return sorted(paper.id for paper in papers)


def test_a_new_category_reaches_back_but_replacements_are_no_arrivals(online):
    recent, old = [preprint(1, -10), preprint(2)], preprint(3, -400)
    online.services.publish([*recent, old, replace(old, abstract="Revised today.")])
    watch_arxiv(online)
    online.work()
    assert arrived(online) == ids(recent)


def test_a_categorys_last_year_is_fetched_with_its_references_and_is_no_news(online):
    past = [preprint(day, -day, references=("1901.00001",)) for day in (16, 17, 18, 90, 370)]
    online.services.publish([*past, too_old := preprint(1, -400)])
    online.services.arxiv.page_size = 2
    history = watch(online, WatchKind.HISTORY, "cs.AI", "arXiv")
    for _ in range(8):
        history()
    online.work()
    assert [held(online, paper.id).references for paper in past] == [("1901.00001",)] * 5
    assert (held(online, too_old.id), arrived(online)) == (None, [])
    assert len(visits(online, "arxiv")) == 5


def test_a_large_categorys_past_is_cut_short(online, monkeypatch):
    monkeypatch.setattr(fetch.arxiv, "_HISTORY_PAPERS", 2)
    online.services.publish(papers := [preprint(day, -day) for day in (16, 17, 90)])
    history = watch(online, WatchKind.HISTORY, "cs.AI", "arXiv")
    for _ in range(4):
        history()
    assert [bool(held(online, paper.id)) for paper in papers] == [True, True, False]


def test_after_nine_days_of_downtime_every_paper_is_caught_up_with(online):
    papers = [preprint(number, day=number // 2) for number in range(20)]
    online.services.publish(papers)
    online.services.arxiv.page_size = 4
    watch_arxiv(online)
    online.work()
    online.later(days=9)
    assert arrived(online) == ids(papers)


def test_a_feed_that_is_stale_without_saying_so_costs_no_paper(online):
    watch_arxiv(online)
    online.work()
    online.services.publish([paper := preprint(1, day=1)])
    online.services.fail("arxiv", "stale", times=None)
    online.later(days=1, minutes=5)
    assert arrived(online) == [paper.id]


def test_a_harvest_whose_token_expired_overnight_starts_again(online):
    papers = [preprint(number, day=-1) for number in range(5)]
    online.services.publish(papers)
    online.services.arxiv.page_size = 2
    _, harvest = watch_arxiv(online)
    assert harvest().arrivals == 2
    online.later(days=1)
    assert arrived(online) == ids(papers)


def test_a_cursor_is_saved_with_its_papers_and_never_before(online, monkeypatch):
    online.services.publish([paper := preprint(1)])
    feed, _ = watch_arxiv(online)
    with monkeypatch.context() as broken:
        broken.setattr(people, "describe", lambda *_: 1 / 0)
        assert "ZeroDivisionError" in feed().error
    assert arrived(online) == []
    assert feed().arrivals == 1
    assert (feed().arrivals, arrived(online)) == (0, [paper.id])


@pytest.mark.parametrize("mode", ["down", "429", "challenge", "truncated", "disconnect"])
def test_could_not_ask_is_never_nothing_new(online, mode):
    online.services.publish([paper := preprint(1, day=-3)])
    online.services.fail("arxiv", mode)
    _, harvest = watch_arxiv(online)
    assert "arXiv is unavailable" in harvest().error
    online.later(minutes=1)
    assert arrived(online) == [paper.id]


def test_a_venues_first_poll_is_a_baseline_and_later_papers_arrive(online):
    online.services.publish([published(1, -30), published(2, -300), new := published(3, day=1)])
    venue = watch(online, WatchKind.VENUE, "conf/wing", "DBLP")
    assert (venue().error, arrived(online)) == (None, [])
    online.time.advance(days=1)
    assert [venue().arrivals, venue().arrivals, arrived(online)] == [1, 0, [new.id]]


def test_a_challenge_page_is_no_baseline_and_delays_no_other_source(online):
    online.services.publish([published(1, -30), paper := preprint(2)])
    online.services.fail("dblp", "challenge", times=None)
    watch(online, WatchKind.VENUE, "conf/wing", "DBLP")
    watch_arxiv(online)
    online.work()
    assert arrived(online) == [paper.id]
    [dblp] = [source for source in status(online.app).sources if source.failing]
    assert "challenge page" in dblp.last_error
    assert dblp.next_try > online.time.now
    assert not visits(online, "dblp", "within.website")

    online.services.recover("dblp")
    online.later(hours=1)
    assert arrived(online) == [paper.id]
    assert not any(source.failing for source in status(online.app).sources)


def test_with_the_classic_api_a_venue_is_listed_when_its_feed_changes_and_weekly(online_with):
    online = online_with(dblp_api="classic")
    new_volume, same_volume = published(2, day=2), published(3, day=3)
    online.services.publish([published(1, -300), new_volume, same_volume])
    venue, arrivals = watch(online, WatchKind.VENUE, "conf/wing", "DBLP"), []
    for _ in range(10):
        arrivals.append(venue().arrivals)
        online.time.advance(days=1)
    assert arrivals == [0, 0, 1, 0, 0, 0, 0, 0, 0, 1]
    assert len(visits(online, "dblp", "search/publ")) == 3


def test_a_paper_that_dblp_gives_to_a_namesake_leaves_the_list(online):
    mine, theirs = (published(number, -30, authors=(ADA,)) for number in (1, 2))
    online.services.publish([mine, theirs])
    person = watch(online, WatchKind.PERSON, ADA.pid, "DBLP")
    person()
    online.services.publish([replace(theirs, authors=(Author("Ada Quill 0002", "11/2"),))])
    person()
    with online.app.database.read() as session:
        assert catalog.written_by(session, [ADA.pid]) == [mine.id]


def test_an_operators_feed_brings_each_paper_once(online):
    papers = [published(1), published(2, day=1)]
    operator_feeds.add(online.app, online.services.journal_feed("wing", papers))
    online.work()
    assert arrived(online) == ids(papers[:1])
    online.later(days=1)
    assert arrived(online) == ids(papers)


def test_a_followed_category_that_does_not_exist_is_not_blamed_on_arxiv(online):
    online.services.publish([published(1, -30, authors=(ADA,))])
    subscriber = online.subscribe(ADA.name, pid=ADA.pid)
    with online.app.database.write() as session:
        alerts.add(session, subscriber, Alert("category:cz.AI"), online.time.now)
    online.work()

    with online.app.database.read() as session:
        assert readiness.unavailable(session, subscriber) == ()
    [trouble] = {trouble.error for trouble in status(online.app).troubles}
    assert "no category 'cz.AI'" in trouble

    online.services.fail("arxiv", "down", times=None)
    online.later(days=1, minutes=5)
    with online.app.database.read() as session:
        assert readiness.unavailable(session, subscriber) == ("arXiv",)
