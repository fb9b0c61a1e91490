"""Follows and mutes hold alike in the mail and on Today. All papers and people are fictional."""

from dataclasses import replace

import pytest

from citewire.model.people import Author
from citewire.model.rules import Topic
from citewire.service.digests import build
from citewire.service.recommendations import today
from citewire.service.subscribers import preferences

RULES = [
    (Topic.AUTHOR, "Muller, Zoe"),
    (Topic.AUTHOR, "99/1"),
    (Topic.VENUE, "baking"),
    (Topic.CATEGORY, "econ"),
    (Topic.KEYWORD, "creme brulees"),
]


def announce(world, title):
    """Adds a paper that each of `RULES` matches."""
    paper = world.paper(
        title, abstract="With Crème-Brûlée.", venue="Annals of Baking", categories=("econ.GN",)
    )
    world.add([replace(paper, authors=(Author("Zoë Müller 0002", "99/1"),))])


def in_mail_and_on_today(world, title):
    row = world.subscriber()
    [digest] = build.preview(world.app, [row], None)
    shown = (digest.items, today.recommendations(world.app, row).items)
    return [title in {item.paper.title for item in items} for items in shown]


@pytest.mark.parametrize(
    ("title", "follow"), [("Scones", True), ("Wingbeat telemetry for dragons", False)]
)
def test_each_kind_of_rule_brings_or_removes_a_paper_in_both(ada, monkeypatch, title, follow):
    announce(ada, title)
    # Without a follow, the list has no room for a paper that is far from the reader's work.
    monkeypatch.setattr(today, "MOST_RANKED", 10)
    assert in_mail_and_on_today(ada, title) == [not follow] * 2
    for topic, value in RULES:
        preferences.add_rule(ada.app, ada.subscriber().id, topic, value, follow)
        assert in_mail_and_on_today(ada, title) == [follow] * 2, value
        preferences.remove_rule(ada.app, ada.subscriber().id, topic, value)


def test_a_mute_by_name_holds_for_a_person_who_was_first_known_by_another(ada):
    ada.add([replace(ada.paper("Scones"), authors=(Author("Zoë Baker", "99/1"),))])
    in_mail_and_on_today(ada, "Scones")
    announce(ada, title := "Wingbeat telemetry for dragons")
    assert in_mail_and_on_today(ada, title) == [True, True]
    preferences.add_rule(ada.app, ada.subscriber().id, Topic.AUTHOR, "Zoe Muller", False)
    assert in_mail_and_on_today(ada, title) == [False, False]
