"""Ranks a window's arrivals for many readers."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from citewire.ranking import matrices
from citewire.ranking.index import Index
from citewire.ranking.matrices import Floats, Ints
from citewire.ranking.profile import Profile
from citewire.ranking.walk import Walk


@dataclass(frozen=True, slots=True)
class Recommendation:
    id: str
    score: float
    why: str
    interest: str | None


class Ranker:
    """A provisional blend of text, the walk and coauthors."""

    def __init__(
        self,
        index: Index,
        arrivals: Sequence[str],
        *,
        method: str = "blend",
        embeddings: object | None = None,
    ) -> None:
        self._index = index
        rows = index.rows(arrivals)
        self._arrivals = rows[index.recommendable[rows]]
        citable = np.ones(index.references.shape[1], bool)
        citable[rows] = False
        self._references = matrices.scale_columns(index.references, citable)
        self._walk = Walk(self._references)

    def rank(self, profiles: Sequence[Profile], top: int) -> list[list[Recommendation]]:
        return [self._best(profile, top, -np.inf) for profile in profiles]

    def digest(self, profiles: Sequence[Profile], size: int) -> list[list[Recommendation]]:
        return [self._best(profile, size, 0) for profile in profiles]

    def _best(self, profile: Profile, top: int, floor: float) -> list[Recommendation]:
        index, arrivals = self._index, self._arrivals
        own = index.rows(profile.own)
        rows = index.rows([*profile.own, *profile.liked, *profile.relevant])
        rows = rows[~index.proceedings[rows]]
        disliked = index.rows(profile.irrelevant)
        years = np.nan_to_num(index.years[rows])
        weights = np.exp(-0.3 * np.minimum(years.max(initial=0) - years, 20))
        seeds = matrices.from_cells(weights, np.zeros_like(rows), rows, (1, len(index)))
        context = seeds + matrices.shares(seeds @ self._references[:, : len(index)])
        taste = (context @ index.vectors).toarray()[0] - 0.5 * index.vectors[disliked].sum(axis=0)
        text = index.vectors[arrivals] @ taste
        walk = self._walk.mass(seeds, matrices.incidence([disliked], len(index)))[0, arrivals]
        coauthors = index.authors[own].sum(axis=0) > 0
        social = np.minimum(index.authors[arrivals] @ coauthors.astype(np.float32), 1)
        scores = _scaled(text) + 0.5 * _scaled(np.log1p(1e4 * walk)) + social
        authored = index.papers_by(profile.author) if profile.author else []
        barred = {*rows, *disliked, *index.rows([*profile.excluded, *authored])}
        order = np.argsort(-scores, kind="stable")
        best = [i for i in order if arrivals[i] not in barred and scores[i] > floor][:top]
        return [
            Recommendation(
                index.ids[arrivals[i]], float(scores[i]), self._why(arrivals[i], rows, own), None
            )
            for i in best
        ]

    def _why(self, arrival: int, rows: Ints, own: Ints) -> str:
        index = self._index
        for cited in np.intersect1d(matrices.columns_of(self._references, arrival), own):
            return f"Cites your paper “{index.titles[cited]}”."
        closeness = index.vectors[rows] @ index.vectors[[arrival]].toarray()[0]
        if not closeness.any():
            return "New, with no clear link to your work."
        nearest = rows[closeness.argmax()]
        return f"Close to {'your paper ' if nearest in own else ''}“{index.titles[nearest]}”."


def _scaled(values: Floats) -> Floats:
    return values / (values.std() or 1) if len(values) else values
