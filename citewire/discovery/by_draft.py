"""Finds what a draft should cite from its own wording, beside what its references point to."""

import numpy as np

from citewire.discovery.literature import Literature, highest
from citewire.discovery.nearby import by_wording
from citewire.discovery.query import LONGEST_LIST
from citewire.index import matrices
from citewire.index.index import Index
from citewire.index.matrices import Floats, Ints, Sparse
from citewire.model.drafts import Draft
from citewire.ranking.explain.links import CLOSE, links_to_references
from citewire.ranking.explain.subject import subjects_in_text

# Chosen on hep-th's papers of 1997, each with some or all of its references hidden.
_PEERS = 60
_SHARPNESS = 4
_CITED_BY_PEERS = 0.7
"""The share of the wording's evidence that goes to what the closest papers cite."""
_TILT = 4
"""What a cosine of 1 adds to the log odds of a paper that the references point to."""
_WORDING_IN_REFERENCES = 3
"""The wording tells as much as so many references."""

_FEWEST_REFERENCES = 10
"""A shorter list is probably known only in part, and its papers count as if it were this long."""
_UNLINKED = 0.05
"""What a reference counts if no citation to or from it is known."""
_VERY_CLOSE, _KEPT_PLACES = 0.25, (3, 6, 9)
_INTRODUCTION = 0.5
"""Its weight beside that of the title and abstract."""


class Wording:
    """A draft's text, compared with the papers. Arrays are (papers,)."""

    def __init__(self, literature: Literature, draft: Draft) -> None:
        self._literature, self._draft = literature, draft
        vector = _vector(literature.index, draft)
        rows, cosines = by_wording(literature.index, vector, literature.present)
        self.cosines = np.zeros(len(literature.index))
        self.cosines[rows] = cosines

    def scores(self, seeds: Ints, by_seeds: Floats, ignored: Ints) -> Floats:
        """Return each paper's share of the evidence that it belongs in the bibliography.

        `by_seeds` is the same from the references alone, which are the `seeds`.
        """
        literature, scores = self._literature, self._by_wording(ignored)
        is_linked = literature.citations[seeds] + literature.lengths[seeds] > 0
        references = np.where(is_linked, 1, _UNLINKED).sum()
        tilted = _shares(by_seeds * np.exp(_TILT * self.cosines))
        scores = _shares(_WORDING_IN_REFERENCES * scores + references * tilted)
        return self._with_closest(scores, np.append(seeds, ignored))

    def reasons(self, rows: Ints, seeds: Ints, ignored: Ints) -> list[str]:
        """Return why each of these papers is suggested."""
        by_seeds = [""] * len(rows)
        if len(seeds):
            is_close = self.cosines[rows] >= CLOSE
            by_seeds = links_to_references(self._literature, seeds, rows, is_close)
        peers = self._peers(ignored)
        close = peers[self.cosines[peers] >= CLOSE]
        citing = self._literature.cites[close][:, rows].sum(axis=0).astype(int).tolist()
        return list(map(self._why, rows.tolist(), by_seeds, citing))

    def _why(self, row: int, by_seeds: str, citing: int) -> str:
        subjects = subjects_in_text(self._literature.index, row, self._draft.summary)
        mention = f" Both mention {' and '.join(subjects)}." if subjects else ""
        cited = f"Cited by {citing} papers that are close to your draft." if citing > 1 else ""
        if self.cosines[row] >= CLOSE:
            return f"Close in wording to your draft.{mention} {by_seeds or cited}".strip()
        return by_seeds or cited or f"Loosely related to your draft.{mention}"

    def _with_closest(self, scores: Floats, barred: Ints) -> Floats:
        """Raise the closest uncited papers to the `_KEPT_PLACES`: they may be concurrent work."""
        is_uncited = self._literature.citations == 0
        very_close = self.cosines * (self.cosines >= _VERY_CLOSE) * is_uncited
        closest = self._literature.best(very_close, barred, len(_KEPT_PLACES))
        for row, place in zip(closest.tolist(), _KEPT_PLACES, strict=False):
            rival = self._literature.best(scores, barred, place)[-1]
            scores[row] = max(scores[row], np.nextafter(scores[rival], 1))
        return scores

    def _by_wording(self, ignored: Ints) -> Floats:
        literature, peers = self._literature, self._peers(ignored)
        nearness, near = np.zeros(len(self.cosines)), self._peers(ignored, LONGEST_LIST)
        nearness[near] = _shares(self.cosines[near] ** _SHARPNESS)
        weights = _shares(nearness[peers])
        usual = max(weights @ literature.lengths[peers], _FEWEST_REFERENCES)
        cited = weights @ literature.cites[peers] / usual
        return _shares((1 - _CITED_BY_PEERS) * nearness + _CITED_BY_PEERS * cited)

    def _peers(self, ignored: Ints, count: int = _PEERS) -> Ints:
        """Return the papers that are closest in wording, the closest first."""
        return highest(self.cosines, np.setdiff1d(np.flatnonzero(self.cosines), ignored), count)


def nearest(literature: Literature, draft: Draft, count: int) -> dict[str, float]:
    """Return by id the cosines of the papers that are closest to the title and abstract."""
    index = literature.index
    rows, cosines = by_wording(index, index.vector_of(draft.summary), literature.present)
    best = highest(cosines, np.flatnonzero(cosines), count).tolist()
    return {index.ids[rows.item(place)]: cosines.item(place) for place in best}


def _vector(index: Index, draft: Draft) -> Sparse:
    summary, introduction = map(index.vector_of, (draft.summary, draft.introduction))
    return matrices.unit_rows(summary + _INTRODUCTION * introduction)


def _shares(values: Floats) -> Floats:
    shares: Floats = values / (values.sum() or 1)
    return shares
