"""From a query to papers, each with its reason."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from citewire.discovery import by_draft, by_text, nearby, published
from citewire.discovery.blend import NEUTRAL, blend
from citewire.discovery.literature import Literature, Scorer
from citewire.discovery.people import Community
from citewire.discovery.query import BLEND, Query
from citewire.index.matrices import Floats, Ints
from citewire.model.errors import InputError
from citewire.ranking.explain.links import reasons_for
from citewire.ranking.selection.variety import relaxed_local_maxima

_DARWR = "darwr"
_PUBLISHED_KAPPA = 0.75


@dataclass(frozen=True, slots=True)
class Suggestion:
    id: str
    score: float
    why: str


def suggest(literature: Literature, query: Query) -> list[Suggestion]:
    """Return suggestions, best first. Relevant papers are seeds; irrelevant ones are ignored."""
    index = literature.index
    seeds, ignored = index.rows(query.seeds), index.rows(query.irrelevant)
    if query.manuscript:
        wording = by_draft.Wording(literature, query.manuscript)
        return _for_draft(literature, wording, seeds, ignored, query)
    linked = _from_seeds(literature, seeds, ignored, query) if len(seeds) else []
    if not query.texts:
        return linked
    closest = by_text.closest(literature, query.texts, np.append(seeds, ignored), query.top)
    worded = [Suggestion(index.ids[row], cosine, why) for row, cosine, why in closest]
    # The two lists take turns, in proportion to the numbers of papers that they come from.
    turns = [
        ((place + 0.5) / weight, found)
        for listed, weight in ((linked, len(seeds)), (worded, len(query.texts)))
        for place, found in enumerate(listed)
    ]
    merged: dict[str, Suggestion] = {}
    for _, found in sorted(turns, key=lambda turn: turn[0]):
        merged.setdefault(found.id, found)
    return list(merged.values())[: query.top]


def prepare(literature: Literature) -> None:
    """Compute what all queries share, by answering one."""
    if len(offered := np.flatnonzero(literature.offered)):
        suggest(literature, Query(papers=(literature.index.ids[offered[-1]],), draft=True))
    if not nearby.has_many_people(literature):
        literature.derived(Community)


def _from_seeds(
    literature: Literature, seeds: Ints, ignored: Ints, query: Query
) -> list[Suggestion]:
    literature, scores = _scored(literature, seeds, ignored, query)
    rows = _chosen(literature, scores, seeds, query)
    return _suggestions(literature, rows, scores, reasons_for(literature, seeds, rows))


def _for_draft(
    literature: Literature, wording: by_draft.Wording, seeds: Ints, ignored: Ints, query: Query
) -> list[Suggestion]:
    literature, by_seeds = _scored(literature, seeds, ignored, query)
    scores = wording.scores(seeds, by_seeds, ignored)
    rows = _chosen(literature, scores, np.append(seeds, ignored), query)
    return _suggestions(literature, rows, scores, wording.reasons(rows, seeds, ignored))


def _scored(
    literature: Literature, seeds: Ints, ignored: Ints, query: Query
) -> tuple[Literature, Floats]:
    """Return the literature that the query's method saw, and its score for each paper."""
    method = method_named(query.method, draft=query.draft, kappa=query.kappa, top=query.top)
    if not len(seeds):
        return literature, np.zeros(len(literature.index))
    if query.method == BLEND and nearby.is_large(literature):
        return literature, nearby.scores(method, literature, seeds, ignored)
    literature = literature.without(ignored)
    return literature, method(literature, seeds)


def _chosen(literature: Literature, scores: Floats, barred: Ints, query: Query) -> Ints:
    ranking = literature.best(scores, barred, query.gamma * query.top).tolist()
    return np.array(
        relaxed_local_maxima(ranking, literature.cites, query.top, query.gamma), np.int32
    )


def _suggestions(
    literature: Literature, rows: Ints, scores: Floats, reasons: list[str]
) -> list[Suggestion]:
    return [
        Suggestion(literature.index.ids[row], float(scores[row]), reason)
        for row, reason in zip(rows.tolist(), reasons, strict=True)
    ]


def method_named(name: str, *, draft: bool, kappa: float | None, top: int) -> Scorer:
    if name == BLEND:
        return partial(blend, draft=draft, kappa=NEUTRAL if kappa is None else kappa, at_least=top)
    if name == _DARWR:
        return published.darwr(_PUBLISHED_KAPPA if kappa is None else kappa)
    others = published.READING_LIST | published.BASELINES
    if name not in others:
        names = ", ".join([BLEND, _DARWR, *others])
        raise InputError(f"There is no method {name!r}. Choose one of: {names}.")
    if kappa is not None:
        raise InputError(f"Kappa has no effect on {name}. Use it with {BLEND} or {_DARWR}.")
    return others[name]
