"""Every arrival that fits an alert is delivered once. All papers are fictional."""

import random
from dataclasses import replace

import pytest

from citewire.model.alerts import Alert, Mode
from citewire.model.records import Origin
from citewire.service.alerts import manage
from citewire.service.catalog import splitting
from citewire.service.digests import build, storing
from citewire.service.digests.choice import choose
from citewire.service.indexing import indexing
from citewire.service.operations import backup
from citewire.service.subscribers import members
from citewire.store import erasure
from tests.world import ADA

SCONES = "Scones at high altitude in winter"


def test_a_week_with_only_hits_sends_a_mail_and_the_next_does_not_repeat_them(ada, brought):
    ada.alert("scone", "Baking")
    ada.add([paper := ada.paper(SCONES)])
    [built] = build.build_now(ada.app, [ada.subscriber().id], None)
    assert (built.digest.items, ada.later()[0].hits) == ((), [SCONES])
    ada.add([replace(paper, abstract="Revised.")])
    assert brought(weeks=1) == {}


def test_a_new_alert_brings_nothing_from_before_the_last_digest(ada, brought):
    ada.add([old := ada.paper(SCONES)])
    ada.later(weeks=1)
    ada.add([ada.paper("Scones with jam")])
    ada.alert("scone")
    ada.add([replace(old, abstract="Revised.")])
    assert brought(weeks=1) == {"scone": ["Scones with jam"]}


def test_an_arrival_that_begins_to_fit_months_later_comes_then(ada, brought):
    ada.alert("buttermilk")
    ada.add([paper := ada.paper(SCONES)])
    assert brought(weeks=30) == {}
    ada.add([replace(paper, abstract="With buttermilk.", fresh=False)], Origin.SEMANTIC_SCHOLAR)
    assert brought(weeks=1) == {"buttermilk": [SCONES]}


@pytest.mark.parametrize("first", ["arXiv:2608.90001", "10.5555/scones"])
def test_a_preprint_and_its_published_version_come_once_even_without_the_digest(
    ada, brought, first
):
    ada.alert("scone")
    ada.add([paper := ada.paper(SCONES, id=first.removeprefix("arXiv:"))])
    assert brought(weeks=1) == {"scone": [SCONES]}
    with ada.app.database.write() as session:
        erasure.delete_digests(session, ada.time.now)
    ada.add([replace(paper, id="10.5555/scones", aliases=("2608.90001",), venue="Baking")])
    assert brought(weeks=1) == {}


def test_a_journals_alert_brings_an_article_whose_preprint_is_older_than_the_alert(ada, brought):
    ada.add([paper := ada.paper(SCONES, id="2608.90001")])
    ada.later(weeks=1)
    ada.alert('venue:"Annals of Baking"', "Annals")
    ada.alert("scone")
    article = {"kind": "article", "venue": "Annals of Baking", "aliases": (paper.id,)}
    ada.add([replace(paper, id="10.5555/scones", **article)])
    assert brought(weeks=1) == {"Annals": [SCONES]}


def test_a_paper_that_was_hidden_by_a_wrong_merge_comes_when_that_is_undone(ada, brought):
    ada.alert("scone")
    ada.add([ada.paper(SCONES, id="2608.90001"), ada.paper(SCONES, id="10.5555/other")])
    assert brought(weeks=1) == {"scone": [SCONES]}
    splitting.split(ada.app, "2608.90001", "10.5555/other")
    assert brought(weeks=1) == {"scone": [SCONES]}
    assert brought(weeks=1) == {}


def test_what_the_index_lacks_is_left_to_the_next_digest(ada, brought, monkeypatch):
    ada.alert("buttermilk")
    ada.add([paper := ada.paper(SCONES)])
    behind = indexing.recent(ada.app, ada.time.now)
    ada.add([replace(paper, abstract="With buttermilk."), ada.paper("Buttermilk alone")])
    with monkeypatch.context() as patch:
        patch.setattr(build, "choose", lambda app, rows, since, _: choose(app, rows, since, behind))
        assert brought(weeks=1) == {}
    assert sorted(brought(weeks=1)["buttermilk"]) == ["Buttermilk alone", SCONES]


def test_a_pause_loses_nothing(ada, brought):
    ada.alert("scone", mode="daily")
    members.pause(ada.app, ADA)
    ada.add([ada.paper(SCONES)])
    assert brought(weeks=20) == {}
    members.resume(ada.app, ADA)
    assert brought(days=1) == {"scone": [SCONES]}


def test_a_digest_that_fails_to_be_stored_records_no_hit(ada, brought, monkeypatch):
    ada.alert("scone")
    ada.add([ada.paper(SCONES)])
    with monkeypatch.context() as patch:
        patch.setattr(storing.summaries, "request", lambda *_: 1 / 0)
        assert build.build_now(ada.app, [ada.subscriber().id], None)[0].error
    assert brought(weeks=1) == {"scone": [SCONES]}


def test_since_looks_back_without_repeating_and_loses_no_other_hit(ada, brought):
    ada.alert("scone")
    ada.add([ada.paper(SCONES), ada.paper("Scones of last month", date="2026-07-20")])
    first, second = (build.build_now(ada.app, [ada.subscriber().id], "2026-08-10") for _ in "12")
    assert [hit.paper.title for hit in first[0].digest.alerts[0].hits] == [SCONES]
    assert not (second[0].digest and second[0].digest.alerts)
    assert brought(weeks=1) == {"scone": ["Scones of last month"]}


@pytest.mark.parametrize("digests_are_kept", [True, False])
def test_a_restore_neither_repeats_a_hit_nor_brings_back_a_removed_alert(
    ada, brought, tmp_path, digests_are_kept
):
    ada.alert("scone")
    removed = ada.alert("jam")
    backup.back_up(ada.app, tmp_path / "backup.zip", on_table=str)
    ada.add([paper := ada.paper(SCONES)])
    assert brought(weeks=1) == {"scone": [SCONES]}
    manage.remove(ada.app, ada.subscriber().id, [removed.id])
    if not digests_are_kept:
        with ada.app.database.write() as session:
            erasure.delete_digests(session, ada.time.now)

    backup.restore(ada.app, tmp_path / "backup.zip", on_table=str, replace=True)
    ada.add([paper, ada.paper("Scones with jam")])

    assert brought(weeks=1) == {"scone": ["Scones with jam"]}


def test_a_restore_keeps_an_alert_that_was_edited_since(ada, brought, tmp_path):
    row = ada.alert("muffin", "Baking")
    backup.back_up(ada.app, tmp_path / "backup.zip", on_table=str)
    edited = Alert("scone", "Baking", Mode.DAILY)
    manage.add(ada.app, ada.subscriber().id, edited, replacing=row.id)
    ada.add([paper := ada.paper(SCONES)])
    assert brought(days=1) == {"Baking": [SCONES]}

    backup.restore(ada.app, tmp_path / "backup.zip", on_table=str, replace=True)
    ada.add([paper, ada.paper("Scones with jam"), ada.paper("Muffins")])

    assert brought(days=1) == {"Baking": ["Scones with jam"]}


def test_over_weeks_of_late_abstracts_merges_and_pauses_each_hit_comes_once(ada, brought):
    chance, words = random.Random(1), ["jam", "cream", "butter", "honey"]
    for word, mode in zip(words, ["daily", "digest"] * 2, strict=True):
        ada.alert(word, mode=mode)
    papers, got = [], {word: [] for word in words}
    for day in range(24):
        title = f"Recipe number {day} for scones with {chance.choice(words)}"
        papers.append(ada.paper(title, id=f"10.5555/scone{day}"))
        place = chance.randrange(len(papers))
        if not papers[place].abstract:
            papers[place] = replace(papers[place], abstract=f"Or {chance.choice(words)}.")
        ada.add([papers[-1], papers[place]])
        merged = chance.choice(papers)
        ada.add(
            [replace(merged, id=f"2608.9{merged.id.split('scone')[1]:0>4}", aliases=(merged.id,))]
        )
        if day in (8, 17):
            (members.pause if day == 8 else members.resume)(ada.app, ADA)
        for name, titles in brought(days=8 if day == 23 else 1).items():
            got[name] += titles
    assert {word: sorted(titles) for word, titles in got.items()} == {
        word: sorted(p.title for p in papers if word in p.title + p.abstract) for word in words
    }


def test_a_mute_wins_over_an_alert(ada, brought):
    ada.alert("scone")
    ada.alert("jam", mode="mute")
    ada.add([ada.paper(SCONES), ada.paper("Scones with jam")])
    assert brought(weeks=1) == {"scone": [SCONES]}


def test_a_paper_that_fits_two_alerts_is_in_both_lists_and_is_shown_once(ada, brought):
    ada.alert("scone")
    ada.alert("winter")
    ada.add([ada.paper(SCONES)])
    assert brought(weeks=1) == {"scone": [SCONES], "winter": [SCONES]}
    assert ada.letters[0].hits == [SCONES]
