"""Subscribers' ratings of papers: relevant or irrelevant."""

from collections.abc import Collection, Mapping, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import Select
from sqlalchemy.orm import aliased
from sqlmodel import Session, col, delete, select

from citewire.store import bulk, catalog
from citewire.store.bulk import one_of
from citewire.store.tables.catalog import IdentifierRow, PaperRow
from citewire.store.tables.subscribers import FeedbackRow


class Verdict(NamedTuple):
    title: str
    relevant: bool
    given_at: datetime


def of(session: Session, subscriber_id: int) -> dict[str, Verdict]:
    """Returns ratings by paper key, oldest first. Of two merged papers, the later rating counts."""
    return of_each(session, [subscriber_id])[subscriber_id]


def of_each(session: Session, subscriber_ids: Collection[int]) -> dict[int, dict[str, Verdict]]:
    verdict = (PaperRow.title, FeedbackRow.relevant, FeedbackRow.given_at)
    query = (
        Select[*tuple[Any, ...]](
            col(FeedbackRow.subscriber_id), col(PaperRow.key), *map(col, verdict)
        )
        .join_from(PaperRow, IdentifierRow)
        .join(FeedbackRow, col(FeedbackRow.identifier) == IdentifierRow.value)
        .where(one_of(session, FeedbackRow.subscriber_id, subscriber_ids))
        .order_by(col(FeedbackRow.given_at), PaperRow.key)
    )
    found: dict[int, dict[str, Verdict]] = {number: {} for number in subscriber_ids}
    for number, key, *said in session.execute(query):
        found[number][key] = Verdict(*said)
    return found


def latest(session: Session, subscriber_id: int, offset: int, limit: int | None) -> dict[str, bool]:
    """Returns some of the ratings by paper key, the latest first: whether each says relevant."""
    page = select(FeedbackRow).where(FeedbackRow.subscriber_id == subscriber_id)
    order = col(FeedbackRow.given_at).desc(), col(FeedbackRow.identifier).desc()
    rows = session.exec(page.order_by(*order).offset(offset).limit(limit)).all()
    key_of, found = catalog.keys(session, [row.identifier for row in rows]), dict[str, bool]()
    for row in (row for row in rows if row.identifier in key_of):
        found.setdefault(key_of[row.identifier], row.relevant)
    return found


def on_papers(
    session: Session, subscriber_id: int, identifiers: Collection[str]
) -> dict[str, bool]:
    """Returns, for those of the papers that the subscriber has rated, whether each is relevant."""
    alias = aliased(IdentifierRow)
    query = (
        select(IdentifierRow.value, FeedbackRow.relevant)
        .join(alias, col(alias.paper_id) == IdentifierRow.paper_id)
        .join(FeedbackRow, col(FeedbackRow.identifier) == alias.value)
        .where(FeedbackRow.subscriber_id == subscriber_id)
        .where(col(IdentifierRow.value).in_(identifiers))
    )
    return dict(session.exec(query.order_by(col(FeedbackRow.given_at))).all())


def since(session: Session, start: datetime) -> Sequence[tuple[datetime, bool]]:
    """Returns everyone's ratings since `start`: when each was given, and if it says relevant."""
    query = select(FeedbackRow.given_at, FeedbackRow.relevant)
    return session.exec(query.where(FeedbackRow.given_at >= start)).all()


def record(
    session: Session, subscriber_id: int, identifier: str, relevant: bool | None, now: datetime
) -> None:
    """Replaces the rating of a paper, under any of its identifiers. None removes the rating."""
    record_all(session, subscriber_id, {identifier: relevant}, now)


def record_all(
    session: Session, subscriber_id: int, ratings: Mapping[str, bool | None], now: datetime
) -> None:
    """Does what `record` does for many identifiers at once."""
    papers = select(IdentifierRow.paper_id).where(one_of(session, IdentifierRow.value, ratings))
    aliases = select(IdentifierRow.value).where(col(IdentifierRow.paper_id).in_(papers))
    mine = col(FeedbackRow.subscriber_id) == subscriber_id
    session.exec(delete(FeedbackRow).where(mine, col(FeedbackRow.identifier).in_(aliases)))
    columns = ["subscriber_id", "identifier", "relevant", "given_at"]
    rows = ((subscriber_id, i, said, now) for i, said in ratings.items() if said is not None)
    bulk.insert(session, FeedbackRow, columns, rows, overwrite=columns[2:])
