"""The conference planner: one edition's papers ranked for a subscriber, and whom to meet there."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass, field, replace
from functools import partial

import numpy as np

from citewire.formats.bibliographies.programme import Slot, in_order, title_key
from citewire.index.index import Index
from citewire.model import names
from citewire.model.alerts import Alert
from citewire.model.digest import Item, Match
from citewire.model.errors import InputError, NotFoundError
from citewire.model.paper import Paper
from citewire.model.people import Author
from citewire.ranking.profile import Profile
from citewire.ranking.ranker import Ranker
from citewire.service.discovery import venues
from citewire.service.indexing.embedding import ready_embeddings
from citewire.service.indexing.live_index import published_index
from citewire.service.installation import Installation
from citewire.service.recommendations.recommend import Candidates, Reader, recommend
from citewire.service.subscribers.profile import profile_of, says_anything
from citewire.store import alerts, catalog
from citewire.store.tables.subscribers import SubscriberRow

_PAPERS = 50
_PEOPLE = 10
_VENUES = 24
_OWN_PAPERS = 300
"""An uploaded programme is compared with this many of the subscriber's papers, the newest."""
_BACKGROUND = 500
"""Papers from all over the catalog. Without them, the reader's subject would seem a common word."""


@dataclass(frozen=True, slots=True)
class Editions:
    venue: venues.Venue
    years: list[int]
    """The latest first."""


@dataclass(frozen=True, slots=True)
class Speaker:
    author: Author
    places: list[int]
    """Of their papers in the plan, from 1."""


@dataclass(frozen=True, slots=True)
class Plan:
    name: str
    considered: int
    items: tuple[Item, ...]
    people: list[Speaker]
    uncatalogued: frozenset[str] = frozenset()
    """The ids of the papers that are known only from the uploaded programme."""
    slots: Mapping[str, Slot] = field(default_factory=dict)
    """By paper id, in the order of the programme, if that says when and where."""

    @property
    def timetable(self) -> list[tuple[Slot, int]]:
        """For each time, its best paper and other strong matches: their slots and places."""
        at: dict[str, list[tuple[Slot, int]]] = {slot.time: [] for slot in self.slots.values()}
        for place, item in enumerate(self.items, 1):
            slot = self.slots.get(item.paper.id)
            if slot and slot.time and (item.match is Match.STRONG or not at[slot.time]):
                at[slot.time].append((slot, place))
        return [entry for time in in_order(at) for entry in at[time]]


def editions(app: Installation, typed: str = "") -> list[Editions]:
    """Return the venues with these words in their name, or else the largest, with their years."""
    with app.database.read() as session:
        index = published_index(app, session)
        found = venues.named(session, index, typed) if typed else venues.venues(session, index)
    chosen = [venue for venue in found if not venue.is_category][:_VENUES]
    years = (np.unique(np.nan_to_num(index.years[v.rows]).astype(int)).tolist() for v in chosen)
    return [Editions(v, [*filter(None, y[::-1])]) for v, y in zip(chosen, years, strict=True)]


def for_edition(app: Installation, subscriber: SubscriberRow, venue_key: str, year: int) -> Plan:
    """Plan from the papers that the catalog has of one venue and year."""
    with app.database.read() as session:
        index = published_index(app, session)
        venue = next((v for v in venues.venues(session, index) if v.key == venue_key), None)
        rows = venue.rows[np.floor(index.years[venue.rows]) == year] if venue else ()
        if not venue or not len(rows):
            raise NotFoundError("The catalog has no papers of this edition. Upload its programme.")
        keys = [index.ids[row] for row in rows]
        profile = profile_of(session, index, subscriber, keys, exclude_sent=False)
        # This ranker is not kept, since it would push out one that many subscribers share.
        ranker = partial(Ranker, index, embeddings=ready_embeddings(app))
        candidates = Candidates(index, keys, ranker, partial(catalog.papers, session))
        mutes = alerts.of(session, subscriber.id)
        return _plan(f"{venue.name} {year}", candidates, subscriber, profile, mutes)


def for_programme(
    app: Installation,
    subscriber: SubscriberRow,
    entries: Sequence[Paper],
    slots: Mapping[str, Slot],
) -> Plan:
    """Plan from an uploaded list of papers, which is not stored. `slots` go by `title_key`."""
    with app.database.read() as session:
        found = catalog.recognised(session, entries)
        known = catalog.papers(session, filter(None, found))
        given = [known[key] if key else e for e, key in zip(entries, found, strict=True)]
        programme = {paper.id: paper for paper in given if paper.title}
        if not programme:
            raise InputError("The programme has no titles, and the catalog has none of its papers.")
        index = published_index(app, session)
        profile = profile_of(session, index, subscriber, programme, exclude_sent=False)
        mine = catalog.papers(session, _newest(index, profile))
        mutes = alerts.of(session, subscriber.id)
    # Most of a programme is new to the catalog, so it is ranked in a small index of its own.
    small = Index.build([*_background(index), *mine.values(), *programme.values()])
    candidates = Candidates(
        small, list(programme), partial(Ranker, small), lambda keys: {k: programme[k] for k in keys}
    )
    uncatalogued = frozenset(programme) - {paper.id for paper in known.values()}
    titles = (title_key(entry.title) for entry in entries)
    placed = {p.id: slots[title] for p, title in zip(given, titles, strict=True) if title in slots}
    plan = _plan("Your conference plan", candidates, subscriber, profile, mutes)
    items = tuple(_with_slot(item, placed.get(item.paper.id)) for item in plan.items)
    return replace(plan, items=items, uncatalogued=uncatalogued, slots=placed)


def _with_slot(item: Item, slot: Slot | None) -> Item:
    return replace(item, marks=(*item.marks, *filter(None, astuple(slot)))) if slot else item


def _background(index: Index) -> list[Paper]:
    public = np.flatnonzero(index.public)
    return [
        Paper(id=index.ids[row], title=index.titles[row], abstract=index.abstracts[row])
        for row in public[:: len(public) // _BACKGROUND + 1].tolist()
    ]


def _plan(
    name: str,
    candidates: Candidates,
    subscriber: SubscriberRow,
    profile: Profile,
    mutes: Sequence[Alert],
) -> Plan:
    if not says_anything(candidates.index, profile):
        raise InputError(
            "Your profile is not ready, so nothing can be ranked for you yet. Try again in a few "
            "minutes, or add some papers or a topic in your account."
        )
    profile = _keeping_liked(profile, candidates.keys)
    # A plan is in the plain order of the scores, as runners-up are.
    reader = Reader(profile, mutes, length=0, runners_up=_PAPERS)
    items = recommend(candidates, [reader])[0].runners_up
    return Plan(name, len(candidates.keys), items, _speakers(items, subscriber))


def _keeping_liked(profile: Profile, programme: Sequence[str]) -> Profile:
    """Return the profile without the programme's papers among those that the reader likes.

    A ranker offers no paper that a reader already likes, but they will want to see its talk.
    """
    there = set(programme)

    def elsewhere(keys: Sequence[str]) -> tuple[str, ...]:
        return tuple(key for key in keys if key not in there)

    interests = [replace(i, papers=elsewhere(i.papers)) for i in profile.interests]
    liked, relevant = elsewhere(profile.liked), elsewhere(profile.relevant)
    return replace(profile, liked=liked, relevant=relevant, interests=interests)


def _newest(index: Index, profile: Profile) -> list[str]:
    chosen = [paper for interest in profile.interests for paper in interest.papers]
    rows = index.rows([*profile.wanted, *chosen])
    newest = rows[np.argsort(-np.nan_to_num(index.years[rows]), kind="stable")[:_OWN_PAPERS]]
    return [index.ids[row] for row in newest]


def _speakers(items: Sequence[Item], subscriber: SubscriberRow) -> list[Speaker]:
    """Return the authors with the most and best papers. First and last authors count double."""
    themselves = {names.exact_key(names.without_number(name)) for name in subscriber.names}
    authors, places, scores = {}, defaultdict(list), defaultdict[str, float](float)
    for place, item in enumerate(items, 1):
        byline = item.paper.authors
        for author in dict.fromkeys(byline):
            if names.exact_key(names.without_number(author.name)) not in themselves:
                authors[author.key] = author
                places[author.key].append(place)
                scores[author.key] += (1 + (author in (byline[0], byline[-1]))) / (place + 1)
    speakers, covered = [], set[int]()
    for key in sorted(scores, key=scores.__getitem__, reverse=True):
        if not covered.issuperset(places[key]):  # One person stands for their team.
            speakers.append(Speaker(authors[key], places[key]))
            covered.update(places[key])
    return speakers[:_PEOPLE]
