"""Daily alerts come between digests, by the digests' own job. All papers are fictional."""

from dataclasses import replace
from datetime import timedelta

from citewire.model.schedule import Cadence
from citewire.service.alerts import manage
from citewire.service.digests import build
from citewire.service.subscribers import preferences

DRAGONS = "Wingbeat telemetry for juvenile dragons"


def test_a_daily_alert_mails_only_its_own_hits_and_only_on_days_with_some(ada, brought):
    digest_at = ada.subscriber().due_at
    ada.alert("scone", mode="daily")
    ada.alert("muffin")
    ada.add(list(map(ada.paper, ["Scones", "Muffins", DRAGONS, f"Scones for {DRAGONS}"])))

    assert brought(days=1) == {"scone": [f"Scones for {DRAGONS}", "Scones"]}
    assert [(m.titles, m.hits) for m in ada.letters] == [([], [f"Scones for {DRAGONS}", "Scones"])]
    assert ada.letters[0].is_digest
    assert [ada.later(days=1) for _ in range(5)] == [[]] * 5
    assert ada.subscriber().next_digest_at == digest_at

    ada.add([ada.paper("Scones on the digest's day")])
    assert brought(days=1) == {"scone": ["Scones on the digest's day"], "muffin": ["Muffins"]}
    [letter] = ada.letters
    assert (letter.titles, letter.hits) == ([DRAGONS], ["Scones on the digest's day", "Muffins"])


def test_a_weekly_alert_lists_what_a_daily_one_has_shown_without_showing_it_again(ada, brought):
    ada.alert("scone", mode="daily")
    ada.alert("jam")
    ada.add([ada.paper("Scones with jam")])
    assert brought(days=1) == {"scone": ["Scones with jam"]}
    assert brought(days=6) == {"jam": ["Scones with jam"]}
    assert ada.letters[0].hits == []


def test_after_a_downtime_one_digest_stands_for_the_daily_mails_too(ada, brought):
    ada.alert("scone", mode="daily")
    ada.add([ada.paper("Scones"), ada.paper(DRAGONS)])
    assert brought(days=9) == {"scone": ["Scones"]}
    assert [letter.titles for letter in ada.letters] == [[DRAGONS]]


def test_a_requested_digest_is_whole_although_only_alerts_were_due(ada):
    ada.alert("scone", mode="daily")
    ada.add([ada.paper(DRAGONS)])
    ada.time.advance(days=1, minutes=5)
    build.request(ada.app, [ada.subscriber().id], None)
    assert [letter.titles for letter in ada.later()] == [[DRAGONS]]


def test_a_removed_alerts_hit_is_not_sent_again_and_the_daily_runs_end(ada, brought):
    alert = ada.alert("telemetry", mode="daily")
    ada.add([ada.paper(DRAGONS)])
    assert brought(days=1) == {"telemetry": [DRAGONS]}
    manage.remove(ada.app, ada.subscriber().id, [alert.id])
    ada.later(days=1)
    assert ada.subscriber().due_at - ada.time.now > timedelta(days=4)
    assert ada.later(days=5)[0].titles == []


def test_with_daily_digests_there_is_one_mail_a_day(ada):
    def daily(chosen):
        return replace(chosen, schedule=replace(chosen.schedule, cadence=Cadence.DAILY))

    preferences.change(ada.app, ada.subscriber().id, daily)
    ada.later(weeks=1)
    ada.alert("scone", mode="daily")
    for day in range(3):
        ada.add([ada.paper(f"Scone {day}"), ada.paper(f"{DRAGONS} {day}")])
        assert [len(letter.titles + letter.hits) for letter in ada.later(days=1)] == [2]
