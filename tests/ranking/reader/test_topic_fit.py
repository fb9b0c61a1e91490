"""One word that a fictional paper shares with a topic is no match."""

import numpy as np
import pytest

from citewire.index.embeddings import Embeddings
from citewire.model.digest import Match
from citewire.model.interests import Interest
from citewire.ranking.profile import Profile
from citewire.ranking.ranker import Request
from tests.fictional import NEW, paper, ranker_of

TITLES = {
    "videos": "Long videos and long contexts in transformers",
    "scans": "Classifying COVID scans",
    "rates": "Learning rates that decay",
    "cells": "Counting cells in images",
    "collapse": "Prevention of mode collapse",
}
ABSTRACT = " ".join(f"word{n}x" for n in range(40))
OTHERS = [
    *(paper(key, title, date=NEW) for key, title in TITLES.items()),
    paper("apart", "Forecasts", date=NEW, abstract=f"Long memory. {ABSTRACT}. COVID cases."),
    *(paper(f"other{n}", f"Snow{n} and Rain{n}", date=NEW) for n in range(80)),
    paper("own", "Sourdough bread rises"),
    paper("bread", "Why sourdough bread rises", date=NEW),
]
COVID = paper("covid", "Fatigue in long COVID", date=NEW, abstract="Exhaustion after infection.")


def offered(papers, topic, own=(), **options):
    profile = Profile(None, own, interests=[Interest(topic, words=topic)])
    [found] = ranker_of(papers, **options).select([Request(profile, 10, runners_up=100)])
    return found


@pytest.mark.parametrize(
    "topic", ["long covid", "migraine prevention", "interest rates", "T cells", "quokkas"]
)
def test_a_topic_that_no_paper_is_about_brings_none(topic):
    found = offered(OTHERS, topic)
    assert (found.items, found.runners_up) == ((), ())


def test_a_paper_with_the_topics_meaning_needs_none_of_its_words(tmp_path):
    embeddings = Embeddings(lambda text: np.eye(2)[int(text[:3] in ("Mis", "fog"))], tmp_path / "v")
    [best, *_] = offered(
        [*OTHERS, paper("a", "Mist", date=NEW)], "fog", embeddings=embeddings
    ).items
    assert (best.id, best.why) == ("a", "Near a topic that you asked for.")


def test_the_paper_on_the_topic_comes_without_those_on_one_of_its_words():
    found = offered([*OTHERS, COVID], "long covid")
    good = [one for one in found.items if one.match is not Match.LOOSE]
    assert [(one.id, one.why) for one in good] == [
        ("covid", "Matches “long” and “covid”, which you asked for.")
    ]


def test_a_word_that_the_index_leaves_out_counts_in_the_text():
    found = offered(
        [*OTHERS, paper("banks", "Banks set interest rates", date=NEW)], "interest rate"
    )
    assert [one.id for one in found.items if one.match is not Match.LOOSE] == ["banks"]


def test_beside_papers_of_ones_own_a_shared_word_adds_nothing_and_is_no_reason():
    found = offered(OTHERS, "long covid", own=["own"])
    assert [one.id for one in found.items] == ["bread"]
    for one in found.runners_up:
        assert (one.match, one.why) == (Match.LOOSE, "No direct link to your interests.")


def test_each_part_of_a_list_is_a_topic():
    found = offered(OTHERS, "long covid, mode collapse or counting cells")
    assert {one.id for one in found.items} == {"collapse", "cells"}
