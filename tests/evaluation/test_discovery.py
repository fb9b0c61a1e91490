import json
import random
from dataclasses import replace

import ir_measures
import numpy as np
import pytest

from citewire.discovery.network import Network, shipped
from citewire.discovery.seed_links import SeedLinks
from citewire.discovery.signals import signals_of
from citewire.evaluation.discovery import coauthors, reading_lists, related_work, training_queries
from citewire.evaluation.discovery.learning import Example, fit
from citewire.evaluation.replay import Period
from citewire.evaluation.trial import Corpus, Trial
from citewire.formats.corpus import corpus_line
from tests.discovery.graphs import literature_of, paper


def trial(papers, window, *methods):
    return Trial([Corpus("fiction", papers, [Period.parse(window)], 2)], methods)


def citing(key, date, cited):
    return replace(paper(key, date=date), references=tuple(cited))


@pytest.fixture(scope="module")
def canon():
    """Twenty-five fictional papers of 2000, and a survey of 2010 that cites them all."""
    old = [paper(f"old{n}", date="2000") for n in range(25)]
    return [*old, citing("survey", "2010", [p.id for p in old])]


def test_half_life_utility_is_the_paper_s():
    utility = reading_lists.half_life_utility
    assert utility([1, 2, 3, 4, 5], [1, 2, 3, 4, 5]) == pytest.approx(1)
    assert utility([1, 7, 8, 9, 2], [1, 2, 3, 4, 5]) == pytest.approx(1.5 / 3.6426, abs=1e-4)


def test_average_precision_agrees_with_ir_measures():
    ranking, hidden = random.Random(0).sample(range(60), 50), range(0, 60, 7)
    run = {"q": {str(row): -float(place) for place, row in enumerate(ranking)}}
    judged = {"q": dict.fromkeys(map(str, hidden), 1)}
    [expected] = ir_measures.calc_aggregate([ir_measures.AP @ 50], judged, run).values()
    assert related_work.average_precision(ranking, hidden) == pytest.approx(expected)


def test_a_reading_list_is_not_told_by_the_bibliography_that_it_must_find(canon):
    def utility(papers):
        return reading_lists.measure(trial(papers, "2010", "cf"))[0]["utility"]

    assert utility(canon) == 0
    assert utility([*canon, replace(canon[-1], id="earlier", date="2005")]) == pytest.approx(1)


@pytest.mark.parametrize(("date", "expected"), [("2010-03-01", 1), ("2010-09-01", 0)])
def test_related_work_sees_nothing_later_than_the_draft(canon, date, expected):
    *old, survey = canon
    ids = [p.id for p in old]
    others = [citing(f"part{n}", date, ids[:5] + ids[n::2]) for n in range(2)]
    papers = [*old, replace(survey, date="2010-06-01"), *others]
    rows = related_work.measure(trial(papers, "2010", "cocitation"))
    assert {row["hidden"]: row["map@50"] for row in rows} == dict.fromkeys(
        ["random", "recent", "earliest"], expected
    )


@pytest.mark.parametrize(("earlier_title", "expected"), [("Dragon smoke", 1), ("Ghost relays", 0)])
def test_people_are_judged_by_new_coauthors_and_see_no_later_paper(earlier_title, expected):
    papers = [
        paper("a", title="Dragon wings", by="Ada, Bram", date="2000"),
        paper("b", title=earlier_title, by="Cosima", date="2000"),
        paper("c", title="Dragon tails", by="Ada, Bram, Cosima, Newcomer", date="2002"),
    ]
    [row] = coauthors.measure(trial(papers, "2001..2004", "default"))
    assert (row["cases"], row["ndcg@10"]) == (3, expected)


def test_the_network_learns_a_rule_that_no_weighted_sum_can():
    chance = np.random.default_rng(0)

    def example():
        values = chance.uniform(10, 12, (20, 2)).astype(np.float32)
        distance = np.abs(values[:, 0] - 11)
        return Example(["signal", "noise"], values, distance == distance.min())

    network = Network.from_json(fit([example() for _ in range(500)]).to_json())
    assert network.scores({"signal": np.array([10, 11, 12]), "noise": np.full(3, 11)}).argmax() == 1


def test_the_shipped_network_knows_exactly_the_present_signals():
    literature = literature_of(a="b")
    assert list(signals_of(SeedLinks(literature, np.array([0]), True))) == shipped().signals


@pytest.mark.parametrize(
    "task", ["reading-list", "related", "people", "discovery-network", "bm25-weights"]
)
def test_each_task_runs_from_the_command_line_or_says_what_the_corpus_lacks(
    cli, canon, literature, tmp_path, monkeypatch, task
):
    monkeypatch.setattr(training_queries, "_QUERIES", 10)
    survey = citing("survey", literature[-1].date, [p.id for p in literature[:25]])
    for name, papers in (("rich", [*literature, survey]), ("poor", canon[:-1])):
        (tmp_path / name).write_text("\n".join(map(corpus_line, papers)), encoding="utf-8")
    assert json.loads(cli("evaluate", "--task", task, "--corpus", "rich", "--json").out)["results"]
    refusal = cli("evaluate", "--task", task, "--corpus", "poor")
    assert refusal.status == 1
    assert "Choose a" in refusal.err
