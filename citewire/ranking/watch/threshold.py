"""How close a paper must be, for the average draft to get one a month from this catalog.

The catalog's recent papers stand in for drafts, and the threshold is the score that only one later
paper a month passes. So it rises with the catalog's volume, and suits its fields and its model.
"""

from typing import NamedTuple

import numpy as np

from citewire.index import matrices
from citewire.index.index import Index
from citewire.index.matrices import Floats, Ints
from citewire.ranking.arrivals.window import Window
from citewire.ranking.watch.closeness import Closeness, with_references
from citewire.ranking.watch.recent import Recent

_PASSING = 1.25
"""How many papers pass in a month. The limit on a single draft's mail leaves about one."""
_SAMPLE = 400
_LEAST, _LEAST_WHEN_EMPTY, _FEW_PAPERS = 0.15, 0.3, 100
"""Where little arrives, a month's closest paper is not close. Few papers also blur the weights."""
_ENOUGH_REFERENCES, _ENOUGH_CITING = 3, 50
_NEAREST = slice(-30, -3)
"""The very nearest are left out, so that a close paper does not raise its own threshold."""
_TEXT_ALONE, _ALWAYS_CLOSE = 1.6, 0.4
"""Text suffices from so many times its threshold, or this cosine, whatever the references say."""


class Threshold(NamedTuple):
    by_text: float
    lift: float
    """How many times higher it is when references count."""
    trust: float
    """From 0 to 1: whether enough recent papers have references for `lift` to be known."""

    @classmethod
    def of(cls, window: Window, recent: Recent) -> "Threshold":
        older = recent.rows[: len(recent.rows) * 2 // 3]
        least = _LEAST + (_LEAST_WHEN_EMPTY - _LEAST) / (1 + len(recent.rows) / _FEW_PAPERS)
        by_text, _ = _passed_monthly(window, recent, older[:: len(older) // _SAMPLE + 1])
        citing = _latest_citing(window.index, older)
        their_text, overall = _passed_monthly(window, recent, citing)
        if not their_text:
            return cls(max(by_text, least), lift=1, trust=0)
        return cls(max(by_text, least), overall / their_text, min(len(citing) / _ENOUGH_CITING, 1))

    def ratios(self, closeness: Closeness, cited: Ints) -> Floats:
        """Returns (drafts, arrivals): 1 or more for a paper that is close enough.

        `cited` is how many papers of the catalog each draft cites. Where the catalog's lift says
        nothing about a draft, its own is used: how far its references raise its nearest papers.
        They then change which papers pass, but hardly how many.
        """
        by_text, overall = (np.sort(scores)[:, _NEAREST].sum(axis=1) for scores in closeness)
        own_lift = (overall * matrices.reciprocal(by_text)).clip(1)
        trust = self.trust * (cited / _ENOUGH_REFERENCES).clip(0, 1)
        needed = self.by_text * (trust * self.lift + (1 - trust) * own_lift)
        enough_text = min(_TEXT_ALONE * self.by_text, _ALWAYS_CLOSE)
        in_all = closeness.overall / needed[:, None]
        ratios: Floats = np.maximum(in_all, closeness.by_text / enough_text)
        return ratios


def _latest_citing(index: Index, older: Ints) -> Ints:
    """Returns papers whose references are in the catalog, from the two years up to these."""
    last = index.years[older].max(initial=0)
    rows = np.flatnonzero(index.public & (index.years <= last) & (index.years > last - 2))
    rows = rows[matrices.row_sizes(index.references[rows][:, : len(index)]) >= _ENOUGH_REFERENCES]
    return rows[np.argsort(index.years[rows], kind="stable")[-_SAMPLE:]]


def _passed_monthly(window: Window, recent: Recent, rows: Ints) -> tuple[float, float]:
    """Returns the thresholds by text and overall for these papers, or zeros if none can be told."""
    index, others = window.index, recent.rows
    counted = (index.years[rows, None] <= index.years[others]) & (rows[:, None] != others)
    counted &= (index.authors[rows] @ index.authors[others].T).toarray() == 0
    counted &= index.references[rows][:, others].toarray() == 0
    if not counted.any():
        return 0, 0
    by_text = window.similarity.to_arrivals(window.similarity.of_papers(rows))
    closeness = with_references(window, by_text, index.references[rows])
    columns, share = window.arrivals.searchsorted(others), max(1 - _PASSING / recent.a_month, 0)
    text, overall = (float(np.quantile(one[:, columns][counted], share)) for one in closeness)
    return text, overall
