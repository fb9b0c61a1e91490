"""Alerts and mutes hold alike in the mail and on Today. All papers and people are fictional."""

from dataclasses import replace

import pytest

from citewire.model.alerts import Kind
from citewire.model.people import Author
from citewire.service.alerts import following
from citewire.service.digests import build
from citewire.service.recommendations import today

FOLLOWED = [
    ("author", "Muller, Zoe"),
    ("author", "99/1"),
    ("venue", "baking"),
    ("category", "econ"),
    ("keyword", "creme brulees"),
]


def announce(world, title):
    """Adds a paper that each of `FOLLOWED` matches."""
    paper = world.paper(
        title, abstract="With Crème-Brûlée.", venue="Annals of Baking", categories=("econ.GN",)
    )
    world.add([replace(paper, authors=(Author("Zoë Müller 0002", "99/1"),))])


def in_mail_and_on_today(world, title):
    row = world.subscriber()
    shown = (*build.preview(world.app, [row], None), today.recommendations(world.app, row))
    every = ([*one.items, *(hit for alert in one.alerts for hit in alert.hits)] for one in shown)
    return [title in {one.paper.title for one in listed} for listed in every]


@pytest.mark.parametrize(
    ("title", "mode"), [("Scones", "digest"), ("Wingbeat telemetry for dragons", "mute")]
)
def test_each_kind_of_follow_brings_or_removes_a_paper_in_both(ada, monkeypatch, title, mode):
    announce(ada, title)
    # Without a follow, the list has no room for a paper that is far from the reader's work.
    monkeypatch.setattr(today, "MOST_RANKED", 10)
    assert in_mail_and_on_today(ada, title) == [mode == "mute"] * 2
    for kind, value in FOLLOWED:
        ada.follow(kind, value, mode)
        assert in_mail_and_on_today(ada, title) == [mode != "mute"] * 2, value
        following.unfollow(ada.app, ada.subscriber().id, Kind(kind), value)
        assert ada.alerts_of() == {}


def test_a_mute_by_name_holds_for_a_person_who_was_first_known_by_another(ada):
    ada.add([replace(ada.paper("Scones"), authors=(Author("Zoë Baker", "99/1"),))])
    in_mail_and_on_today(ada, "Scones")
    announce(ada, title := "Wingbeat telemetry for dragons")
    assert in_mail_and_on_today(ada, title) == [True, True]
    ada.follow("author", "Zoe Muller", "mute")
    assert in_mail_and_on_today(ada, title) == [False, False]


def test_muting_one_language_and_following_another_are_two_alerts_that_match_what_was_typed(ada):
    kinds = {"armoured": "C++", "juvenile": "C", "soaring": "C#"}
    titles = [f"Wingbeat telemetry for {kind} dragons in {code}" for kind, code in kinds.items()]
    ada.add([*map(ada.paper, titles), ada.paper("Scones in C#")])
    ada.follow("keyword", "C++", "mute")
    ada.follow("keyword", "C#")

    [digest] = build.preview(ada.app, [ada.subscriber()], None)

    assert [item.paper.title for item in digest.items] == [titles[1]]
    assert [hit.paper.title for hit in digest.alerts[0].hits] == [titles[2], "Scones in C#"]
