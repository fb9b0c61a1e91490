"""The contract that every signal and every method keeps, on fictional papers."""

from dataclasses import replace

import numpy as np
import pytest

from citewire.index.embeddings import Embeddings
from citewire.model.interests import Interest
from citewire.model.paper import Votes
from citewire.ranking.arrivals.window import Window
from citewire.ranking.blend import LEVEL, NARROWNESS, shipped_weights
from citewire.ranking.families import Family
from citewire.ranking.methods import METHODS
from citewire.ranking.profile import Profile
from citewire.ranking.reader.readers import Readers
from citewire.ranking.signals import SIGNALS
from tests.fictional import NEW, bag_of_words, paper, scored, window_of

SINCE = "2026-07-01"
LACKS = {
    "references": {"references": None},
    "abstracts": {"abstract": ""},
    "all but titles": {"references": None, "abstract": "", "venue": None, "authors": ()},
    "words": {"title": "", "abstract": ""},
}
SCORERS = [*SIGNALS, *(f"method {m}" for m in METHODS)]
TRAITS = [name for name in SIGNALS if SIGNALS[name].family is Family.TRAITS]
every_scorer = pytest.mark.parametrize("name", SCORERS)


def scores(name, window, profiles):
    readers = Readers(window, profiles)
    if name in SIGNALS:
        return np.broadcast_to(SIGNALS[name].prepare(window)(readers), readers.barred.shape)
    return sum(METHODS[name.removeprefix("method ")](window)(readers).values())


@pytest.fixture(scope="module")
def window(literature, tmp_path_factory):
    venues = {p.id: p.abstract.split("study of ")[1] for p in literature}
    literature = [replace(p, venue=venues[p.id]) for p in literature]
    embeddings = Embeddings(bag_of_words, tmp_path_factory.mktemp("vectors") / "kept")
    return window_of(literature, SINCE, embeddings)


@pytest.fixture(scope="module")
def profiles(reader, known):
    return [
        reader(relevant=known("ghost")[-2:], irrelevant=known("weather")[-2:]),
        Profile(None, known("ghost")[-1:]),
        Profile("name:nobody", ["unknown"]),
        Profile(None, [], interests=[Interest("Fog", words="coastal fog")]),
    ]


@pytest.fixture(scope="module", params=LACKS)
def lacking(request, literature):
    return window_of([replace(p, **LACKS[request.param]) for p in literature[-130:]], SINCE)


@every_scorer
def test_a_reader_scores_the_same_alone_as_among_others(name, window, profiles):
    alone = np.vstack([scores(name, window, [profile]) for profile in profiles])
    assert scores(name, window, profiles) == pytest.approx(alone, abs=2e-3)


@pytest.mark.filterwarnings("error")
@every_scorer
def test_scores_are_finite_whatever_is_missing(name, lacking, profiles):
    found = scores(name, lacking, profiles)
    assert found.shape == (len(profiles), len(lacking.arrivals))
    assert np.isfinite(found).all()


@pytest.mark.filterwarnings("error")
@every_scorer
def test_one_arrival_and_no_past_are_enough(name):
    window = window_of([paper("new", "Fog", date=NEW)])
    assert np.isfinite(scores(name, window, [Profile(None, [])])).all()


@pytest.mark.parametrize("name", [name for name in SCORERS if name not in (*TRAITS, "votes")])
def test_a_signal_of_the_reader_prefers_their_field(name, window, field, known):
    if "pairwise" in name:  # Its peers have to be of other fields.
        index = replace(window.index, editions=window.index.editions * 0)
        window = Window(index, window.arrivals)
    [found] = scores(name, window, [Profile(None, known("ghost")[-6:])])
    ghostly = np.array([field[window.index.ids[row]] == "ghost" for row in window.arrivals])
    assert found[ghostly].mean() > found[~ghostly].mean()


KINDS = {
    "team": ({"by": "A, B, C, D, E, F, G, H"}, {"by": "Z"}),
    "brevity": ({"title": "Fog horn bells"}, {"title": " ".join(f"fog{n}x" for n in range(12))}),
    "votes": ({"votes": Votes(50, "2025-01-01")}, {}),
}


@pytest.mark.parametrize("name", KINDS)
def test_what_ignores_the_reader_counts_only_as_far_as_their_choices_bear_it_out(name):
    papers = [
        paper(**{"id": f"{kind}{number}", "title": "Fog", "date": date, **fields})
        for kind, fields in zip(("with", "without"), KINDS[name], strict=True)
        for number, date in enumerate(["2025"] * 6 + [NEW])
    ]

    def lead(liked):
        found = scored(SIGNALS[name].prepare, papers, Profile(None, [], liked))
        return found["with6"] - found["without6"]

    assert lead(["without0", "without1"]) == 0 < lead(["with0"]) < lead(["with0", "with1", "with2"])


def test_a_well_cited_author_counts_for_a_reader_who_cites_such_authors():
    papers = [
        paper("famous", "Fog", "Star", "2024"),
        *(paper(f"fan{n}", "Fog", f"Fan{n}", cites="famous") for n in range(12)),
        *(paper(f"plain{n}", "Fog", f"Plain{n}", "2024") for n in range(12)),
        paper("by star", "Snow", "Star", NEW),
        paper("by other", "Snow", "Plain0", NEW),
    ]
    citing, other = (
        scored(SIGNALS["standing"].prepare, papers, Profile(None, [own]))
        for own in ("fan0", "plain1")
    )
    assert citing["by star"] > citing["by other"]
    assert other["by star"] == other["by other"]


def test_a_word_that_two_titles_share_counts_for_more_than_two_words_of_one_title():
    papers = [paper("one", "Fog over harbours"), paper("two", "Fog horns and lighthouses")]
    new = ["Fog in valleys", "Horns and lighthouses", *(f"Weather map {n}" for n in range(200))]
    papers += [paper(title, title, date=NEW) for title in new]

    found = scored(SIGNALS["keywords"].prepare, papers, Profile(None, [], ["one", "two"]))
    assert found[new[0]] > found[new[1]] > found[new[2]]

    asking = Profile(None, [], interests=[Interest("Lights", words="lighthouse")])
    found = scored(SIGNALS["keywords"].prepare, papers, asking)
    assert found[new[1]] > found[new[0]] == found[new[2]]


def test_the_shipped_weights_cover_the_signals_and_none_counts_against_a_paper():
    weights = shipped_weights()
    assert weights.keys() == {LEVEL, NARROWNESS, *SIGNALS}
    assert all(weights[name] > 0 for name in SIGNALS)
