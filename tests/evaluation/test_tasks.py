"""The tasks, on the demo's fictional literature and on made-up numbers."""

import tomllib

import numpy as np
import pytest

from citewire.evaluation.measures import ndcg
from citewire.evaluation.replay import Period
from citewire.evaluation.tasks import TASKS
from citewire.evaluation.trial import Corpus, Trial
from citewire.evaluation.weights import likelihood
from citewire.evaluation.weights.lesson import Lesson
from citewire.formats.corpus import read_corpus
from citewire.model.errors import InputError
from citewire.ranking.blend import shipped_weights
from citewire.ranking.signals import SIGNALS


def test_the_table_holds_the_mean_of_each_readers_own_ndcg(trial):
    rows = TASKS["digest"](trial(conditions=["full"]))
    [(_, _, replay)] = trial().replays("full")
    orders = replay.ranker().order([reader.profile for reader in replay.readers])
    mean = np.mean([ndcg(o, r.relevant) for o, r in zip(orders, replay.readers, strict=True)])

    blend, peer, *groups = rows
    assert (blend["method"], blend["ndcg@10"]) == ("blend", pytest.approx(mean))
    assert blend["ndcg_interval"][0] < mean < blend["ndcg_interval"][1]
    assert blend["ratio"] == pytest.approx(mean / peer["ndcg@10"])
    assert sum(row["readers"] for row in groups if row["method"] == "peer") == len(replay.readers)


def test_an_unknown_condition_is_refused(trial):
    with pytest.raises(InputError, match=r"no condition 'foggy'.*withheld"):
        TASKS["digest"](trial(conditions=["foggy"]))


def test_clicks_change_later_digests(trial):
    rows = TASKS["feedback"](trial(conditions=["full"]))
    assert [row["clicks"] for row in rows] == ["none", "right", "one in five wrong"]
    assert rows[0]["ratio"] == 1 != rows[1]["ratio"]


def test_variety_covers_no_fewer_interests_than_plain_ranking(trial):
    plain, *_, high = TASKS["variety"](trial(conditions=["full"]))
    assert 0 < plain["interests_covered"] <= high["interests_covered"] <= 1


def test_the_weights_task_writes_a_file_like_the_shipped_one(trial):
    learned = tomllib.loads(TASKS["weights"](trial(conditions=["full"])))
    assert learned.keys() == shipped_weights().keys()
    assert learned["subject"] != shipped_weights()["subject"]


def test_the_ablation_leaves_out_each_signal(trial):
    rows = TASKS["ablation"](trial(conditions=["full"]))
    assert {row["without"] for row in rows} > {"nothing", "subject", "references", "family text"}
    assert len({row["full"] for row in rows}) > 1


def test_learning_recovers_the_log_odds_that_made_the_data():
    chance = np.random.default_rng(0)
    values = dict(zip(SIGNALS, chance.normal(size=(len(SIGNALS), 3000, 30)), strict=True))
    log_odds = values["subject"] + 0.5 * values["authors"] - 4
    relevant = log_odds + chance.logistic(size=log_odds.shape) > 0
    lesson = Lesson(
        values,
        np.zeros_like(relevant),
        relevant,
        [*map(str, range(30))],
        [""] * 3000,
        np.zeros(3000),
    )

    weights = likelihood.learn({"made up": likelihood.Course([lesson], 1, calibrates=True)})

    found = [weights[name] for name in ("level", "subject", "authors", "context")]
    assert found == pytest.approx([-4, 1, 0.5, 0], abs=0.08)


def test_the_blend_beats_each_kind_of_evidence_alone_on_real_papers(shared):
    papers, _ = read_corpus(shared / "corpora" / "vis.jsonl.gz")
    [(_, _, replay)] = Trial([Corpus("vis", papers, [Period.parse("2012")], 3)]).replays("full")

    def quality(method):
        orders = replay.ranker(method).order([reader.profile for reader in replay.readers])
        return np.mean([ndcg(o, r.relevant) for o, r in zip(orders, replay.readers, strict=True)])

    assert quality("blend") > 1.2 * max(quality("context-unpruned"), quality("darwr"))
