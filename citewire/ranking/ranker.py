"""Ranks a window's arrivals for many readers."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain, islice, starmap
from typing import NamedTuple, Self

import numpy as np

from citewire.index.arrays import Arrays
from citewire.index.embeddings import Embeddings
from citewire.index.index import Index
from citewire.index.matrices import Ints
from citewire.ranking.arrivals.window import Window
from citewire.ranking.blend import Blend
from citewire.ranking.methods import method_named
from citewire.ranking.profile import Profile
from citewire.ranking.reader.readers import Readers
from citewire.ranking.scores import Recommendation, Scores
from citewire.ranking.selection import slots

__all__ = ["Ranker", "Recommendation", "Request", "Selection"]

# Much of a block's work is shared by its readers, and its memory grows with readers × arrivals.
_BLOCK_SCORES = 160_000
_BLOCK_READERS = (32, 512)


@dataclass(frozen=True, slots=True)
class Request:
    profile: Profile
    size: int
    runners_up: int = 0
    scored: Collection[str] = ()
    """Arrivals whose scores are wanted, whether or not they may be chosen."""


@dataclass(frozen=True, slots=True)
class Selection:
    items: tuple[Recommendation, ...]
    runners_up: tuple[Recommendation, ...]
    much_read: Recommendation | None = None
    scores: Mapping[str, float] = field(default_factory=dict, compare=False)
    """Those that the request asked for, of the arrivals that the ranker knows."""
    explain: Callable[[Collection[str]], list[Recommendation]] = field(
        default=lambda _: [], compare=False
    )
    """In a selection that was made without reasons: returns those of its papers, with reasons."""


class _Picks(NamedTuple):
    """Positions among the arrivals."""

    items: list[int]
    runners_up: list[int]
    much_read: list[int]


class Ranker:
    """What is the same for every reader is worked out once. Ties go to the lowest id."""

    def __init__(
        self,
        index: Index,
        arrivals: Collection[str],
        *,
        method: str = "blend",
        embeddings: Embeddings | None = None,
        arrays: Arrays | None = None,
    ) -> None:
        """What is costly is put in `arrays`, or is taken from there if a like ranker filled it."""
        rows = np.array(sorted(index.rows(arrivals), key=index.ids.__getitem__), np.int32)
        self._window = Window(index, rows, embeddings, arrays)
        self._withheld = np.zeros(len(self._window.arrivals), bool)
        prepare = method_named(method)
        self._score = prepare(self._window) if len(self._window.arrivals) else None

    def among(self, arrivals: Collection[str]) -> Self:
        """The same ranker, which offers none of its other arrivals."""
        narrowed, offered = copy(self), set(arrivals)
        narrowed._withheld = np.array([key not in offered for key in self._window.ids], bool)
        return narrowed

    def rank(self, profiles: Sequence[Profile], top: int) -> list[list[Recommendation]]:
        """In plain order, and `top` papers wherever there are that many."""
        ranked: list[list[Recommendation]] = [[] for _ in profiles]
        for block, scores in self._scored(profiles):
            picks = [scores.order(reader)[:top] for reader in range(len(block))]
            for position, explained in zip(block, scores.explained(picks), strict=True):
                ranked[position] = explained
        return ranked

    def order(self, profiles: Sequence[Profile]) -> list[list[str]]:
        """The ids of all that `rank` could give, without the cost of explaining them."""
        ids = np.array(self._window.ids, object)
        ordered: list[list[str]] = [[] for _ in profiles]
        for block, scores in self._scored(profiles):
            for reader, position in enumerate(block):
                ordered[position] = ids[scores.order(reader)].tolist()
        return ordered

    def scores(self, profiles: Sequence[Profile]) -> list[dict[str, float]]:
        """Each reader's score for every arrival, by id, whether or not it may be recommended."""
        ids = self._window.ids
        scored: list[dict[str, float]] = [{} for _ in profiles]
        for block, scores in self._scored(profiles):
            for reader, position in enumerate(block):
                totals = scores.totals(reader, [*range(len(ids))])
                scored[position] = dict(zip(ids, totals, strict=True))
        return scored

    def select(self, requests: Sequence[Request], *, reasons: bool = True) -> list[Selection]:
        """Digests: varied, spread over the interests, and short when little fits.

        Without `reasons` it is far quicker, and `Selection.explain` gives them on request.
        """
        selections = [Selection((), ())] * len(requests)
        place_of = {key: place for place, key in enumerate(self._window.ids)}
        for block, scores in self._scored([request.profile for request in requests]):
            chosen = [self._choose(requests[p], scores, reader) for reader, p in enumerate(block)]
            places = [np.array([*chain(*one)], int) for one in chosen]
            ranked = (
                scores.explained(places) if reasons else starmap(scores.outlined, enumerate(places))
            )
            for reader, (position, found) in enumerate(zip(block, map(iter, ranked), strict=True)):
                items, runners_up, much_read = (
                    tuple(islice(found, len(p))) for p in chosen[reader]
                )
                asked = [key for key in requests[position].scored if key in place_of]
                totals = scores.totals(reader, [place_of[key] for key in asked])
                scored = dict(zip(asked, totals, strict=True))
                selection = Selection(items, runners_up, next(iter(much_read), None), scored)
                if not reasons:  # This keeps the whole block's scores in memory.
                    explain = partial(self._explain, scores, places, reader)
                    selection = replace(selection, explain=explain)
                selections[position] = selection
        return selections

    def _explain(
        self, scores: Scores, places: Sequence[Ints], reader: int, keys: Collection[str]
    ) -> list[Recommendation]:
        place_of = {self._window.ids[place]: place for place in places[reader].tolist()}
        wanted = [np.zeros(0, int)] * len(places)
        wanted[reader] = np.array([place_of[key] for key in keys if key in place_of], int)
        return scores.explained(wanted)[reader]

    def _choose(self, request: Request, scores: Scores, reader: int) -> _Picks:
        candidates = scores.candidates(reader)
        strengths = [topic.strength for topic in scores.interest_match.topics[reader]]
        variety = request.profile.tuning.variety
        items = slots.places(
            candidates, strengths, self._window.copies[variety], request.size, variety
        )
        best = candidates.arrivals[: len(items) + request.runners_up].tolist()
        rest = [arrival for arrival in best if arrival not in items][: request.runners_up]
        much_read = scores.much_read(reader, np.setdiff1d(candidates.arrivals, items, True))
        return _Picks(items, rest, much_read)

    def _scored(self, profiles: Sequence[Profile]) -> Iterator[tuple[list[int], Scores]]:
        """Blocks of readers: their positions among the profiles, and their scores."""
        if self._score is None:
            return
        alike = defaultdict(list)
        for position, profile in enumerate(profiles):
            alike[profile.tuning.forgetting, profile.tuning.recency].append(position)
        size = np.clip(_BLOCK_SCORES // len(self._window.arrivals), *_BLOCK_READERS)
        for positions in alike.values():
            for start in range(0, len(positions), size):
                block = positions[start : start + size]
                readers = Readers(self._window, [profiles[p] for p in block], self._withheld)
                level = self._score.level(readers) if isinstance(self._score, Blend) else None
                yield block, Scores(readers, self._score(readers), level)
