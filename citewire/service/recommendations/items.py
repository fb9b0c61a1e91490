"""Turns a ranking into items, applying each subscriber's digest length, follows and mutes."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from sqlmodel import Session

from citewire.index.index import Index
from citewire.index.matrices import columns_of
from citewire.model import rules
from citewire.model.digest import Item
from citewire.model.interests import Interest
from citewire.model.paper import Paper
from citewire.model.preferences import Preferences
from citewire.model.rules import Rule, Ruling, Topic, Traits
from citewire.ranking.profile import Profile
from citewire.ranking.ranker import Ranker, Recommendation, Request
from citewire.store import catalog

_RUNNERS_UP = 20


@dataclass(frozen=True, slots=True)
class Picks:
    items: tuple[Item, ...]
    runners_up: tuple[Item, ...]
    interests: tuple[Interest, ...] | None = None
    """The reader's interests, if ranking has worked them out."""
    much_read: Item | None = None


def pick(
    session: Session,
    index: Index,
    ranker: Ranker,
    arrivals: Sequence[str],
    readers: Sequence[tuple[Profile, Preferences]],
) -> list[Picks]:
    """Return the papers of each reader's digest, and the next best."""
    ruled = catalog.papers(session, arrivals if any(chosen.rules for _, chosen in readers) else ())
    traits = _traits(index, ruled, (rule for _, chosen in readers for rule in chosen.rules))
    rulings = [rules.apply(chosen.rules, traits) for _, chosen in readers]
    requests = [
        Request(
            replace(profile, excluded={*profile.excluded, *ruling.muted}),
            chosen.length,
            ruling.followed,
            _RUNNERS_UP,
        )
        for (profile, chosen), ruling in zip(readers, rulings, strict=True)
    ]
    selections = ranker.select(requests)
    picked = (r for s in selections for r in (*s.items, *s.runners_up, s.much_read) if r)
    papers = catalog.papers(session, {r.id for r in picked})
    return [
        Picks(
            _items(index, s.items, papers, profile, ruling),
            _items(index, s.runners_up, papers, profile, ruling),
            s.interests,
            _items(index, [s.much_read], papers, profile, ruling)[0] if s.much_read else None,
        )
        for (profile, _), ruling, s in zip(readers, rulings, selections, strict=True)
    ]


def listed(
    index: Index,
    ranked: Sequence[Recommendation],
    papers: Mapping[str, Paper],
    profile: Profile,
    stated: Sequence[Rule],
) -> tuple[Item, ...]:
    """Return a ranked list as items in the same order, without those that the reader has muted."""
    ruling = rules.apply(stated, _traits(index, papers, stated))
    kept = [found for found in ranked if found.id not in ruling.muted]
    return _items(index, kept, papers, profile, ruling)


def muted(index: Index, papers: Mapping[str, Paper], stated: Sequence[Rule]) -> Collection[str]:
    return rules.apply(stated, _traits(index, papers, stated)).muted


def _items(
    index: Index,
    found: Sequence[Recommendation],
    papers: Mapping[str, Paper],
    profile: Profile,
    ruling: Ruling,
) -> tuple[Item, ...]:
    own, row_of = set(index.rows(profile.own).tolist()), index.ids.positions
    behind = {key for r in found for key in r.behind}
    titles = {key: index.titles[row] for key in behind if (row := row_of.get(key)) is not None}

    def cites_reader(key: str) -> bool:
        return not own.isdisjoint(columns_of(index.references, row_of[key]).tolist())

    return tuple(
        Item(
            paper=replace(papers[r.id], references=None),
            score=r.score,
            why=r.why,
            interest=r.interest,
            marks=_marks(cites_reader(r.id), ruling.followed.get(r.id)),
            shares=r.shares,
            match=r.match,
            people=r.people,
            behind=tuple(titles[key] for key in r.behind if key in titles),
        )
        for r in found
    )


def _traits(index: Index, papers: Mapping[str, Paper], stated: Iterable[Rule]) -> dict[str, Traits]:
    """The index can tell by its coauthors that a paper without pids is by a followed author."""
    authors = defaultdict(list)
    for author in {rule.value for rule in stated if rule.topic is Topic.AUTHOR}:
        for key in index.papers_by(author):
            authors[key].append(author)
    return {key: Traits(paper, authors.get(key, ())) for key, paper in papers.items()}


def _marks(cites_reader: bool, followed: Rule | None) -> tuple[str, ...]:
    marks = ["Cites you"] if cites_reader else []
    if followed:
        name = followed.name or followed.value
        quoted = f"“{name}”" if followed.topic is Topic.KEYWORD else name
        marks.append(f"You follow {quoted}")
    return tuple(marks)
