"""Turns readers' profiles into recommended papers, for digests, groups, Today and the planner."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

from sqlmodel import Session

from citewire.index.index import Index
from citewire.index.matrices import columns_of
from citewire.model.alerts import Alert
from citewire.model.digest import Item
from citewire.model.paper import Paper
from citewire.ranking.profile import Profile
from citewire.ranking.ranker import Ranker, Recommendation, Request, Selection
from citewire.service.alerts.matching import AlertMatcher, Owner
from citewire.service.indexing.indexing import Indexed
from citewire.service.indexing.rankers import ranker_for
from citewire.service.installation import Installation
from citewire.store import arrivals, catalog


@dataclass(frozen=True, slots=True)
class Reader:
    """Someone to recommend papers to, and how many they want."""

    profile: Profile
    alerts: Sequence[Alert]
    """Of these, only the mutes count here."""
    length: int
    """The most papers to choose as a digest does, with places for each interest."""
    runners_up: int = 20
    """The most papers to add after those, in the order of their scores."""
    scored: Collection[str] = ()
    """Papers whose scores are wanted, such as the hits of their alerts."""
    own: Collection[str] = ()
    """The papers that they wrote, if the profile is a collection's and so does not have them."""


@dataclass(frozen=True, slots=True)
class Candidates:
    """The papers to choose from, and the means to rank and to read them."""

    index: Index
    keys: Sequence[str]
    ranker: Callable[[Sequence[str]], Ranker]
    """Returns a ranker that knows at least these papers."""
    read: Callable[[Iterable[str]], Mapping[str, Paper]]
    """Returns these papers by key."""

    @classmethod
    def in_catalog(
        cls,
        app: Installation,
        session: Session,
        indexed: Indexed,
        keys: Sequence[str],
        within: Sequence[str] = (),
    ) -> Self:
        """Offers papers of the catalog, ranked by one of the rankers that all readers share.

        `within` is a larger set of papers, whose ranker is used because other readers need it too.
        """

        def ranker(offered: Sequence[str]) -> Ranker:
            fits = 0 < len(within) <= arrivals.MOST
            return ranker_for(app, indexed, within if fits else offered)

        return cls(indexed.index, keys, ranker, partial(catalog.papers, session))


@dataclass(frozen=True, slots=True)
class Recommendations:
    """The papers for one reader."""

    items: tuple[Item, ...]
    runners_up: tuple[Item, ...]
    much_read: Item | None
    scores: Mapping[str, float]
    """By key, for those of `Reader.scored` that a ranker knew."""
    ranker: Ranker
    """The ranker that chose them."""
    explain: Callable[[Collection[str]], Sequence[Item]]
    """Returns, with their reasons, those of the papers that have these ids."""


def recommend(
    candidates: Candidates, readers: Sequence[Reader], *, reasons: bool = True
) -> list[Recommendations]:
    """Returns each reader's best papers, without those that they have muted.

    Reasons cost more than all the rest. A caller that shows only a few of the papers can turn
    `reasons` off, and ask `Recommendations.explain` for those few.

    Candidates that are too many to rank at once are ranked in rounds. The best of each round join
    the next, so every paper competes with the best so far.
    """
    index = candidates.index
    matcher = AlertMatcher(index, index.rows(candidates.keys))

    def request(reader: Reader) -> Request:
        muted = matcher.muted(Owner(reader.alerts, reader.own or reader.profile.own))
        profile = replace(reader.profile, excluded={*reader.profile.excluded, *reader.own, *muted})
        return Request(profile, reader.length, reader.runners_up, reader.scored)

    requests = list(map(request, readers))
    scores: list[dict[str, float]] = [{} for _ in readers]
    offered, *later_rounds = in_rounds(candidates.keys)
    for keys in later_rounds:
        selections = candidates.ranker(offered).among(offered).select(requests)
        for theirs, selection in zip(scores, selections, strict=True):
            theirs.update(selection.scores)
        best = {found.id for s in selections for found in (*s.items, *s.runners_up)}
        offered = [*sorted(best), *keys]
    ranker = candidates.ranker(offered).among(offered)
    selections = ranker.select(requests, reasons=reasons)
    chosen = {r.id for s in selections for r in (*s.items, *s.runners_up, s.much_read) if r}
    papers = {key: replace(p, references=None) for key, p in candidates.read(chosen).items()}

    def result(reader: Reader, earlier: dict[str, float], selection: Selection) -> Recommendations:
        items = partial(_items, index, papers, reader.profile)
        return Recommendations(
            items(selection.items),
            items(selection.runners_up),
            items([selection.much_read])[0] if selection.much_read else None,
            {**earlier, **selection.scores},
            ranker,
            # After a merge, a paper's id is not the key under which the index knows it.
            lambda ids: items(selection.explain([k for k in chosen if papers[k].id in ids])),
        )

    return list(map(result, readers, scores, selections))


def in_rounds(keys: Sequence[str]) -> list[list[str]]:
    """Splits papers into the fewest equal rounds that each fit in memory.

    They are dealt like cards. Scores are relative to a round's average, which is then about the
    same in each, so the scores of different rounds can be compared.
    """
    rounds = max(math.ceil(len(keys) / arrivals.MOST), 1)
    return [list(keys[start::rounds]) for start in range(rounds)]


def _items(
    index: Index,
    papers: Mapping[str, Paper],
    profile: Profile,
    ranked: Sequence[Recommendation],
) -> tuple[Item, ...]:
    """Adds the papers and their labels to a ranking. Labels come only with a reason."""
    own, row_of = set(index.rows(profile.own).tolist()), index.ids.positions
    behind = {key for found in ranked for key in found.behind}
    titles = {key: index.titles[row] for key in behind if (row := row_of.get(key)) is not None}

    def marks(key: str) -> tuple[str, ...]:
        cited = columns_of(index.references, row_of[key]).tolist()
        return () if own.isdisjoint(cited) else ("Cites you",)

    return tuple(
        Item(
            paper=papers[found.id],
            score=found.score,
            why=found.why,
            interest=found.interest,
            marks=marks(found.id) if found.why else (),
            shares=found.shares,
            match=found.match,
            people=found.people,
            behind=tuple(titles[key] for key in found.behind if key in titles),
        )
        for found in ranked
    )
