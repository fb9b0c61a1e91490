"""Digests, as they were sent."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import datetime
from typing import NamedTuple

from sqlmodel import Session, col, func, select

from citewire.model.digest import Digest, Item
from citewire.model.people import Author
from citewire.store import bulk
from citewire.store.many import by_subscriber, one_of
from citewire.store.tables.catalog import IdentifierRow, PaperRow
from citewire.store.tables.subscribers import DigestRow, ItemRow, SentPaperRow

_MUCH_READ, _CLASSIC = -2, -1
"""The positions of these two items. All others count from 0."""


class Listed(NamedTuple):
    opening: Digest
    """It has only its first paper."""
    length: int


def add(session: Session, subscriber_id: int, digest: Digest) -> None:
    row = DigestRow(
        subscriber_id=subscriber_id,
        period=digest.period,
        created_at=digest.created_at,
        considered=digest.considered,
        unavailable=list(digest.unavailable),
        person=digest.person,
    )
    session.add(row)
    session.flush()
    items = enumerate(
        [digest.much_read, digest.classic, *digest.items, *digest.runners_up], _MUCH_READ
    )
    rows = ((row.id, n, item.paper.id, n < len(digest.items), item) for n, item in items if item)
    bulk.insert(session, ItemRow, ["digest_id", "position", "identifier", "sent", "content"], rows)


def creation_times(session: Session, subscriber_id: int, limit: int) -> Sequence[datetime]:
    """Returns when a subscriber's latest digests were built, newest first."""
    query = select(DigestRow.created_at).where(DigestRow.subscriber_id == subscriber_id)
    return session.exec(query.order_by(col(DigestRow.id).desc()).limit(limit)).all()


def of(
    session: Session,
    subscriber_id: int,
    *,
    period: str | None = None,
    limit: int | None = None,
    offset: int = 0,
) -> list[Digest]:
    """Returns a subscriber's digests, newest first."""
    query = select(DigestRow).where(DigestRow.subscriber_id == subscriber_id)
    if period:
        query = query.where(DigestRow.period == period)
    rows = session.exec(query.order_by(col(DigestRow.id).desc()).offset(offset).limit(limit)).all()
    items: dict[tuple[int, bool], list[Item]] = defaultdict(list)
    extras: dict[tuple[int, int], Item] = {}
    within = select(ItemRow).where(col(ItemRow.digest_id).in_([row.id for row in rows]))
    for item in session.exec(within.order_by(col(ItemRow.position))):
        if item.position < 0:
            extras[item.digest_id, item.position] = item.content
        else:
            items[item.digest_id, item.sent].append(item.content)
    return [
        Digest(
            period=row.period,
            created_at=row.created_at,
            items=tuple(items[row.id, True]),
            considered=row.considered,
            unavailable=tuple(row.unavailable),
            runners_up=tuple(items[row.id, False]),
            classic=extras.get((row.id, _CLASSIC)),
            much_read=extras.get((row.id, _MUCH_READ)),
            person=row.person,
        )
        for row in rows
    ]


def listed(session: Session, subscriber_id: int, offset: int, limit: int) -> list[Listed]:
    """Returns a subscriber's digests, newest first, without reading more than one paper of each."""
    its = col(ItemRow.digest_id) == DigestRow.id
    length = select(func.count()).where(its, ItemRow.sent, col(ItemRow.position) >= 0)
    first = select(col(ItemRow.content)).where(its, ItemRow.sent, ItemRow.position == 0)
    query = select(DigestRow, length.scalar_subquery(), first.scalar_subquery())
    query = query.where(DigestRow.subscriber_id == subscriber_id).order_by(col(DigestRow.id).desc())
    return [
        Listed(
            Digest(
                period=row.period,
                created_at=row.created_at,
                items=(item,) if item else (),
                considered=row.considered,
                unavailable=tuple(row.unavailable),
            ),
            count,
        )
        for row, count, item in session.exec(query.offset(offset).limit(limit))
    ]


def item(session: Session, subscriber_id: int, identifier: str) -> Item | None:
    """Returns a paper as it was last recommended, by the identifier that it had then."""
    query = select(ItemRow).join(DigestRow)
    query = query.where(DigestRow.subscriber_id == subscriber_id, ItemRow.identifier == identifier)
    row = session.exec(query.order_by(col(DigestRow.id).desc())).first()
    return row.content if row else None


def period_with(session: Session, subscriber_id: int, identifier: str) -> str | None:
    """Returns the period of the latest digest that has a paper under this identifier."""
    query = select(DigestRow.period).join(ItemRow)
    query = query.where(DigestRow.subscriber_id == subscriber_id, ItemRow.identifier == identifier)
    return session.exec(query.order_by(col(DigestRow.id).desc()).limit(1)).first()


def introduced(session: Session, subscriber_id: int) -> list[Author]:
    """Returns the people whom a subscriber's digests have suggested."""
    query = select(DigestRow).where(DigestRow.subscriber_id == subscriber_id)
    return [row.person.author for row in session.exec(query) if row.person]


def already_sent(session: Session, subscriber_id: int) -> set[str]:
    """Returns the current keys of all the papers that were sent to a subscriber."""
    return sent_to_each(session, [subscriber_id])[subscriber_id]


def sent_to_each(session: Session, subscriber_ids: Collection[int]) -> dict[int, set[str]]:
    query = (
        select(DigestRow.subscriber_id, PaperRow.key)
        .join_from(PaperRow, IdentifierRow)
        .join(ItemRow, col(ItemRow.identifier) == IdentifierRow.value)
        .join(DigestRow)
        .where(one_of(session, DigestRow.subscriber_id, subscriber_ids), ItemRow.sent)
    )
    earlier = (
        select(SentPaperRow.subscriber_id, PaperRow.key)
        .join_from(PaperRow, IdentifierRow)
        .join(SentPaperRow, col(SentPaperRow.identifier) == IdentifierRow.value)
        .where(one_of(session, SentPaperRow.subscriber_id, subscriber_ids))
    )
    found: dict[int, list[str]] = by_subscriber(session.execute(query.union_all(earlier)))
    return {number: set(found[number]) for number in subscriber_ids}


def papers_of_deleted(session: Session, subscriber_id: int) -> list[str]:
    """Returns the ids of the papers in the digests that the age limit has deleted."""
    query = select(SentPaperRow.identifier).where(SentPaperRow.subscriber_id == subscriber_id)
    return sorted(session.exec(query))
