"""Choosing the papers of digests. Nothing is stored here."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from sqlmodel import Session

from citewire.model.digest import Introduction, Item
from citewire.model.interests import Interest
from citewire.ranking.profile import Profile
from citewire.ranking.reader.interests import interests_of
from citewire.service import privacy
from citewire.service.catalog.ingest import ASK_AGAIN_FOR
from citewire.service.discovery.search_scope import Catalog
from citewire.service.indexing import indexing
from citewire.service.indexing.indexing import Indexed
from citewire.service.indexing.published import as_indexed
from citewire.service.indexing.rankers import ranker_for
from citewire.service.installation import Installation
from citewire.service.recommendations.extras import classic_for, person_for
from citewire.service.recommendations.items import pick
from citewire.service.recommendations.rounds import final_round
from citewire.service.subscribers.profile import profiles_of
from citewire.store import arrivals, catalog, chat
from citewire.store.database import chunks
from citewire.store.tables.subscribers import SubscriberRow


@dataclass(frozen=True, slots=True)
class Choice:
    items: tuple[Item, ...]
    runners_up: tuple[Item, ...]
    considered: int
    version: int
    """The catalog version that the digest covers. Later arrivals belong to the next digest."""
    found: tuple[Interest, ...]
    """The interests that the subscriber has not stated."""
    classic: Item | None
    person: Introduction | None
    much_read: Item | None
    shared_reasons: Mapping[str, str]
    """By paper id, the reasons for their chat channel. Empty without a webhook."""


def choose(
    app: Installation,
    subscribers: Sequence[SubscriberRow],
    since: str | None = None,
    indexed: Indexed | None = None,
) -> dict[int, Choice]:
    """Returns each digest's papers by subscriber id. Equal arrivals share one ranker.

    What has arrived after the `indexed` version is left to the next digest.
    """
    indexed = indexed or indexing.recent(app, app.clock.now())
    windows: dict[str | int | None, list[SubscriberRow]] = defaultdict(list)
    # Those with the most arrivals go first, so that their ranker can serve the others.
    for subscriber in sorted(subscribers, key=lambda row: row.seen_version or 0):
        windows[since or subscriber.requested_since or subscriber.seen_version].append(subscriber)
    choices: dict[int, Choice] = {}
    with app.database.read() as session:
        for window, group in windows.items():
            choices |= _choose(app, session, indexed, window, group)
    return choices


def _choose(
    app: Installation,
    session: Session,
    indexed: Indexed,
    window: str | int | None,
    group: Sequence[SubscriberRow],
) -> dict[int, Choice]:
    now, late = app.clock.now(), []
    index, version = indexed.index, indexed.edition.version
    match window:
        case None:
            keys = arrivals.latest(session, now, version)
        case str():
            keys = arrivals.dated_from(session, window)
        case int():
            keys = arrivals.after(session, window, version)
            # However long ago it arrived: the last digest may be months old.
            since = min(row.subscribed_at for row in group) - ASK_AGAIN_FOR
            late = arrivals.referenced_after(session, window, since, version)
    keys, late = as_indexed(session, index, keys), as_indexed(session, index, late)
    profiles = profiles_of(session, index, group, keys)
    profiles, revived = _second_chances(session, profiles, late)
    candidates = [*keys, *revived]
    readers = [(profile, row.preferences) for profile, row in zip(profiles, group, strict=True)]

    def best_of(papers: list[str]) -> Iterator[str]:
        for picks in pick(
            session, index, ranker_for(app, index, papers).among(papers), papers, readers
        ):
            yield from (item.paper.id for item in (*picks.items, *picks.runners_up))

    finalists = final_round(candidates, best_of)
    # With all the late papers in it, the ranker can serve other groups too.
    shared = [*keys, *late] if len(keys) + len(late) <= arrivals.MOST else finalists
    ranker = ranker_for(app, index, shared).among(finalists)
    picked = pick(session, index, ranker, finalists, readers)
    posting = chat.with_hooks(session, [row.id for row in group])

    def for_chat(profile: Profile, items: Sequence[Item]) -> dict[str, str]:
        return privacy.shared_reasons(index, ranker, [profile], [i.paper.id for i in items])[0]

    holdings = Catalog(app, session, indexed)
    covered = {row.seen_version: version for row in group}
    if isinstance(window, str):
        # The papers from a date on may not be all that has arrived. The rest waits for next time.
        for seen in filter(None, covered):
            if not set(keys).issuperset(
                as_indexed(session, index, arrivals.after(session, seen, version))
            ):
                covered[seen] = seen
    return {
        row.id: Choice(
            picks.items,
            picks.runners_up,
            len(keys),
            covered[row.seen_version],
            _found(picks.interests or interests_of(index, profile), profile),
            classic_for(holdings, row, profile, candidates),
            person_for(holdings, row),
            picks.much_read,
            for_chat(profile, picks.items) if row.id in posting else {},
        )
        for row, profile, picks in zip(group, profiles, picked, strict=True)
    }


def _found(interests: Sequence[Interest], profile: Profile) -> tuple[Interest, ...]:
    return tuple(i for i in interests if i not in profile.interests)


def _second_chances(
    session: Session, profiles: list[Profile], late: Sequence[str]
) -> tuple[list[Profile], list[str]]:
    """Offers a paper again to the readers whose papers it cites, once its references are known."""
    theirs = {key for p in profiles for key in (*p.own, *p.liked, *p.relevant)}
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
        {citer for key in (*p.own, *p.liked, *p.relevant) for citer in citers.get(key, ())}
        - {*p.excluded, *p.own}
        for p in profiles
    ]
    revived = set().union(*earned)
    return [
        replace(profile, excluded={*profile.excluded, *(revived - own)})
        for profile, own in zip(profiles, earned, strict=True)
    ], sorted(revived)
