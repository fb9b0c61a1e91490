"""Digests, as they were sent."""

from collections import defaultdict

from pydantic import TypeAdapter
from sqlmodel import Session, col, select

from citewire.model.digest import Digest, Item
from citewire.store import catalog
from citewire.store.tables.catalog import IdentifierRow, PaperRow
from citewire.store.tables.subscribers import DigestRow, ItemRow

_DIGEST = TypeAdapter(Digest)


def to_json(digest: Digest) -> str:
    return _DIGEST.dump_json(digest, exclude_defaults=True).decode()


def from_json(content: str) -> Digest:
    return _DIGEST.validate_json(content)


def add(session: Session, subscriber_id: int, digest: Digest) -> None:
    row = DigestRow(
        subscriber_id=subscriber_id,
        period=digest.period,
        created_at=digest.created_at,
        considered=digest.considered,
        unavailable=list(digest.unavailable),
    )
    session.add(row)
    session.flush()
    session.add_all(
        ItemRow(
            digest_id=row.id,
            position=position,
            identifier=item.paper.id,
            paper=catalog.to_json(item.paper),
            score=item.score,
            why=item.why,
            interest=item.interest,
        )
        for position, item in enumerate(digest.items)
    )


def of(
    session: Session, subscriber_id: int, *, period: str | None = None, limit: int | None = None
) -> list[Digest]:
    """A subscriber's digests, newest first."""
    query = select(DigestRow).where(DigestRow.subscriber_id == subscriber_id)
    if period:
        query = query.where(DigestRow.period == period)
    rows = session.exec(query.order_by(col(DigestRow.id).desc()).limit(limit)).all()
    items = defaultdict(list)
    within = select(ItemRow).where(col(ItemRow.digest_id).in_([row.id for row in rows]))
    for item in session.exec(within.order_by(col(ItemRow.position))):
        paper = catalog.from_json(item.paper)
        items[item.digest_id].append(Item(paper, item.score, item.why, item.interest))
    return [
        Digest(r.period, r.created_at, tuple(items[r.id]), r.considered, tuple(r.unavailable))
        for r in rows
    ]


def already_sent(session: Session, subscriber_id: int) -> set[str]:
    """The present keys of all the papers that a subscriber has had."""
    query = (
        select(PaperRow.key)
        .join(IdentifierRow)
        .join(ItemRow, col(ItemRow.identifier) == IdentifierRow.value)
        .join(DigestRow)
        .where(DigestRow.subscriber_id == subscriber_id)
    )
    return set(session.exec(query))
