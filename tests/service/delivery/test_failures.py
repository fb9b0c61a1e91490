"""A mail fault stays as small as its cause. All addresses and replies are fictional."""

import pytest

from citewire.formats.members import Member
from citewire.model.errors import InputError
from citewire.service.delivery import bounces, deliver, stop_address, throttle
from citewire.service.operations.status import status
from citewire.service.signup.member_import import import_members
from citewire.service.subscribers import account, login
from citewire.store import subscribers
from tests.faults.outages import DMARC, SPAM, UNKNOWN

BOTH = pytest.mark.parametrize("stage", ["RCPT", "bounce"])
FULL = "552 5.2.2 Mailbox full"
TOO_FAST = "550 5.2.1 The user is receiving mail at a rate that prevents delivery"


@BOTH
@pytest.mark.parametrize("count", [2, 30])
def test_unknown_user_for_everyone_drops_nobody_and_tells_the_operator(lab, stage, count):
    world = lab(count)
    world.provider.fail(stage, UNKNOWN, "")
    world.run(1)
    assert f"Mail to {count} addresses is failing" in status(world.app).sending_fault
    assert world.stopped == []

    world.provider.rules.clear()
    world.run(20)
    assert world.served == world.readers
    assert UNKNOWN in world.alerts[0]
    assert status(world.app).problems == {}


def test_an_outage_that_spans_two_runs_loses_no_digest_of_the_first(lab):
    world = lab(6)
    world.provider.fail("bounce", UNKNOWN)
    world.run(23, 1)
    world.queue_digests()
    world.run()
    world.provider.rules.clear()
    world.run(20)
    assert world.served == sorted(world.readers * 2)


@BOTH
def test_unknown_user_for_one_whole_domain_drops_nobody(lab, stage):
    world = lab([f"r{n}@example.{'net' if n % 3 == 0 else 'org'}" for n in range(9)])
    world.provider.fail(stage, UNKNOWN, ".net")
    world.run(1, 30)
    assert (world.stopped, len(world.served)) == ([], 6)


@BOTH
def test_an_outage_is_recognised_when_each_reader_has_another_hour(lab, stage):
    world = lab([f"r{n}@example.org" for n in range(5)])
    world.run()
    world.time.advance(weeks=1)
    world.provider.fail(stage, UNKNOWN, ".org")
    for reader in world.readers[:3]:
        world.queue_digests([reader])
        world.run(5)
    assert world.stopped == []


@BOTH
@pytest.mark.parametrize("dead", [slice(1), slice(5), slice(11, 12)], ids=["first", "five", "last"])
def test_dead_addresses_among_live_ones_are_stopped_and_can_be_restored(lab, stage, dead):
    world = lab(12)
    world.provider.fail(stage, UNKNOWN, *world.readers[dead])
    world.run(24, 1)
    assert world.stopped == list(status(world.app).stopped) == world.readers[dead]
    assert "citewire resume --email" in world.alerts[-1]

    world.provider.rules.clear()
    assert throttle.resume(world.app) == 0
    assert stop_address.restore(world.app, None) == world.readers[dead]
    world.run()
    assert (world.served, world.stopped) == (world.readers, [])
    assert world.subscriber(world.readers[dead][0]).due_at > world.time.now


def test_a_dead_address_that_hid_in_an_outage_is_stopped_by_its_next_digest(lab):
    world = lab(4)
    outage = world.provider.fail("bounce", UNKNOWN, ".org")
    world.provider.fail("bounce", UNKNOWN, world.readers[0])
    world.run()
    world.provider.rules.remove(outage)
    world.run(5, 24)
    assert world.stopped == []
    world.queue_digests()
    world.run()
    assert world.stopped == world.readers[:1]


@BOTH
def test_an_outage_that_meets_only_a_second_copy_stops_nobody(lab, stage):
    world = lab(6)
    world.provider.fail("bounce", FULL, world.readers[0])
    world.run()
    world.provider.rules.clear()
    world.provider.fail(stage, UNKNOWN)
    world.run(4, 1, 25)
    assert world.stopped == []
    world.provider.rules.clear()
    world.run(20)
    assert world.served == world.readers


def test_an_outage_at_the_start_of_an_interrupted_run_stops_nobody(lab):
    world = lab(6)
    world.run()
    world.time.advance(days=1)
    world.queue_digests(world.readers[:2])
    world.provider.fail("bounce", UNKNOWN)
    world.work()
    with world.app.database.write() as session:
        for email in world.readers[2:]:
            subscribers.by_email(session, email).due_at = world.time.now
    bounces.read_configured(world.app)
    assert world.stopped == []


@BOTH
@pytest.mark.parametrize("others", [0, 6], ids=["everyone", "one domain"])
def test_an_outage_that_other_faults_hide_stops_nobody(lab, stage, others):
    hit = [f"r{n}@example.net" for n in range(5)]
    world = lab(hit + [f"s{n}@example.org" for n in range(others)])
    world.provider.fail(stage, FULL, *hit[1:])
    world.provider.fail(stage, UNKNOWN, ".net")
    world.run(1, 4, 25)
    assert world.stopped == []
    world.provider.rules.clear()
    world.run(20)
    assert world.served == world.readers


@BOTH
def test_an_outage_during_an_import_stops_nobody_and_loses_no_welcome(lab, stage):
    world = lab(0)
    world.readers = [f"new{n}@example.org" for n in range(3)]
    rows = [Member(1, email, "", ("graph drawing",)) for email in world.readers]
    welcomes = [outcome.message_id for outcome in import_members(world.app, rows)]
    world.provider.fail(stage, UNKNOWN)
    deliver.deliver(world.app, welcomes)
    bounces.read_configured(world.app)
    assert world.stopped == []
    world.provider.rules.clear()
    world.time.advance(hours=4)
    deliver.deliver(world.app, welcomes)
    assert [letter.to for letter in world.provider.letters] == world.readers


@pytest.mark.parametrize("reply", [TOO_FAST, UNKNOWN])
def test_another_readers_failure_brings_another_alert_and_the_same_readers_does_not(lab, reply):
    world, counts = lab(8), []
    for reader in (world.readers[0], world.readers[0], world.readers[1]):
        world.provider.fail("bounce", reply, reader)
        world.run(7, 18)
        counts.append(len(world.alerts))
        world.queue_digests()
    assert counts == [1, 1, 2]


@BOTH
def test_dmarc_refusals_for_some_hold_up_no_other_mail(lab, stage):
    world = lab(12)
    world.provider.fail(stage, DMARC, *world.readers[:5])
    world.run()
    assert world.served == world.readers[5:]
    assert "SPF, DKIM and DMARC" in world.alerts[0]

    world.provider.rules.clear()
    world.run(4)
    assert world.served == world.readers


def test_one_forwarders_bounce_delays_no_login_link(lab):
    world = lab(6)
    world.provider.fail("bounce", DMARC, world.readers[0])
    world.run()
    login.request_login(world.app, world.readers[1])
    world.work()
    assert world.provider.letters[-1].link("/login/")
    assert (status(world.app).sending_fault, world.stopped) == (None, [])


@pytest.mark.parametrize(
    ("stage", "reply"),
    [
        ("MAIL", "553 5.7.1 Sender address rejected: not owned by user"),
        ("MAIL", "432 4.3.2 Concurrent connections limit exceeded"),
        ("EHLO", "421 4.7.0 Too many connections"),
        ("RCPT", "554 5.7.1 Relay access denied"),
        ("DATA", "554 5.2.0 STOREDRV.Submission.Exception:SubmissionQuotaExceededException"),
        ("DATA", "554 5.2.252 SendAsDenied"),
    ],
)
def test_a_refusal_of_the_account_is_reported_and_loses_nothing(lab, stage, reply):
    world = lab(3)
    world.provider.fail(stage, reply)
    world.run(1, 200, 1)
    assert reply in status(world.app).sending_fault
    assert 'citewire_problem{topic="sending"} 1' in world.browser.get("/metrics").text

    world.provider.rules.clear()
    world.run(1)
    assert (world.served, world.stopped) == (world.readers, [])
    assert reply in world.alerts[0]


def test_a_short_outage_alerts_nobody(lab):
    world = lab(3)
    world.provider.fail("EHLO", "421 4.3.2 Restarting")
    world.run(0.1)
    world.provider.rules.clear()
    world.run(0.1, 2)
    assert (world.served, world.alerts, status(world.app).problems) == (world.readers, [], {})


def test_replies_mistaken_for_a_quota_do_not_starve_the_other_readers(lab):
    world = lab(6)
    world.provider.fail("RCPT", "550 5.4.5 Daily sending limit", *world.readers[:4])
    world.run(*[0.3] * 5)
    assert world.served == world.readers[4:]


@pytest.mark.parametrize(("reply", "stopped_in"), [(FULL, 4), (SPAM, 4), (TOO_FAST, None)])
def test_four_bounces_in_a_row_stop_an_address_unless_they_are_rate_limits(lab, reply, stopped_in):
    world, weeks = lab(1), []
    world.provider.fail("bounce", reply, *world.readers)
    for week in range(1, 6):
        world.run(168)
        weeks += [week] * len(world.stopped)
        world.queue_digests()
    assert min(weeks, default=None) == stopped_in


def test_a_digest_that_arrives_starts_the_count_of_bounces_again(lab):
    world = lab(1)
    for is_spam in (True, True, True, False, True, True, True):
        world.provider.rules.clear()
        if is_spam:
            world.provider.fail("bounce", SPAM, *world.readers)
        world.run(168)
        world.queue_digests()
    assert world.stopped == []


@pytest.mark.parametrize(("reply", "copies"), [(TOO_FAST, 1), ("451 4.4.7 Expired", 1), (SPAM, 0)])
def test_a_bounced_digest_is_sent_again_unless_a_filter_refused_it(lab, reply, copies):
    world = lab(1)
    world.provider.fail("bounce", reply)
    world.run()
    world.provider.rules.clear()
    world.run(4, 24)
    assert len(world.served) == copies


def test_an_alert_names_no_subscriber_and_is_repeated_weekly(lab):
    world = lab(2)
    world.provider.fail(
        "RCPT", f"554 5.7.1 <{world.readers[0]}>: Relay access denied", "00@example.org"
    )
    world.run(24, 24, 121)
    assert len(world.alerts) == 2
    assert "reader" not in " ".join(world.alerts)


def test_the_operator_cannot_undo_an_unsubscribe_or_a_complaint(lab):
    world = lab(2)
    world.run()
    leaver, complainer = world.provider.letters
    world.browser.post(leaver.link("/unsubscribe/"))
    world.provider.complain(complainer)
    world.provider.report(leaver.raw, UNKNOWN, "failed")
    world.run()

    assert stop_address.restore(world.app, None) == []
    for reader in world.readers:
        with pytest.raises(InputError, match="only they can undo"):
            stop_address.restore(world.app, reader)
    assert world.stopped == world.readers


def test_someone_whose_address_is_stopped_can_still_unsubscribe_for_good(lab):
    world = lab(1)
    world.run()
    [letter] = world.provider.letters
    world.provider.report(letter.raw, UNKNOWN, "failed")
    world.run()
    assert "You are unsubscribed" not in world.browser.get(letter.link("/unsubscribe/")).text
    world.browser.post(letter.link("/unsubscribe/"))
    assert stop_address.restore(world.app, None) == []


def test_a_new_address_ends_a_stop_and_gets_the_missed_digest(lab):
    world = lab(1)
    world.provider.fail("bounce", UNKNOWN, ".org")
    world.run()
    account.request_address(world.app, world.subscriber(world.readers[0]), "new@example.net")
    world.work()
    token = world.provider.letters[-1].link("/address/").rpartition("/")[2]
    account.change_address(world.app, token)
    world.work()
    assert world.provider.tries["new@example.net"] == 3  # The link, the notice and the digest.
    assert not world.subscriber("new@example.net").unsubscribed_at
