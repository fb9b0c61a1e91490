"""Chooses the papers of subscribers' digests. Nothing is stored here."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import chain

from sqlmodel import Session

from citewire.discovery.classics import classics
from citewire.model.alerts import alert_on
from citewire.model.digest import Digest, Introduction, Item
from citewire.model.names import without_number
from citewire.model.people import Author
from citewire.model.schedule import period
from citewire.ranking.profile import Profile
from citewire.service import privacy
from citewire.service.alerts.matching import AlertMatcher, Owner
from citewire.service.alerts.owed import in_order, owed, possible_hits
from citewire.service.digests.collection_sections import collection_items
from citewire.service.discovery import people
from citewire.service.discovery.search_scope import Catalog
from citewire.service.indexing import indexing
from citewire.service.indexing.indexing import Indexed
from citewire.service.indexing.live_index import as_indexed, recommendable
from citewire.service.installation import Installation
from citewire.service.recommendations.recommend import (
    Candidates,
    Reader,
    Recommendations,
    recommend,
)
from citewire.service.subscribers.profile import profiles_of, says_anything
from citewire.store import alerts, arrivals, chat, digests, hits
from citewire.store.tables.subscribers import SubscriberRow


@dataclass(frozen=True, slots=True)
class Choice:
    """A digest that is not stored yet, and what is stored along with it."""

    digest: Digest
    version: int
    """The catalog version that the digest covers. Later arrivals belong to the next digest."""
    shared_reasons: Mapping[str, str] | None
    """By paper id, the reasons for their chat channel. None if they have no webhook."""
    alert_versions: Mapping[int, int]
    """By alert id, the catalog version whose hits it has all of."""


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
    now, index, version = app.clock.now(), indexed.index, indexed.edition.version
    new = as_indexed(session, index, _new_papers(session, start, version, now))
    keys = recommendable(index, new)
    profiles = profiles_of(session, index, rows, keys)
    theirs = alerts.rows_of_each(session, [row.id for row in rows])
    owners = Owner.of_each(index, rows, profiles, theirs)
    due = {n: [one for one in theirs[n] if not one.alert.is_mute] for n in owners}
    given = () if isinstance(start, int) else new
    owing = owed(session, indexed, due, owners, given, by_date=isinstance(start, str))
    hit_keys = {n: [key for one in owing[n] for key in one.keys] for n in owners}
    # The ranker must know the hits too. Regular digests share one, for all that can be a hit.
    if isinstance(start, int):
        others = possible_hits(session, indexed, start)
    else:
        others = recommendable(index, [*set().union(*hit_keys.values())])
    candidates = Candidates.in_catalog(app, session, indexed, keys, [*{*keys, *others}])

    def reader(row: SubscriberRow, profile: Profile) -> Reader:
        kept_out = (key for one in owing[row.id] for key in one.kept_out_of_digest)
        profile = replace(profile, excluded={*profile.excluded, *kept_out})
        return Reader(
            profile, owners[row.id].alerts, row.preferences.length, scored=hit_keys[row.id]
        )

    readers = dict(zip(owners, map(reader, rows, profiles), strict=True))
    ranked = recommend(candidates, list(readers.values()))
    kept = collection_items(session, candidates, readers, dict(zip(owners, ranked, strict=True)))
    lists = [
        in_order(owing[n], found.scores, {*profile.excluded, *_ids([*found.items, *kept[n]])})
        for n, profile, found in zip(owners, profiles, ranked, strict=True)
    ]
    cache = indexed.shared.setdefault("hits", {})  # The batches of a run share most of their hits.
    brought = dict(zip(owners, hits.read(session, lists, cache), strict=True))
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
        owner, in_sections = owners[row.id], _ids(kept[row.id])
        # With nothing to rank by, as for someone who has only collections, any order is random.
        runners_up = found.runners_up if found.items or says_anything(index, profile) else ()
        digest = Digest(
            period=period(row.due_at, now),
            created_at=now,
            items=found.items,
            considered=len(keys),
            runners_up=tuple(i for i in runners_up if i.paper.id not in in_sections),
            collection_items=tuple(kept[row.id]),
            classic=_classic(scope, row, owner, profile, chain(keys, hit_keys[row.id])),
            person=_person(scope, row, owner),
            much_read=found.much_read if found.items else None,
            alerts=brought[row.id],
            stopped_alerts=tuple(one.row.name for one in owing[row.id] if one.is_refused),
        )
        shared = None
        if row.id in posting:
            [shared] = privacy.shared_reasons(index, found.ranker, [profile], _ids(found.items))
        complete = {one.row.id: version for one in owing[row.id] if one.is_complete}
        return Choice(digest, covered[row.seen_version], shared, complete)

    each = zip(rows, profiles, ranked, strict=True)
    return {row.id: choice(row, profile, found) for row, profile, found in each}


def _new_papers(
    session: Session, start: str | int | None, version: int, now: datetime
) -> list[str]:
    """They `start` at a date or after a catalog version. None is for a first digest."""
    match start:
        case None:
            return arrivals.latest(session, now, version, for_alerts=True)
        case str():
            return arrivals.dated_from(session, start, for_alerts=True)
        case int():
            return arrivals.after(session, start, version)


def _ids(items: Iterable[Item]) -> list[str]:
    return [item.paper.id for item in items]


def _classic(
    scope: Catalog, row: SubscriberRow, owner: Owner, profile: Profile, new: Iterable[str]
) -> Item | None:
    """Returns a classic that was never sent, and that is not among this digest's new papers."""
    if not row.preferences.classic:
        return None
    profile = replace(profile, excluded={*profile.excluded, *new})
    found = list(classics(scope.literature, profile))
    papers = scope.papers(classic.id for classic in found)
    index = scope.literature.index
    muted = AlertMatcher(index, index.rows(papers)).muted(owner)
    return next((Item(papers[c.id], c.score, c.why) for c in found if c.id not in muted), None)


def _person(scope: Catalog, row: SubscriberRow, owner: Owner) -> Introduction | None:
    """Returns someone whom the subscriber does not follow, and whom no digest has suggested."""
    if not row.preferences.person:
        return None
    met = digests.introduced(scope.session, row.id)
    barred = {key for a in met for key in (a.key, Author(without_number(a.name)).key)}
    followed = [alert for alert in owner.alerts if not alert.is_mute]
    found = people.for_subscriber(scope, row, 1 + len(followed), barred)
    return next((p for p in found if not alert_on(p.author, followed)), None)
