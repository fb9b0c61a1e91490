"""The replay of screening decisions, on fictional reviews."""

import json
from dataclasses import replace

import ir_measures
import numpy as np
import pytest

from citewire.evaluation import review_replays
from citewire.evaluation.measures import average_precision
from citewire.evaluation.tasks import TASKS
from citewire.evaluation.trial import Corpus, Trial
from citewire.model.errors import InputError
from citewire.model.readers import ListedReader


@pytest.fixture(scope="module")
def trial(literature):
    """Three reviews that each kept one field's papers, and a few others by mistake."""
    papers = [replace(p, references=None, date="", venue=None) for p in literature[-200:]]
    judged = []
    for field in ("dragon", "dream", "ghost"):
        kept = {p.id for p in papers if f"study of {field}" in p.abstract} | {
            p.id for p in papers[::40]
        }
        rejected = tuple(p.id for p in papers if p.id not in kept)
        judged.append(ListedReader(field, relevant=tuple(sorted(kept)), irrelevant=rejected))
    return Trial([Corpus("fiction", papers, [], 1)], judgements=judged)


def test_average_precision_is_that_of_trec_eval():
    ranking, relevant = list("abcdefgh"), {"b", "c", "g", "never ranked"}
    run = {"q": {paper: float(-place) for place, paper in enumerate(ranking)}}
    expected = ir_measures.AP.calc_aggregate({"q": dict.fromkeys(relevant, 1)}, run)
    assert average_precision(ranking, relevant) == pytest.approx(expected)


def test_ten_kept_and_thirty_rejected_papers_are_given_and_all_others_are_ranked(trial):
    first, second, *_ = review_replays.cut(trial, range(2))
    [reader], review = first.readers, trial.judgements[0]
    given = {*reader.profile.relevant, *reader.profile.irrelevant}
    assert (len(given & {*review.relevant}), len(given & {*review.irrelevant})) == (10, 30)
    assert {p.id for p in first.arrivals} == {*review.relevant, *review.irrelevant} - given
    assert reader.relevant == {*review.relevant} - given
    assert second.known != first.known == next(review_replays.cut(trial, range(1))).known


def test_the_table_holds_the_mean_over_reviews_and_draws(trial):
    mean = np.mean(
        [
            average_precision(replay.ranker().order([reader.profile])[0], reader.relevant)
            for replay in review_replays.cut(trial, review_replays.REPORTED_DRAWS)
            for reader in replay.readers
        ]
    )
    blend, peer = TASKS["reviews"](trial)
    assert (blend["average_precision"], blend["readers"]) == (pytest.approx(mean), 15)
    assert blend["ratio"] == pytest.approx(mean / peer["average_precision"])
    assert 0.6 < peer["average_precision"] < 1


def test_weights_are_cross_validated_by_review_and_badges_are_counted(trial):
    ours, _, strong, _, loose = TASKS["reviews"](
        replace(trial, methods=["cross-validated"], conditions=["rated", "badges"])
    )
    assert ours["average_precision"] > 0.6
    assert strong["relevant"] > 0.9 > 0.2 > loose["relevant"]


def test_a_review_with_too_few_decisions_is_refused_by_name(trial):
    small = replace(trial.judgements[0], relevant=trial.judgements[0].relevant[:4])
    with pytest.raises(InputError, match=r"4 kept and \d+ rejected papers of 'dragon'"):
        TASKS["reviews"](replace(trial, judgements=[small]))


def test_the_command_reads_the_judgements_and_says_when_they_are_missing(
    cli, corpus, trial, tmp_path
):
    review, file = trial.judgements[0], tmp_path / "judgements.jsonl"
    file.write_text(
        json.dumps({"reader": "r", "relevant": review.relevant, "irrelevant": review.irrelevant})
    )
    assert "--judgements FILE" in cli("evaluate", "--corpus", corpus, "--task", "reviews").err
    done = cli("evaluate", "--corpus", corpus, "--task", "reviews", "--judgements", file, "--json")
    assert [row["method"] for row in json.loads(done.out)["results"]] == ["blend", "peer"]
