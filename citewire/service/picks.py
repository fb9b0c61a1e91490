"""From the ranking to the items of digests: each subscriber's length, follows and mutes."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from sqlmodel import Session

from citewire.model import rules
from citewire.model.digest import Item
from citewire.model.paper import Paper
from citewire.model.preferences import Preferences
from citewire.model.rules import Rule, Ruling, Topic, Traits
from citewire.ranking.profile import Profile
from citewire.ranking.ranker import Ranker, Recommendation
from citewire.store import catalog

_RUNNERS_UP = 20


@dataclass(frozen=True, slots=True)
class Picks:
    items: tuple[Item, ...]
    runners_up: tuple[Item, ...]


def pick(
    session: Session,
    ranker: Ranker,
    arrivals: Sequence[str],
    profiles: Sequence[Profile],
    preferences: Sequence[Preferences],
) -> list[Picks]:
    ruled = catalog.papers(session, arrivals if any(p.rules for p in preferences) else ())
    traits = {key: Traits(paper) for key, paper in ruled.items()}
    rulings = [rules.apply(chosen.rules, traits) for chosen in preferences]
    profiles = [
        replace(profile, excluded={*profile.excluded, *ruling.muted})
        for profile, ruling in zip(profiles, rulings, strict=True)
    ]
    best = _best(ranker, profiles, [chosen.length for chosen in preferences])
    mailed = [
        _with_followed(ranker, arrivals, profile, ruling, chosen.length, theirs)
        for profile, ruling, chosen, theirs in zip(
            profiles, rulings, preferences, best, strict=True
        )
    ]
    others = [
        replace(profile, excluded={*profile.excluded, *(r.id for r in theirs)})
        for profile, theirs in zip(profiles, mailed, strict=True)
    ]
    next_best = ranker.rank(others, _RUNNERS_UP)
    papers = catalog.papers(session, {r.id for theirs in (*mailed, *next_best) for r in theirs})
    key_of = catalog.keys(session, {ref for p in papers.values() for ref in p.references or ()})
    cited = {key: set(map(key_of.get, paper.references or ())) for key, paper in papers.items()}
    return [
        Picks(*(_items(part, papers, cited, profile, ruling) for part in parts))
        for profile, ruling, *parts in zip(profiles, rulings, mailed, next_best, strict=True)
    ]


def _best(
    ranker: Ranker, profiles: Sequence[Profile], lengths: Sequence[int]
) -> list[list[Recommendation]]:
    places = defaultdict(list)
    for place, length in enumerate(lengths):
        places[length].append(place)
    found: dict[int, list[Recommendation]] = {}
    for length, alike in places.items():
        found |= zip(
            alike, ranker.digest([profiles[place] for place in alike], length), strict=True
        )
    return [found[place] for place in range(len(profiles))]


def _with_followed(
    ranker: Ranker,
    arrivals: Sequence[str],
    profile: Profile,
    ruling: Ruling,
    length: int,
    best: list[Recommendation],
) -> list[Recommendation]:
    """The best of what is followed is sure of up to half the places, however it scores."""
    if not ruling.followed:
        return best
    only_followed = {*profile.excluded, *(key for key in arrivals if key not in ruling.followed)}
    [followed] = ranker.rank([replace(profile, excluded=only_followed)], (length + 1) // 2)
    sure = {recommendation.id for recommendation in followed}
    rest = [r.id for r in best if r.id not in sure][: length - len(sure)]
    kept = [r for r in best if r.id in sure or r.id in rest]
    return kept + [r for r in followed if r.id not in {k.id for k in kept}]


def _items(
    recommendations: Sequence[Recommendation],
    papers: Mapping[str, Paper],
    cited: Mapping[str, set[str | None]],
    profile: Profile,
    ruling: Ruling,
) -> tuple[Item, ...]:
    return tuple(
        Item(
            paper=replace(papers[r.id], references=None),
            score=r.score,
            why=r.why,
            interest=r.interest,
            marks=_marks(not cited[r.id].isdisjoint(profile.own), ruling.followed.get(r.id)),
        )
        for r in recommendations
    )


def _marks(cites_reader: bool, followed: Rule | None) -> tuple[str, ...]:
    marks = ["Cites you"] if cites_reader else []
    if followed:
        quoted = f"“{followed.value}”" if followed.topic is Topic.KEYWORD else followed.value
        marks.append(f"You follow {quoted}")
    return tuple(marks)
