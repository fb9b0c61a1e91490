"""The new papers of a day, week or month, ranked for one subscriber whenever they ask."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from enum import StrEnum
from heapq import merge
from operator import attrgetter

from sqlmodel import Session

from citewire.model.alerts import Alert, AlertHits
from citewire.model.digest import Item, Match
from citewire.model.errors import InputError
from citewire.model.paper import Paper
from citewire.ranking.profile import Profile
from citewire.service.alerts.matching import AlertMatcher, Owner
from citewire.service.collections import access
from citewire.service.collections.access import Right
from citewire.service.collections.profile import profiles_of as collection_profiles
from citewire.service.discovery import venues
from citewire.service.indexing.indexing import Indexed
from citewire.service.indexing.live_index import as_indexed, published
from citewire.service.installation import Installation
from citewire.service.recommendations.recent_hits import RecentHits
from citewire.service.recommendations.recommend import (
    Candidates,
    Reader,
    Recommendations,
    in_rounds,
    recommend,
)
from citewire.service.subscribers import interests
from citewire.service.subscribers.profile import profile_of, says_anything
from citewire.store import arrivals, feedback, saved
from citewire.store.tables.saved import CollectionRow
from citewire.store.tables.subscribers import SubscriberRow

MOST_RANKED = 300
_VARIED = 10
"""So many papers at the top are chosen as a digest's are."""
PUBLISHED = "periods"
"""The name of the `Periods` in `Indexed.shared`."""


class Period(StrEnum):
    DAY = "day"
    WEEK = "week"
    MONTH = "month"


_DAYS = {Period.DAY: 1, Period.WEEK: 7, Period.MONTH: 30}


@dataclass(frozen=True, slots=True)
class Periods:
    """The papers of each period in one version of the index."""

    newest_date: str
    keys: dict[Period, list[str]]
    for_newcomers: list[str]
    """Those that a first digest chooses from."""

    @classmethod
    def of(cls, session: Session, indexed: Indexed, now: datetime) -> "Periods":
        index, newest = indexed.index, arrivals.newest_date(session, now)
        keys = {
            period: as_indexed(session, index, arrivals.of_days(session, newest, days, now))
            for period, days in _DAYS.items()
        }
        first = arrivals.latest(session, now, indexed.edition.version)
        return cls(newest, keys, as_indexed(session, index, first))

    @property
    def windows(self) -> list[list[str]]:
        """The sets of papers for which a ranker is prepared in advance, since that is slow."""
        whole = (self.keys[Period.WEEK], self.for_newcomers, self.keys[Period.MONTH])
        return [keys for papers in whole for keys in in_rounds(papers) if keys]

    def rounds(self, keys: list[str]) -> list[tuple[list[str], list[str]]]:
        """Splits papers into rounds that fit in memory, each with the set whose ranker to use."""
        wanted = set(keys)
        for papers in (self.keys[Period.WEEK], self.for_newcomers, self.keys[Period.MONTH]):
            if wanted.issubset(papers):
                return [
                    ([key for key in part if key in wanted], part) for part in in_rounds(papers)
                ]
        return [(part, part) for part in in_rounds(keys)]


@dataclass(frozen=True, slots=True)
class Ranking:
    """One reader's whole list."""

    rounds: Sequence[Recommendations]

    def items(self) -> list[Item]:
        score = attrgetter("score")
        opening = merge(*(part.items for part in self.rounds), key=score, reverse=True)
        rest = merge(*(part.runners_up for part in self.rounds), key=score, reverse=True)
        # The opening makes room for weaker matches, which still stand below all stronger ones.
        return sorted([*opening, *rest], key=lambda item: [*Match].index(item.match))[:MOST_RANKED]


@dataclass(frozen=True, slots=True)
class Page:
    """One page of the ranked list, with the counts that its filters show."""

    items: tuple[Item, ...]
    matching: int
    """How many papers all pages have, with the same filters."""
    ranked: int
    """How many there are without filters: `MOST_RANKED` at most."""
    interests: list[tuple[str, int]]
    """Each interest with its number of ranked papers from the chosen source, the largest first."""
    sources: list[tuple[str, int]]
    """The same for each venue and arXiv category, within the chosen interest."""
    in_all_interests: int
    in_all_sources: int
    """How many papers there are without that one filter."""
    is_ready: bool
    """False if nothing is known of the reader yet. Then no paper is ranked."""
    considered: int
    """How many papers they were chosen from."""
    newest_date: str
    """The date that periods are counted back from. It is empty if no paper has a date."""
    version: int
    """Of the catalog. Given as the period later on, it asks for what has arrived since."""
    alerts: tuple[AlertHits, ...]
    """Those that have hits in the period, each with its best few."""
    chosen_alert: AlertHits | None
    """This page of one alert's hits, if it was asked for."""
    collections: list[CollectionRow]
    """The subscriber's own, each of which has a list like this."""
    collection: CollectionRow | None
    """The one that this list is for, if any."""


def recommendations(
    app: Installation,
    subscriber: SubscriberRow,
    period: Period | int = Period.WEEK,
    *,
    interest: str = "",
    source: str = "",
    alert: int | None = None,
    collection: int | None = None,
    offset: int = 0,
    limit: int = MOST_RANKED,
    rated_before: datetime | None = None,
) -> Page:
    """Rank the papers of a period, or those that have arrived after a version of the catalog.

    Papers that were mailed are included, and rated ones are not. Ratings from `rated_before` on
    are ignored, so that the pages of one list neither shift nor skip while someone rates them.
    For the same reason, the papers that those ratings have muted stay, and are only labelled.

    The list of a `collection` depends on that alone, and on the mutes. It has no alerts.
    """
    with app.database.read() as session:
        indexed = published(app, session)
        index, version = indexed.index, indexed.edition.version
        periods = periods_of(app, session, indexed)
        if isinstance(period, Period):
            keys = periods.keys[period]
        else:
            keys = as_indexed(session, index, arrivals.after(session, period, version))
        profile = profile_of(
            session, index, subscriber, keys, exclude_sent=False, rated_before=rated_before
        )
        row = None
        if collection is not None:
            row = access.require(session, subscriber.id, collection, Right.MANAGE)
        recent = RecentHits(session, index, subscriber, profile, () if row else keys)
        later = feedback.mutes_since(session, subscriber.id, rated_before) if rated_before else ()
        later_mutes = [one for one in recent.owner.alerts if one.query in later]
        reader = reader_of(profile, [one for one in recent.owner.alerts if one not in later_mutes])
        if row:
            [theirs] = collection_profiles(session, index, [row], keys, rated_before)
            theirs = replace(theirs, excluded={*theirs.excluded, *recent.owner.signed})
            reader = replace(reader, profile=theirs, own=profile.own)
        readers = [replace(reader, scored=recent.names)]
        [ranking] = rankings(app, session, indexed, periods.rounds(keys), readers)
        scores = {key: score for part in ranking.rounds for key, score in part.scores.items()}
        handfuls = recent.handfuls(scores)
        chosen = None if alert is None else recent.page(scores, alert, offset, limit)
        collections = list(saved.collections(session, subscriber.id))
    is_ready = says_anything(index, reader.profile)
    ranked = ranking.items() if is_ready else []
    of_interest = [item for item in ranked if _is_among(interest, [item.interest])]
    of_source = [item for item in ranked if _is_among(source, _sources(item.paper))]
    matching = [item.paper.id for item in of_source if _is_among(interest, [item.interest])]
    shown = matching[offset : offset + limit]
    muted = AlertMatcher(index, index.rows(shown)).muted(Owner(later_mutes, ()))
    labels = recent.names | {key: ["Muted"] for key in muted}
    explained = {
        item.paper.id: replace(item, marks=(*item.marks, *labels.get(item.paper.id, ())))
        for part in ranking.rounds
        for item in part.explain(shown)
    }
    return Page(
        tuple(explained[key] for key in shown),
        len(matching),
        len(ranked),
        _counted(item.interest for item in of_source),
        _counted(name for item in of_interest for name in _sources(item.paper)),
        len(of_source),
        len(of_interest),
        is_ready,
        len(keys),
        periods.newest_date,
        version,
        handfuls,
        chosen,
        collections,
        row,
    )


def periods_of(app: Installation, session: Session, indexed: Indexed) -> Periods:
    return indexed.shared.get(PUBLISHED) or Periods.of(session, indexed, app.clock.now())


def reader_of(profile: Profile, alerts: Sequence[Alert]) -> Reader:
    """Return a reader whose list opens as a digest would, with room for each interest."""
    return Reader(profile, alerts, _VARIED, MOST_RANKED)


def rankings(
    app: Installation,
    session: Session,
    indexed: Indexed,
    rounds: Sequence[tuple[list[str], list[str]]],
    readers: Sequence[Reader],
) -> list[Ranking]:
    """Return each reader's list of the papers in these `Periods.rounds`, still without reasons."""
    # Each round is ranked apart, since a page cannot wait for a ranker of the rounds' winners.
    offers = (Candidates.in_catalog(app, session, indexed, *one) for one in rounds if one[0])
    found = [recommend(candidates, readers, reasons=False) for candidates in offers]
    return [Ranking([each[n] for each in found]) for n in range(len(readers))]


def check_filters(
    app: Installation, subscriber: SubscriberRow, found: Page, interest: str, source: str
) -> None:
    """Raise an error for a filter that names nothing, so that it is not taken for a quiet week."""
    with app.database.read() as session:
        own = interests.read(app, session, subscriber) if interest else []
        known = [summary.interest.name for summary in own]
        if not _is_among(interest, known):
            choices = ", ".join(f"“{name}”" for name in known) or "none yet"
            raise InputError(f"You have no interest named “{interest}”. Yours are: {choices}.")
        if not _is_among(source, dict(found.sources)):
            every = venues.venues(session, published(app, session).index)
            if not _is_among(source, [one.key if one.is_category else one.name for one in every]):
                raise InputError(
                    f"The catalog has no papers from “{source}”. "
                    "Give a venue's whole name, or an arXiv category such as cs.CL."
                )


def _is_among(wanted: str, names: Iterable[str | None]) -> bool:
    """An empty filter lets everything pass, and case does not matter."""
    return not wanted or wanted.casefold() in (name.casefold() for name in names if name)


def _counted(names: Iterable[str | None]) -> list[tuple[str, int]]:
    return Counter(filter(None, names)).most_common()


def _sources(paper: Paper) -> list[str]:
    return list(filter(None, [paper.venue, *paper.categories]))
