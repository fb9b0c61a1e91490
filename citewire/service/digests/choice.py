"""Chooses the papers of subscribers' digests. Nothing is stored here."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from sqlmodel import Session

from citewire.discovery.classics import classics
from citewire.model.digest import Digest, Introduction, Item
from citewire.model.interests import Interest
from citewire.model.names import without_number
from citewire.model.people import Author
from citewire.model.rules import Traits
from citewire.model.schedule import period
from citewire.ranking.profile import Profile
from citewire.ranking.reader.interests import interests_of
from citewire.service import privacy
from citewire.service.catalog.ingest import ASK_AGAIN_FOR
from citewire.service.discovery import people
from citewire.service.discovery.search_scope import Catalog
from citewire.service.indexing import indexing
from citewire.service.indexing.indexing import Indexed
from citewire.service.indexing.live_index import as_indexed
from citewire.service.installation import Installation
from citewire.service.recommendations.recommend import (
    Candidates,
    Reader,
    Recommendations,
    recommend,
)
from citewire.service.subscribers.profile import profiles_of
from citewire.store import arrivals, catalog, chat, digests
from citewire.store.database import chunks
from citewire.store.tables.subscribers import SubscriberRow


@dataclass(frozen=True, slots=True)
class Choice:
    """A digest that is not stored yet, and what is stored along with it."""

    digest: Digest
    version: int
    """The catalog version that the digest covers. Later arrivals belong to the next digest."""
    found: tuple[Interest, ...]
    """The interests that were found in the subscriber's papers, and that they have not named."""
    shared_reasons: Mapping[str, str] | None
    """By paper id, the reasons for their chat channel. None if they have no webhook."""


def choose(
    app: Installation,
    subscribers: Sequence[SubscriberRow],
    since: str | None = None,
    indexed: Indexed | None = None,
) -> dict[int, Choice]:
    """Returns the digests by subscriber id. Those with the same new papers are ranked together.

    What has arrived after the `indexed` version is left to the next digest.
    """
    indexed = indexed or indexing.recent(app, app.clock.now())
    by_start: dict[str | int | None, list[SubscriberRow]] = defaultdict(list)
    # Those with the most arrivals go first, so that their ranker can serve the others.
    for subscriber in sorted(subscribers, key=lambda row: row.seen_version or 0):
        by_start[since or subscriber.requested_since or subscriber.seen_version].append(subscriber)
    choices: dict[int, Choice] = {}
    with app.database.read() as session:
        for start, rows in by_start.items():
            choices |= _choose(app, session, indexed, start, rows)
    return choices


def _choose(
    app: Installation,
    session: Session,
    indexed: Indexed,
    start: str | int | None,
    rows: Sequence[SubscriberRow],
) -> dict[int, Choice]:
    """The new papers `start` at a date or after a catalog version. None is for a first digest."""
    now, late = app.clock.now(), []
    index, version = indexed.index, indexed.edition.version
    match start:
        case None:
            keys = arrivals.latest(session, now, version)
        case str():
            keys = arrivals.dated_from(session, start)
        case int():
            keys = arrivals.after(session, start, version)
            # However long ago it arrived: the last digest may be months old.
            since = min(row.subscribed_at for row in rows) - ASK_AGAIN_FOR
            late = arrivals.referenced_after(session, start, since, version)
    keys, late = as_indexed(session, index, keys), as_indexed(session, index, late)
    profiles, revived = _second_chances(session, profiles_of(session, index, rows, keys), late)
    # With all the late papers in it, the ranker can serve other subscribers too.
    candidates = Candidates.in_catalog(app, session, indexed, [*keys, *revived], [*keys, *late])
    readers = [
        Reader(profile, row.preferences.rules, row.preferences.length)
        for profile, row in zip(profiles, rows, strict=True)
    ]
    covered = {row.seen_version: version for row in rows}
    if isinstance(start, str):
        # The papers from a date on may not be all that has arrived. The rest waits for next time.
        for seen in filter(None, covered):
            arrived = as_indexed(session, index, arrivals.after(session, seen, version))
            if not set(keys).issuperset(arrived):
                covered[seen] = seen
    posting = chat.with_hooks(session, [row.id for row in rows])
    scope = Catalog(app, session, indexed)

    def choice(row: SubscriberRow, profile: Profile, found: Recommendations) -> Choice:
        digest = Digest(
            period=period(row.due_at, now),
            created_at=now,
            items=found.items,
            considered=len(keys),
            runners_up=found.runners_up,
            classic=_classic(scope, row, profile, candidates.keys),
            person=_person(scope, row),
            much_read=found.much_read if found.items else None,
        )
        interests = found.interests or interests_of(index, profile)
        unnamed = tuple(interest for interest in interests if interest not in profile.interests)
        shared = None
        if row.id in posting:
            sent = [item.paper.id for item in found.items]
            [shared] = privacy.shared_reasons(index, found.ranker, [profile], sent)
        return Choice(digest, covered[row.seen_version], unnamed, shared)

    each = zip(rows, profiles, recommend(candidates, readers), strict=True)
    return {row.id: choice(row, profile, found) for row, profile, found in each}


def _second_chances(
    session: Session, profiles: list[Profile], late: Sequence[str]
) -> tuple[list[Profile], list[str]]:
    """Offers a paper again to the readers whose papers it cites, once its references are known.

    `late` are earlier arrivals whose references have come since. Returns those to offer again, and
    before them the profiles, in which they are excluded for every other reader.
    """
    theirs = {key for profile in profiles for key in profile.wanted}
    citers = defaultdict(set)
    for chunk in chunks(late):
        references = {key: p.references or () for key, p in catalog.papers(session, chunk).items()}
        key_of = catalog.keys(
            session, {cited for listed in references.values() for cited in listed}
        )
        for key, listed in references.items():
            for cited in theirs.intersection(map(key_of.get, listed)):
                citers[cited].add(key)
    earned = [
        {citer for key in p.wanted for citer in citers.get(key, ())} - {*p.excluded, *p.own}
        for p in profiles
    ]
    revived = set().union(*earned)
    return [
        replace(profile, excluded={*profile.excluded, *(revived - own)})
        for profile, own in zip(profiles, earned, strict=True)
    ], sorted(revived)


def _classic(
    scope: Catalog, row: SubscriberRow, profile: Profile, new: Collection[str]
) -> Item | None:
    """Returns a classic that was never sent, and that is not among this digest's new papers."""
    if not row.preferences.classic:
        return None
    profile = replace(profile, excluded={*profile.excluded, *new})
    found = list(classics(scope.literature, profile))
    papers = scope.papers(classic.id for classic in found)
    mutes = [rule for rule in row.preferences.rules if not rule.follow]
    muted = {key for key, p in papers.items() if any(rule.matches(Traits(p)) for rule in mutes)}
    return next((Item(papers[c.id], c.score, c.why) for c in found if c.id not in muted), None)


def _person(scope: Catalog, row: SubscriberRow) -> Introduction | None:
    """Returns someone whom the subscriber does not follow, and whom no digest has suggested."""
    if not row.preferences.person:
        return None
    met = digests.introduced(scope.session, row.id)
    barred = {key for a in met for key in (a.key, Author(without_number(a.name)).key)}
    followed = [rule for rule in row.preferences.rules if rule.follow]
    found = people.for_subscriber(scope, row, 1 + len(followed), barred)
    return next((p for p in found if not people.is_named(p.author, followed)), None)
