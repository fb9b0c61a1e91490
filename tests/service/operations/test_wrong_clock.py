"""A process that believed a wrong clock, as one does that starts during a jump."""

from contextlib import contextmanager
from datetime import timedelta

import pytest

from citewire.model.subscription import Applicant
from citewire.service.delivery import throttle
from citewire.service.digests import build
from citewire.service.groups import membership
from citewire.service.operations import health, maintenance, problems
from citewire.service.operations.clock_repair import ClockRepair
from citewire.service.operations.status import status
from citewire.service.polling import operator_feeds
from citewire.service.signup import signup
from citewire.service.subscribers import export, login
from citewire.store import watches
from citewire.store.tables.polling import WatchKind
from tests.catalogs import arrived, preprint, published
from tests.standins.mail_provider import mail_provider
from tests.world import ADA, World


@contextmanager
def clock_off_by(world, **length):
    world.time.advance(**length)
    yield
    world.time.now -= timedelta(**length)


def run_scheduler(world, checks=4, **pause):
    repair = ClockRepair(world.app)
    for _ in range(checks):
        repair.check()
        world.time.advance(**pause or {"seconds": 30})


def has_clock_problem(world):
    return "clock" in status(world.app).problems


def held(world):
    return export.export(world.app, world.subscriber())


def new_papers(world, literature, week):
    """Papers by Ada's field, which suit her and her group."""
    world.add(
        [
            world.paper(f"{p.title}, part {week}", p.authors[0].name, abstract=p.abstract)
            for p in literature[-30:]
        ]
    )


@pytest.mark.parametrize("days", [365, 21, 9])
def test_digests_keep_their_schedule_after_a_clock_was_ahead(ada, literature, days):
    maintenance.tidy(ada.app)
    due_at = ada.subscriber().due_at
    new_papers(ada, literature, 0)
    with clock_off_by(ada, days=days):
        letters = [ada.first, *ada.later()]
    assert has_clock_problem(ada)

    run_scheduler(ada)

    assert not has_clock_problem(ada)
    assert ada.subscriber().due_at == due_at
    assert all(d["created_at"] < due_at.isoformat() for d in held(ada)["digests"])
    for week in range(2):
        new_papers(ada, literature, week + 1)
        ada.time.now = due_at + timedelta(weeks=week)
        letters += ada.later()
    titles = [title for letter in letters for title in letter.titles]
    assert len({letter.message["Message-ID"] for letter in letters if letter.titles}) == 4
    assert len(titles) == len(set(titles))


def test_a_digest_that_left_hours_early_is_not_sent_again(ada):
    ada.time.now = ada.subscriber().due_at - timedelta(hours=2)
    with clock_off_by(ada, hours=2, minutes=10):
        assert len(ada.later()) == 1
    run_scheduler(ada)
    assert ada.later(hours=3) == []


def test_a_groups_digests_go_on_after_a_clock_was_ahead(ada, literature):
    membership.save(ada.app, "Lab", [ada.subscriber()])
    ada.later()
    due_at = ada.subscriber().due_at
    new_papers(ada, literature, 0)
    with clock_off_by(ada, days=365):
        early = ada.later()
    run_scheduler(ada)
    new_papers(ada, literature, 1)
    ada.time.now = due_at

    regular = ada.later()

    assert len({letter.message["Message-ID"] for letter in early + regular}) == 4


def test_polls_miss_no_paper_after_a_clock_was_ahead(online_with):
    world = online_with(arxiv_categories=["cs.AI"], biorxiv_categories=["biorxiv.ecology"])
    maintenance.probe_sources(world.app)
    operator_feeds.add(world.app, world.services.journal_feed("wing", []))
    world.work()
    early = published(1)
    world.services.journal_feed("wing", [early])
    world.services.fail("dblp", "500")
    maintenance.probe_sources(world.app)
    with clock_off_by(world, days=365):
        world.work()
    run_scheduler(world)
    later = [
        preprint(2, day=1),
        preprint(3, day=1, id="10.64898/100003", categories=("biorxiv.ecology",)),
    ]
    world.services.publish(later)

    world.later(days=6)  # arXiv's feed has moved on, so only the harvest finds its paper.

    assert arrived(world) == sorted(paper.id for paper in [early, *later])
    assert status(world.app).problems == {}


def test_a_venues_old_papers_do_not_become_new_after_a_clock_was_ahead(online):
    online.services.publish([published(1, day=-400), published(2, day=-10)])
    venue = watches.Watch(WatchKind.VENUE, "conf/wing", "DBLP")
    with online.app.database.write() as session:
        watches.ensure(session, venue, online.time.now, pinned=True)
    online.work()
    with clock_off_by(online, days=365):
        online.work()
    run_scheduler(online)
    online.services.publish([new := published(3, day=1)])

    online.later(days=8)

    assert arrived(online) == [new.id]


@pytest.mark.parametrize(
    ("stage", "reply"), [("EHLO", "421 4.3.2 Restarting"), ("RCPT", "450 4.2.0 Try later")]
)
def test_mail_that_failed_under_a_clock_that_was_ahead_arrives(
    time, tmp_path, literature, stage, reply
):
    with mail_provider(tmp_path / "bounces") as provider:
        world = World(time, mail_per_minute=30, **provider.settings)
        provider.fail(stage, reply)
        world.add(literature)
        world.subscribe()
        world.work()
        with clock_off_by(world, days=365):
            world.work()
        provider.rules.clear()
        run_scheduler(world)
        world.work()
        world.app.close()
    assert [bool(letter.titles) for letter in provider.to(ADA)].count(True) == 1


def test_no_sender_sleeps_until_a_turn_that_a_wrong_clock_gave_out(time):
    world, start = World(time, mail_per_minute=30), time.now
    with clock_off_by(world, days=365):
        throttle.wait_for_turn(world.app, is_bulk=True)
    throttle.wait_for_turn(world.app, is_bulk=True)
    throttle.wait_for_turn(world.app, is_bulk=True)
    world.app.close()
    assert time.now - start == timedelta(seconds=2)


def test_sign_in_links_asked_for_under_a_wrong_clock_do_not_use_up_the_limit_for_a_year(ada):
    with clock_off_by(ada, days=365):
        for _ in range(5):
            login.request_login(ada.app, ADA)
    run_scheduler(ada)
    assert len(ada.later(hours=7)) == 5

    login.request_login(ada.app, ADA)

    assert len(ada.later()) == 1


def test_clean_up_deletes_only_what_is_old_by_an_earlier_reading_too(ada):
    ada.app.settings = ada.app.settings.model_copy(update={"keep_digests_days": 30})
    token, earlier = signup.begin(ada.app, Applicant()), ada.time.now

    with clock_off_by(ada, days=365):
        maintenance.tidy(ada.app, earlier)

    assert signup.guest(ada.app, token)
    assert len(held(ada)["digests"]) == 1
    ada.time.advance(days=365)
    maintenance.tidy(ada.app, ada.time.now - timedelta(hours=1))
    assert held(ada)["digests"] == []


def test_a_clock_that_is_behind_is_reported_and_changes_nothing(ada):
    maintenance.tidy(ada.app)
    before, due_at = held(ada), ada.subscriber().due_at

    with clock_off_by(ada, days=-365):
        run_scheduler(ada, checks=5, hours=1)
        problems.report(ada.app)
        assert ada.browser.get("/healthz").json()["problems"].keys() >= {"clock"}

    assert (ada.later(), held(ada), ada.subscriber().due_at) == ([], before, due_at)
    assert not has_clock_problem(ada)


def test_work_goes_on_six_hours_after_a_clock_was_ahead_for_long(ada):
    due_at = ada.subscriber().due_at
    with clock_off_by(ada, days=365):
        ada.work()
        maintenance.tidy(ada.app)
    run_scheduler(ada, checks=7, hours=1)
    assert (ada.subscriber().due_at, has_clock_problem(ada)) == (due_at, False)


def test_two_machines_whose_clocks_disagree_do_not_send_digests_over_and_over(ada):
    repair, letters = ClockRepair(ada.app), []
    for _ in range(8):
        with clock_off_by(ada, days=365):
            health.beat(ada.app, health.SCHEDULER)
            letters += ada.later(seconds=20)
        health.beat(ada.app, health.SCHEDULER)
        repair.check()
    assert (len(letters), has_clock_problem(ada)) == (1, True)


@pytest.mark.parametrize("days", [365, -365])
def test_a_clock_that_goes_back_while_a_digest_is_built_brings_no_extra_one(ada, monkeypatch, days):
    """It is corrected after it was ahead, or it falls behind when the digest is rightly due."""
    ada.time.advance(weeks=1 if days < 0 else 0)
    true_time, choose = ada.time.now, build.choose

    def go_back_and_choose(*arguments):
        ada.time.advance(days=-365)
        return choose(*arguments)

    ada.time.advance(days=max(days, 0))
    with monkeypatch.context() as patched:
        patched.setattr(build, "choose", go_back_and_choose)
        build.build_due(ada.app, [ada.subscriber().id])
    ada.time.now = true_time

    assert len(ada.later()) == (days < 0)
