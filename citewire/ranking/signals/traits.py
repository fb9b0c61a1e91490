"""Traits of a paper that ignore the reader. Each counts as far as their choices bear it out."""

from collections.abc import Callable

import numpy as np

from citewire.index import matrices
from citewire.index.matrices import Floats, Ints
from citewire.model.interests import Level
from citewire.ranking.arrivals.window import Window
from citewire.ranking.reader.readers import Readers, Scorer
from citewire.ranking.signals.scaling import above_the_usual

Trait = Callable[[Ints], Floats]
"""Gives a value for each of these rows of the index, in units of its usual spread."""

# Chosen on the training windows and months.
_SAMPLE = 20_000
_SMALL_COHORT = 20
_CITED = 0.5
"""What a reference of an own paper counts, where a liked one counts 1."""
_FEW_CHOICES = 3
_EXTREME, _STRONGEST_TASTE = 4, 2
"""In units of the spread."""
_UNSUITED, _ON_THE_SUBJECT = 0.3, 0.07
"""What a trait counts for a paper of usual subject, and the cosine above the usual that adds 1."""
_LARGEST_TEAM = 100
_SHORTEST_TITLE, _LONGEST_TITLE = 3, 15
"""In stems. A shorter title is more likely a "Preface" than a broad result."""
_RECENCY = {Level.LOW: -1, Level.USUAL: 0, Level.HIGH: 1}
_CITATION_FORGETTING = 0.4
_PRIOR_PAPERS, _PRIOR_CITATIONS, _PRIOR_RATE = 2, 3, 0.7
"""An author starts as if they had these papers, cited at this share of the usual rate."""


def team(window: Window) -> Scorer:
    """The paper has many authors. Some readers follow the big labs."""
    sizes = matrices.row_sizes(window.authors)
    return _borne_out(window, lambda rows: np.log(sizes[rows].clip(1, _LARGEST_TEAM)) / 0.6)


def brevity(window: Window) -> Scorer:
    """The paper has a short title, which tends to mean a general subject."""

    def shortness(rows: Ints) -> Floats:
        stems = window.index.title_counts[rows].sum(axis=1)
        length = np.maximum(stems, 3 * _SHORTEST_TITLE - 2 * stems).clip(max=_LONGEST_TITLE)
        values: Floats = -np.log(length) / 0.28
        return values

    return _borne_out(window, shortness)


def trend(window: Window) -> Scorer:
    """The paper's terms are commoner among the arrivals than in the catalog.

    A reader can also ask for this, or for its opposite, by the setting of recency.
    """
    surge = window.arrays.cached("surge", lambda: _surge(window))

    def rising(rows: Ints) -> Floats:
        values: Floats = matrices.shares(window.vectors[rows]) @ surge / 0.08
        return values

    return _borne_out(window, rising, lambda readers: _RECENCY[readers.tuning.recency])


def _surge(window: Window) -> Floats:
    """Returns (terms,): the log of how much commoner each is among the arrivals."""
    expected = matrices.column_sizes(window.vectors) * len(window.arrivals) / len(window.index)
    return np.log((matrices.column_sizes(window.vectors[window.arrivals]) + 1) / (expected + 1))


def standing(window: Window) -> Scorer:
    """The recent work of the paper's best-cited author is cited more than is usual at its age."""
    rate = window.arrays.cached("citation_rates", lambda: _citation_rates(window))

    def best_cited(rows: Ints) -> Floats:
        best = matrices.row_maxima(matrices.scale_columns(window.authors[rows], rate))
        return np.log1p(np.where(best, best, _PRIOR_RATE)) / 0.25

    return _borne_out(window, best_cited)


def _citation_rates(window: Window) -> Floats:
    """Returns (people,): the citations of their recent work, as a share of what is usual."""
    received = window.graph.citation_counts
    papers = window.known & (matrices.row_sizes(window.authors) > 0)
    half_year = (2 * window.ages).astype(int)
    usual = np.bincount(half_year, received * papers) / np.bincount(half_year, papers).clip(1)
    expected, recency = usual[half_year], window.recency(_CITATION_FORGETTING)
    prior = _PRIOR_PAPERS * expected @ papers / max(papers.sum(), 1) + _PRIOR_CITATIONS
    rate = (window.written @ (received * recency) + _PRIOR_RATE * prior) / (
        window.written @ (expected * recency) + prior
    )
    rates: Floats = _PRIOR_RATE + window.index.certainty * (rate - _PRIOR_RATE)
    return rates


def _borne_out(
    window: Window, trait: Trait, asked: Callable[[Readers], float] = lambda _: 0
) -> Scorer:
    """Scores the trait times the reader's taste for it.

    That taste is how far the papers that they wrote, liked or cited exceed others of the same age
    in the trait. If they do not, the trait counts nothing. Irrelevant papers are no evidence
    against it, since the trait is partly why they were shown.

    Subject comes first, so a trait counts in full only for an arrival that suits the reader.
    """
    cohorts = np.where(window.known, 1 + (2 * window.ages).astype(int), 0)
    sample = np.append(window.latest[:: len(window.latest) // _SAMPLE + 1], window.arrivals)
    values, count = trait(sample), cohorts.max() + 1
    usual = (np.bincount(cohorts[sample], values, count) + _SMALL_COHORT * values.mean()) / (
        np.bincount(cohorts[sample], minlength=count) + _SMALL_COHORT
    )

    def unusual(rows: Ints) -> Floats:
        offsets: Floats = (trait(rows) - usual[cohorts[rows]]).clip(-_EXTREME, _EXTREME)
        return offsets

    of_arrivals = unusual(window.arrivals)

    def score(readers: Readers) -> Floats:
        papers = readers.model.papers
        cited = matrices.without(papers.multiply(readers.own) @ window.graph.references, papers)
        chosen = papers + _CITED * matrices.mapped(np.tanh, cited)
        chosen, rows = matrices.compacted(chosen[:, : len(window.index)])
        taste = chosen @ unusual(rows) / (chosen.sum(axis=1) + _FEW_CHOICES)
        suits = (_UNSUITED + above_the_usual(readers.prediction) / _ON_THE_SUBJECT).clip(0, 1)
        taste = taste.clip(0, _STRONGEST_TASTE) + asked(readers)
        scores: Floats = np.outer(taste, of_arrivals) * suits
        return scores

    return score
