"""The replay of reading lists, on fictional papers and lists."""

import tomllib
from dataclasses import replace

import numpy as np
import pytest

from citewire.evaluation.lists import replays
from citewire.evaluation.measures import ndcg
from citewire.evaluation.replay import Period
from citewire.evaluation.tasks import TASKS
from citewire.evaluation.trial import Corpus, Trial
from citewire.model.errors import InputError
from citewire.model.paper import Votes
from citewire.model.readers import ListedReader
from citewire.ranking.blend import shipped_weights
from tests.fictional import paper

JULY, AUGUST = Period.parse("2026-07"), Period.parse("2026-08")


@pytest.fixture(scope="module")
def listed(literature):
    """A trial with a list for each field of the fictional literature, which has no references."""
    papers = [replace(p, references=None) for p in literature]
    fields = {}
    for one in papers:
        fields.setdefault(one.abstract.split("study of ")[1].split()[0], []).append(one.id)
    lists = [ListedReader(name, liked=tuple(ids), kind="topic") for name, ids in fields.items()]
    return lambda **options: Trial([Corpus("fiction", papers, [AUGUST], 1)], lists=lists, **options)


@pytest.mark.parametrize(
    ("text", "start", "end"),
    [("2025-11", "2025-11-01", "2025-12-01"), ("2025-12", "2025-12-01", "2026-01-01")],
)
def test_a_month_is_a_window(text, start, end):
    assert Period.parse(text) == Period(text, start, end)


def test_a_reader_has_five_papers_before_the_month_and_two_in_it_and_sees_nothing_later():
    dates = [*(f"2026-06-0{day}" for day in range(1, 6)), "2026-07-01", "2026-07-31", "2026-08-01"]
    papers = [paper(f"p{9 - n}", "Fog", date=date) for n, date in enumerate(dates)]
    ids = tuple(p.id for p in papers)
    lists = [ListedReader(n, liked=i) for n, i in (("all", ids), ("4", ids[1:]), ("1", ids[:6]))]

    replay = replays.cut(papers, lists, JULY)

    [reader] = replay.readers
    assert (reader.profile.liked, reader.relevant) == (list(ids[:5]), {"p4", "p3"})
    assert replays.with_three_papers(reader).profile.liked == ["p7", "p6", "p5"]
    assert "p2" not in replay.index


def test_the_table_holds_the_mean_of_each_lists_own_ndcg(listed):
    trial = listed()
    replay = replays.cut(trial.corpora[0].papers, trial.lists, AUGUST)
    orders = replay.ranker().order([reader.profile for reader in replay.readers])
    mean = np.mean([ndcg(o, r.relevant) for o, r in zip(orders, replay.readers, strict=True)])

    rows = TASKS["lists"](trial)

    blend, peer = rows[:2]
    assert (blend["ndcg@10"], blend["readers"]) == (pytest.approx(mean), len(replay.readers))
    assert blend["ratio"] == pytest.approx(mean / peer["ndcg@10"])
    assert {row["condition"] for row in rows} == {"whole", "three"}


def test_idle_references_change_nothing_and_no_citing_paper_loses_a_place(listed):
    *means, citers = TASKS["lists"](listed(conditions=["whole", "idle-references", "few-citers"]))
    whole, idle = (row for row in means if (row["method"], row["lists"]) == ("blend", "all"))
    assert (idle["condition"], idle["ndcg@10"]) == ("idle-references", whole["ndcg@10"])
    assert (citers["citing_papers"], citers["lost_a_place"]) == (whole["readers"], 0)
    assert citers["rose"] > 0


def test_a_vote_is_visible_only_from_its_date_on():
    dates = [*(f"2026-06-0{day}" for day in range(1, 6)), "2026-07-01", "2026-07-31"]
    papers = [paper(f"p{n}", "Fog", date=date) for n, date in enumerate(dates)]
    papers[5:] = [
        replace(p, votes=Votes(9, d))
        for p, d in zip(papers[5:], ["2026-07-31", "2026-08-01"], strict=True)
    ]
    replay = replays.cut(papers, [ListedReader("all", liked=tuple(p.id for p in papers))], JULY)
    assert [one.votes and one.votes.count for one in replay.arrivals] == [9, None]


def test_clicks_are_replayed_for_each_habit_and_for_the_peer(listed):
    rows = {row["clicks"]: row for row in TASKS["lists"](listed(conditions=["clicks"]))}
    assert len(rows) == 5
    assert len({row["digests"] for row in rows.values()}) == 1
    assert rows["all marked"]["ndcg@10"] > 0.9
    assert rows["no clicks"]["ratio_to_no_clicks"] == rows["peer, all marked"]["ratio"] == 1


def test_the_smallest_of_three_interests_is_served(listed, monkeypatch):
    monkeypatch.setattr("citewire.evaluation.lists.interests._SIZES", (20, 6, 2))
    [row] = TASKS["lists"](listed(conditions=["interests"]))
    assert row["digests"] > 0
    assert row["smallest_has_a_listed_paper"] == 1


def test_a_reader_from_another_field_has_no_good_match(listed):
    bread = [paper(f"b{n}", f"Sourdough crumb {n}x", "Baker", "2020") for n in range(3)]
    trial = listed(conditions=["matches"])
    trial = replace(trial, corpora=[*trial.corpora, Corpus("bread", bread, [], 1)])
    bakers, whole, _ = TASKS["lists"](trial)
    assert (bakers["good_matches_a_week"], whole["loose"]) == (0, 0)


def test_a_group_of_lists_is_measured_against_the_peer(listed):
    trial = listed(conditions=["groups"])
    ours, peer = TASKS["lists"](replace(trial, lists=[*trial.lists, *trial.lists]))
    assert (ours["named"], peer["named"]) == (1, None)
    assert ours["members served"] > 0.9


def test_weights_are_learned_and_cross_validated_on_other_months(listed, literature):
    trial = listed(methods=["cross-validated"], conditions=["three"])
    earlier = [replace(p, id=f"x{p.id}", date=p.date.replace("-08-", "-07-")) for p in literature]
    lists = [replace(one, liked=(*one.liked, *(f"x{i}" for i in one.liked))) for one in trial.lists]
    corpus = replace(trial.corpora[0], papers=[*trial.corpora[0].papers, *earlier])
    trial = replace(trial, corpora=[corpus], lists=lists)

    assert AUGUST not in replays.training_months(trial)
    assert TASKS["lists"](trial)[0]["ndcg@10"] > 0.8
    weights = tomllib.loads(TASKS["weights"](replace(trial, conditions=())))
    assert weights.keys() == shipped_weights().keys()


def test_lists_of_other_papers_are_refused_with_the_likely_cause(listed):
    trial = replace(listed(), lists=[ListedReader("Ada", liked=("unknown",))])
    with pytest.raises(InputError, match="use the corpus's ids"):
        TASKS["lists"](trial)
