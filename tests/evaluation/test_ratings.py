"""The replay of an installation's own ratings, on a fictional lab."""

import json
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import ttest_1samp
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.metrics import roc_auc_score
from sklearn.svm import LinearSVC

from citewire.index.index import Index
from citewire.model.subscription import Applicant, Role
from citewire.ranking.methods import METHODS
from citewire.ranking.profile import Profile
from citewire.ranking.ranker import Ranker
from citewire.service.subscribers import feedback, subscribe
from tests.rating_lab import simulate

pytestmark = pytest.mark.slow


@pytest.fixture
def replay(cli):
    def run(*options):
        result = cli("evaluate", "--task", "ratings", "--json", *options)
        assert result.status == 0, result.err
        totals, *rows = json.loads(result.out)["results"]
        return totals, {row["method"]: row for row in rows}

    return run


def citewire_scores(week, profile):
    ranker = Ranker(Index.build(week.known + week.new), [paper.id for paper in week.new])
    return {found.id: found.score for found in ranker.rank([profile], len(week.new))[0]}


def peer_scores(week, profile):
    papers = week.known + week.new
    texts = [f"{p.title} {p.abstract} {' '.join(a.name for a in p.authors)}" for p in papers]
    recipe = {"ngram_range": (1, 2), "min_df": 5, "max_df": 0.1, "sublinear_tf": True}
    vectors = TfidfVectorizer(stop_words="english", **recipe).fit_transform(texts)
    model = LinearSVC(C=0.01, class_weight="balanced")
    model.fit(vectors, [paper.id in profile.wanted for paper in papers])
    return dict(zip((p.id for p in papers), model.decision_function(vectors), strict=True))


def shares_by_person(own, ledger, scores_of):
    """Goes through the ledger, and never looks at the installation."""
    areas, pairs, earlier = defaultdict(list), defaultdict(list), defaultdict(dict)
    for week in ledger:
        for person, said in week.ratings.items():
            liked = [key for key, relevant in earlier[person].items() if relevant]
            disliked = [key for key in earlier[person] if key not in liked]
            likes = sum(said.values())
            if 0 < likes < len(said):
                scores = scores_of(week, Profile(None, own[person], (), liked, disliked))
                areas[person].append(roc_auc_score([*said.values()], [scores[k] for k in said]))
                pairs[person].append(likes * (len(said) - likes))
            earlier[person] |= said
    return np.array([np.average(areas[person], weights=pairs[person]) for person in areas])


def test_it_agrees_with_a_calculation_from_the_simulations_own_ledger(world, replay):
    own, ledger = simulate(world)
    ours, peers = (shares_by_person(own, ledger, one) for one in (citewire_scores, peer_scores))

    totals, rows = replay()

    assert list(rows) == list(dict.fromkeys(["blend", "peer", *METHODS]))
    assert (totals["people"], totals["weeks"]) == (8, 3)
    assert rows["blend"]["right_order"] == pytest.approx(ours.mean())
    assert rows["blend"]["interval"] == pytest.approx(ttest_1samp(ours, 0).confidence_interval())
    assert rows["peer"]["right_order"] == pytest.approx(peers.mean())
    gain = ttest_1samp(ours - peers, 0).confidence_interval()
    assert rows["peer"]["gain_interval"] == pytest.approx(gain)
    assert rows["blend"]["finding"] == "Citewire does better than chance"


def test_shuffled_ratings_show_no_gain(world, replay):
    simulate(world, people=12, shuffled=True)

    _, rows = replay("--method", "darwr")

    assert all(row["finding"].startswith("too few ratings to tell") for row in rows.values())
    assert rows["blend"]["interval"][0] < 0.5 < rows["blend"]["interval"][1]


def test_what_came_later_changes_no_earlier_week(world, replay):
    own, ledger = simulate(world, people=6)
    before = replay("--method", "darwr")

    for person, said in ledger[-1].ratings.items():
        liked = tuple(paper for paper in ledger[-1].new if said.get(paper.id))
        cited = (*own[person], *(paper.id for paper in liked))
        sequel = world.paper(f"{liked[0].title}, part {person}", references=cited)
        world.add([sequel, replace(sequel, id=f"fictional:{person}b", title=f"On {person}")])
        subscriber = world.subscriber(f"p{person}@example.org")
        old = next(paper for paper in ledger[0].known if paper.id not in own[person])
        feedback.rate(world.app, subscriber, old.id, True)
        subscribe.extend(world.app, subscriber.id, Applicant(papers=(sequel,)))
        subscribe.extend(world.app, subscriber.id, Applicant(Role.LIKED, papers=(*liked, old)))

    assert replay("--method", "darwr") == before


def test_a_new_version_that_cites_what_its_author_liked_changes_no_earlier_week(world, replay):
    own, ledger = simulate(world, people=6)
    before = replay("--method", "darwr")

    for person, said in ledger[-1].ratings.items():
        liked = (key for key, relevant in said.items() if relevant)
        paper = next(paper for paper in ledger[0].known if paper.id == own[person][0])
        world.add([replace(paper, references=(*(paper.references or ()), *liked))])
    world.later(days=1)

    assert replay("--method", "darwr") == before


def test_it_prints_no_person_and_no_paper(world, cli):
    simulate(world, people=5)

    result = cli("evaluate", "--task", "ratings", "--method", "peer")

    assert "Citewire does better than chance" in result.out
    assert not [word for word in ("example.org", "fictional") if word in result.out + result.err]


@pytest.mark.parametrize(
    ("size", "options"),
    [({"people": 4}, []), ({"people": 5, "weeks": 1}, []), ({}, ["--window", "2025"])],
)
def test_it_says_when_the_ratings_are_too_few_and_gives_no_figure(world, cli, size, options):
    simulate(world, **size)

    result = cli("evaluate", "--task", "ratings", "--method", "peer", *options)

    assert (result.status, result.out) == (1, "")
    assert "The ratings are too few" in result.err
