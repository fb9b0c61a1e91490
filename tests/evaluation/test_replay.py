"""The replay, on fictional papers."""

from dataclasses import replace

import pytest

from citewire.evaluation.peer import peer_rankings
from citewire.evaluation.replay import Period, Replay
from citewire.model.errors import InputError
from citewire.ranking.methods import METHODS
from tests.fictional import paper

YEAR = Period.parse("2024")


@pytest.mark.parametrize(
    ("text", "start", "end"),
    [
        ("2015", "2015-01-01", "2016-01-01"),
        ("1997q4", "1997-10-01", "1998-01-01"),
        ("1996 Q1", "1996-01-01", "1996-04-01"),
        ("1996Q3", "1996-07-01", "1996-10-01"),
        ("2026-06-01..2027", "2026-06-01", "2027-01-01"),
    ],
)
def test_a_window_is_a_year_a_quarter_or_two_dates(text, start, end):
    assert (Period.parse(text).start, Period.parse(text).end) == (start, end)


@pytest.mark.parametrize("text", ["", "15", "2015Q5", "2016..2015", "2015-13-01..2016"])
def test_anything_else_is_refused(text):
    with pytest.raises(InputError, match="is not a window"):
        Period.parse(text)


def test_relevant_is_what_an_earlier_author_cites_within_the_horizon_and_did_not_write():
    papers = [
        paper("known", "", "Ada, Bo", "2023", cites="cited"),
        paper("cited", "", "Cy", "2024", cites="known own"),
        paper("own", "", "Ada", "2024", cites=""),
        paper("no references", "", "Cy", "2024"),
        paper("cited too late", "", "Cy", "2024", cites=""),
        paper("later", "", "Ada, Newcomer", "2025", cites="cited own"),
        replace(paper("too late", "", "Ada, Bo", "2026"), references=("cited too late",)),
    ]
    replay = Replay.cut(papers, YEAR, horizon=1)

    [reader] = replay.readers
    assert (reader.profile.own, reader.relevant) == (["known"], {"cited"})
    assert {p.id: p.references for p in [*replay.known, *replay.arrivals]} == {
        "known": (),
        "cited": ("known",),
        "own": (),
        "cited too late": (),
    }


def test_an_empty_window_is_refused(literature):
    with pytest.raises(InputError, match="window 1990 has 0 arrivals"):
        Replay.cut(literature, Period.parse("1990"), 2)


@pytest.mark.parametrize("method", [*METHODS, "peer"])
def test_changing_what_comes_after_the_window_changes_no_score(literature, method):
    past = [p for p in literature if p.date < "2025"]
    bait = tuple(p.id for p in past[-5:])
    future = [
        replace(p, title="Fog", abstract="Fog", authors=p.authors[:1], references=bait)
        for p in literature[len(past) :: 2]
    ]
    real, changed = Replay.cut(literature, YEAR, 1), Replay.cut(past + future, YEAR, 1)
    assert real.readers != changed.readers

    def scores(replay):
        if method == "peer":
            return peer_rankings(replace(replay, readers=real.readers[:5]))
        return replay.ranker(method).rank([reader.profile for reader in real.readers[:5]], 1000)

    assert scores(real) == scores(changed)
