"""A running service reads the index that was published last. The papers are fictional."""

import os
import shutil
from contextlib import closing
from dataclasses import replace
from functools import partial

import pytest

from citewire.index import sentence_model
from citewire.model.records import Origin
from citewire.service.digests import build
from citewire.service.digests.choice import choose
from citewire.service.discovery.search import search
from citewire.service.indexing import indexing, rankers
from citewire.service.indexing.embedding import Embedder
from citewire.service.installation import Installation
from citewire.service.operations import publishing
from citewire.service.operations.publishing import Follower, Publisher
from citewire.service.recommendations import today
from citewire.service.subscribers import feedback
from citewire.store.tables.polling import WatchKind, WatchRow
from tests.fictional import bag_of_words, count_preparations
from tests.world import World

FITTING = "Wingbeat telemetry for safer landings in dragons"
LATER = "Thermal soaring and safer landings of dragons at dusk"


def as_service(world):
    """Gives it `publish`, which works as another process would, and has the site follow."""
    other = Installation(world.app.settings, world.time.clock)
    publisher, follower = Publisher(other), Follower(world.app)

    def publish():
        with closing(other):
            needed = not publisher.gives_way() and publisher.catch_up()
        follower.catch_up()
        return needed

    world.publish = publish
    return world


@pytest.fixture
def service(ada):
    as_service(ada).add([ada.paper(FITTING, id="fictional:fitting")])
    ada.publish()
    return ada


def forbid_heavy_work(monkeypatch):
    monkeypatch.setattr(indexing, "_write", lambda *_: pytest.fail("It wrote an index."))
    monkeypatch.setattr(rankers, "Ranker", lambda *_, **__: pytest.fail("It prepared a ranker."))


def titles_today(world, period=today.Period.WEEK):
    found = today.recommendations(world.app, world.subscriber(), period)
    return [item.paper.title for item in found.items]


def held_version(world):
    """What a worker holds after the first batch of a run."""
    return indexing.recent(world.app, world.time.now)


def test_pages_answer_from_the_last_publication_and_then_from_the_next(service, monkeypatch):
    service.add([service.paper(LATER)])
    with monkeypatch.context() as patched:
        forbid_heavy_work(patched)
        for period in (*today.Period, service.subscriber().seen_version):
            assert {FITTING, LATER} & {*titles_today(service, period)} == {FITTING}
        assert search(service.app, "dusk").papers == []
        assert service.browser.get("/related/results?papers=fictional:fitting").status_code == 200

    assert (service.publish(), service.publish()) == (True, False)
    forbid_heavy_work(monkeypatch)
    assert LATER in titles_today(service)
    assert [paper.title for paper in search(service.app, "dusk").papers] == [LATER]


def test_a_published_ranker_ranks_as_one_that_is_prepared_on_the_spot(service):
    def month(app):
        return today.recommendations(app, service.subscriber(), today.Period.MONTH)

    with closing(Installation(service.app.settings, service.time.clock)) as command:
        assert month(service.app) == month(command)
        assert month(command).items


def test_a_command_sees_what_is_not_yet_published(service):
    service.add([service.paper(LATER)])
    with closing(Installation(service.app.settings, service.time.clock)) as command:
        [digest] = build.preview(command, [service.subscriber()], None)
    assert LATER in [item.paper.title for item in digest.items]


def test_a_rating_counts_before_the_next_publication(service):
    feedback.rate(service.app, service.subscriber(), "fictional:fitting", False)
    assert FITTING not in titles_today(service)


def test_what_arrives_during_a_run_goes_into_the_next_digest(service, monkeypatch):
    service.time.now = service.subscriber().due_at
    service.time.advance(seconds=1)
    held_version(service)
    service.add([service.paper(LATER)])
    with monkeypatch.context() as patched:
        patched.setattr(indexing, "_write", lambda *_: pytest.fail("It wrote an index."))
        assert service.later()[0].titles == [FITTING]
    assert service.later(weeks=1)[0].titles == [LATER]


def test_a_digest_has_what_arrived_before_it_fell_due(service):
    service.add([service.paper(LATER)])
    assert sorted(service.later(weeks=1)[0].titles) == [LATER, FITTING]


def test_a_digest_waits_out_the_rest_for_what_its_source_has_just_brought(service, monkeypatch):
    service.time.now = service.subscriber().due_at
    service.time.advance(seconds=1)
    service.add([service.paper("Rye bread")])
    write = indexing._write
    monkeypatch.setattr(indexing, "_write", lambda *a: (write(*a), service.time.advance(seconds=6)))
    held_version(service)
    service.add([service.paper(LATER)])
    with service.app.database.write() as session:
        feed = WatchRow(kind=WatchKind.FEED, source="feeds", target="fictional", pinned=True)
        feed.polled_at = service.time.now
        session.add(feed)

    build.build_due(service.app, [service.subscriber().id])
    assert service.subscriber().waiting_since
    assert LATER in service.later(minutes=1)[0].titles


def rename(world):
    """Gives the paper a key that the published index lacks."""
    [paper] = search(world.app, FITTING, limit=1).papers
    world.add([replace(paper, id="2608.80001", aliases=(paper.id,))], Origin.ARXIV)
    assert search(world.app, FITTING, limit=1).papers[0].id == "2608.80001"


def test_a_paper_whose_key_has_changed_since_is_not_skipped(service):
    behind = held_version(service)
    rename(service)
    [choice] = choose(service.app, [service.subscriber()], None, behind).values()
    assert [item.paper.id for item in choice.digest.items] == ["2608.80001"]


def test_pages_know_a_paper_whose_key_has_changed_since(service):
    rename(service)
    for path in ("/related/results?papers=2608.80001", "/papers/2608.80001"):
        assert "dragon" in service.browser.get(path).raise_for_status().text
    assert FITTING in titles_today(service)
    feedback.rate(service.app, service.subscriber(), "2608.80001", False)
    assert FITTING not in titles_today(service)


@pytest.mark.parametrize(
    "name", ["shared-pages-*/periods", "shared-pages-*/ranker-0/contexts.data", "vectors.data"]
)
def test_a_damaged_publication_is_replaced(service, name):
    before = titles_today(service)
    [file] = held_version(service).folder.glob(name)
    with file.open("r+b") as stream:
        stream.seek(file.stat().st_size // 2)
        stream.write(bytes(file.stat().st_size // 2))
    assert service.publish()
    assert titles_today(service) == before


@pytest.mark.parametrize("damage", [os.unlink, partial(os.truncate, length=0)], ids=range(2))
def test_search_outlives_damage_to_the_engines_files(service, damage):
    for file in held_version(service).folder.glob("*.idx"):
        damage(file)
    assert "telemetry for" in service.browser.get("/search?q=title:telemetry").text
    service.add([service.paper(LATER)])
    assert service.publish()
    assert {p.title for p in search(service.app, '"safer landings"').papers} >= {FITTING, LATER}


def test_workers_share_a_ranker_unless_it_is_damaged_or_from_other_code(service, monkeypatch):
    made = count_preparations(monkeypatch)

    def in_a_new_worker():
        with closing(Installation(service.app.settings, service.time.clock)) as worker:
            [choice] = choose(worker, [service.subscriber()]).values()
        return [item.paper.title for item in choice.digest.items], len(made)

    assert (in_a_new_worker(), in_a_new_worker()) == (([FITTING], 1), ([FITTING], 1))
    [file] = held_version(service).folder.glob("shared-ranker-*/contexts.data")
    file.write_bytes(file.read_bytes()[:-9])
    assert in_a_new_worker() == ([FITTING], 2)
    monkeypatch.setattr(rankers, "_code", lambda: 0)
    assert in_a_new_worker() == ([FITTING], 3)


def test_a_worker_takes_the_version_that_was_made_while_it_waited(service, monkeypatch):
    service.add([service.paper(LATER)])
    due = service.time.now
    service.time.advance(seconds=1)
    lock = indexing.FileLock

    def after_another_process(path):
        monkeypatch.setattr(indexing, "FileLock", lock)
        service.publish()
        service.add([service.paper("Rye bread")])
        monkeypatch.setattr(indexing, "_write", lambda *_: pytest.fail("It wrote an index."))
        return lock(path)

    monkeypatch.setattr(indexing, "FileLock", after_another_process)
    index = indexing.recent(service.app, due).index
    assert LATER in [index.titles[row] for row in range(len(index))]


def test_publishing_gives_way_to_a_large_run_but_for_ten_minutes_at_most(service, monkeypatch):
    monkeypatch.setattr(publishing, "_LARGE_RUN", 0)
    build.request(service.app, [service.subscriber().id], None)
    service.add([service.paper(LATER)])
    assert not service.publish()
    service.time.advance(minutes=10)
    assert service.publish()

    service.add([service.paper("Rye bread")])
    assert not service.publish()
    assert service.later()
    assert service.publish()


def test_the_site_maps_a_publication_and_prepares_no_ranker(ada, monkeypatch):
    ada.add([ada.paper(FITTING)])
    with closing(Installation(ada.app.settings, ada.time.clock)) as indexer:
        Publisher(indexer).catch_up()
    made = count_preparations(monkeypatch)
    Follower(ada.app).catch_up()
    shutil.rmtree(ada.app.settings.home / "index")
    assert FITTING in titles_today(ada)
    assert made == []


def test_old_versions_are_removed(service):
    for number in range(6):
        service.add([service.paper(f"Rye bread {number}")])
        service.publish()
    assert len(list((service.app.settings.home / "index").glob("*-*"))) == 3


def test_an_empty_catalog_is_published(world):
    assert as_service(world).publish()
    assert search(world.app, "dragons").papers == []


def test_rankers_are_published_again_once_their_papers_are_embedded(time, literature, monkeypatch):
    monkeypatch.setattr(sentence_model, "load", lambda model, offline: bag_of_words)
    world = as_service(World(time, embedding_model="fictional/model"))
    with closing(world.app):
        world.add(literature)
        world.subscribe()
        assert (world.publish(), world.publish()) == (True, False)
        list(Embedder(world.app).catch_up())
        assert (world.publish(), world.publish()) == (True, False)
        forbid_heavy_work(monkeypatch)
        assert titles_today(world)
