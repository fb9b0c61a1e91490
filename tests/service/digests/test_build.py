"""No digest is lost, and neither a digest nor a paper comes twice."""

import shutil
from dataclasses import replace
from datetime import timedelta

import pytest

from citewire.daemon.demo.fiction import READER
from citewire.display.links import Purpose
from citewire.mail.compose import Composer
from citewire.model.people import Author
from citewire.service.digests import build, choice
from citewire.service.operations import tick
from citewire.service.polling import plan
from citewire.service.subscribers import export
from citewire.store import arrivals, due, outbox, watches
from citewire.store.tables.subscribers import SubscriberRow
from tests.catalogs import published
from tests.world import ADA, ADA_PID, as_published

DRAGONS = "Thermal soaring and wingbeat telemetry in juvenile dragons"


def test_the_first_digest_comes_at_once_from_the_last_two_weeks(ada, literature):
    dates = {paper.title: paper.date for paper in literature}
    assert 3 <= len(ada.first.titles) <= 10
    assert min(dates[title] for title in ada.first.titles) >= "2026-07-30"


def test_the_next_comes_a_week_later_and_holds_what_has_arrived_since(ada):
    ada.add([ada.paper(DRAGONS)])

    assert ada.later(days=6, hours=23) == []
    [second] = ada.later(hours=1)

    assert second.titles == [DRAGONS]
    assert second.message["Message-ID"] != ada.first.message["Message-ID"]


def test_a_quiet_week_says_so(ada):
    [quiet] = ada.later(weeks=1)
    assert "No new papers have arrived" in quiet.text


def test_after_weeks_of_downtime_one_digest_covers_the_gap(ada):
    ada.add([ada.paper(DRAGONS)])
    ada.time.advance(weeks=3)
    ada.add([ada.paper("Safer landings for armoured dragons by tail rudder control")])

    [covering] = ada.later()

    assert len(covering.titles) == 2
    assert ada.later(days=1) == []


@pytest.mark.parametrize("spelling", [READER, "ADA QUILLFEATHER", "Quillfeather, Ada"])
def test_nobody_gets_their_own_paper(ada, spelling):
    ada.add([ada.paper(DRAGONS, "Ivo Fictional", spelling), ada.paper(f"{DRAGONS} again")])
    assert ada.later(weeks=1)[0].titles == [f"{DRAGONS} again"]


def test_an_own_preprint_is_left_out_although_arxiv_gives_no_pid_or_number(world):
    name = "Ivo Fictional 0002"
    own = replace(world.paper(DRAGONS, date="2020"), authors=(Author(name, "00/9-2"),))
    world.add(
        [own, world.paper(f"{DRAGONS}, too", "Ivo Fictional"), world.paper("Juvenile dragons")]
    )
    world.subscribe(name, pid="00/9-2")
    assert world.later()[0].titles == ["Juvenile dragons"]


def test_looking_back_with_since_repeats_no_paper(ada):
    [built] = build.build_now(ada.app, [ada.subscriber().id], "2026-07-01")
    again = {item.paper.title for item in built.digest.items}
    assert again
    assert not again & set(ada.first.titles)


def test_an_arrival_that_since_leaves_out_comes_in_the_next_digest(ada):
    ada.add([ada.paper(DRAGONS, date="2026"), ada.paper(f"{DRAGONS} at night")])
    build.build_now(ada.app, [ada.subscriber().id], "2026-08-01")
    assert DRAGONS not in ada.later()[0].titles
    assert DRAGONS in ada.later(weeks=1)[0].titles


def test_the_limit_on_arrivals_does_not_cut_those_dated_by_year_first(ada, monkeypatch):
    monkeypatch.setattr(arrivals, "MOST", 2)
    ada.add([ada.paper(DRAGONS, date="2026"), *(ada.paper(f"Scone {n}") for n in range(3))])
    assert DRAGONS in ada.later(weeks=1)[0].titles


def test_a_worker_that_outlives_its_lease_counts_if_it_finishes_first(ada, monkeypatch):
    ids = [ada.subscriber().id]

    def slowly(*arguments):
        ada.time.advance(minutes=11)
        with ada.app.database.write() as session:
            assert due.lease(session, SubscriberRow, ids, ada.time.now, timedelta(minutes=10))
        return choice.choose(*arguments)

    monkeypatch.setattr(build, "choose", slowly)
    ada.time.advance(weeks=1)
    assert build.build_due(ada.app, ids)[0].digest


def test_following_a_pid_brings_a_preprint_that_gives_names_alone(ada):
    byline = (Author("Cy Farfield", "33/3"), Author("Di Partner", "44/4"))
    ada.add([published(1, -400, authors=byline)])
    assert ada.follow("author", "33/3").name == "Cy Farfield"
    ada.add([ada.paper("Scones", *(author.name for author in byline))])
    assert ada.later(weeks=1)[0].hits == ["Scones"]


def test_nothing_is_watched_for_someone_who_has_left(world):
    ada = world.subscribe(pid=ADA_PID)
    world.browser.post(world.app.links.to(Purpose.UNSUBSCRIBE, ada.uid))
    world.follow("category", "cs.CL")
    with world.app.database.read() as session:
        assert not watches.serving(session, ada.id)


def test_a_digest_task_that_runs_twice_builds_one_digest(ada):
    ada.time.advance(weeks=1)
    ids = [ada.subscriber().id]
    assert len(build.build_due(ada.app, ids)) == 1
    assert build.build_due(ada.app, ids) == []
    assert len(ada.later()) == 1


def test_a_task_that_the_broker_loses_is_queued_again(ada):
    ada.time.advance(weeks=1)
    tick.dispatch(ada.app, lambda *_: None)
    assert ada.later() == []
    assert len(ada.later(minutes=3)) == 1


def test_a_worker_that_outlives_its_lease_does_not_add_a_second_digest(ada, monkeypatch):
    ada.add([ada.paper(DRAGONS)])
    ada.time.advance(weeks=1)

    def slowly(*arguments):
        chosen = choice.choose(*arguments)
        monkeypatch.undo()
        ada.later(minutes=11)
        return chosen

    monkeypatch.setattr(build, "choose", slowly)
    ada.work()

    assert len(export.export(ada.app, ada.subscriber())["digests"]) == 2


def test_a_paper_that_arrives_while_a_digest_is_built_waits_for_the_next(ada, monkeypatch):
    def interrupted(*arguments):
        chosen = choice.choose(*arguments)
        ada.add([ada.paper(DRAGONS, id="fictional:late", date="2026-08-20")])
        return chosen

    monkeypatch.setattr(build, "choose", interrupted)

    assert ada.later(weeks=1)[0].titles == []
    assert ada.later(weeks=1)[0].titles == [DRAGONS]


def test_a_digest_whose_mail_cannot_be_composed_leaves_no_trace_and_is_tried_again(
    ada, monkeypatch
):
    ada.add([ada.paper(DRAGONS)])
    with monkeypatch.context() as patch:
        patch.setattr(outbox, "add", lambda *_: 1 / 0)
        assert ada.later(weeks=1) == []
    assert ada.later(hours=1)[0].titles == [DRAGONS]


def test_one_broken_profile_stops_nobody_elses_digest(world, literature, monkeypatch):
    world.add(literature)
    world.subscribe(email="broken@example.org")
    world.subscribe()
    real = choice.profiles_of
    monkeypatch.setattr(
        choice,
        "profiles_of",
        lambda s, i, rows, keys: (
            real(s, i, rows, keys) if {r.email for r in rows} == {ADA} else 1 / 0
        ),
    )

    assert [letter.to for letter in world.later()] == [ADA]
    assert "ZeroDivisionError" in world.subscriber("broken@example.org").error


@pytest.mark.parametrize(
    "step", [(plan, "priority_of"), (Composer, "digest")], ids=["plan", "store"]
)
def test_a_failure_in_a_shared_transaction_costs_nobody_else_a_digest(ada, monkeypatch, step):
    for name in ("broken", "third"):
        ada.subscribe(email=f"{name}@example.org")
    ada.later()
    ada.add([ada.paper("Wingbeat telemetry for safer landings in dragons")])
    real = getattr(*step)
    with monkeypatch.context() as patched:
        patched.setattr(*step, lambda *a: 1 / 0 if "broken@" in str(a) else real(*a))
        assert sorted(letter.to for letter in ada.later(weeks=1)) == [ADA, "third@example.org"]
    assert "ZeroDivisionError" in ada.subscriber("broken@example.org").error
    [late] = ada.later(minutes=5)
    assert (late.to, len(late.titles)) == ("broken@example.org", 1)


@pytest.mark.parametrize("harm", ["cut short", "overwritten", "unwritable"])
def test_a_broken_index_costs_no_digest(ada, harm):
    folder = ada.app.settings.home / "index"
    [before] = build.preview(ada.app, [ada.subscriber()], "2026")
    if harm != "unwritable":
        for file in folder.glob("*/*.data"):
            whole = file.read_bytes()
            file.write_bytes(whole[:4].ljust(len(whole) * (harm == "overwritten"), b"\0"))
    else:
        shutil.rmtree(folder)
        folder.touch()
    [built] = build.build_now(ada.app, [ada.subscriber().id], "2026")
    assert built.digest.items == before.items != ()


def test_the_digest_names_a_source_that_was_down_and_a_later_one_has_its_papers(online, literature):
    online.services.publish(as_published(literature))
    online.subscribe(pid=ADA_PID)
    online.later()
    online.time.advance(days=2)
    online.services.publish([online.paper(DRAGONS, id="2608.80001", categories=("cs.AI",))])
    online.services.fail("arxiv", "down", times=None)

    [failed] = online.later(days=5)
    online.services.recover("arxiv")
    [recovered] = online.later(weeks=1)

    assert "arXiv could not be reached" in failed.text
    assert DRAGONS in recovered.titles
    assert "could not be reached" not in recovered.text
