"""Queries on summaries, and on the jobs that lead to them."""

from collections.abc import Collection, Sequence
from datetime import datetime

from sqlalchemy.orm import aliased
from sqlmodel import Session, col, delete, exists, or_, select, update

from citewire.store import bulk, due
from citewire.store.database import chunks
from citewire.store.tables.catalog import IdentifierRow
from citewire.store.tables.groups import GroupRow
from citewire.store.tables.subscribers import SubscriberRow
from citewire.store.tables.summaries import SummaryJobRow, SummaryRow

Forecast = tuple[int | None, int | None, datetime | None]
"""A subscriber's id or a group's, and when their digest is due."""

_IS_PAPER = col(SummaryJobRow.identifier).is_not(None)


def of(session: Session, identifiers: Collection[str]) -> dict[str, str | None]:
    """Return the stored summaries of these papers, found under any of their identifiers."""
    alias = aliased(IdentifierRow)
    query = (
        select(IdentifierRow.value, SummaryRow.sentence)
        .join(alias, col(alias.paper_id) == IdentifierRow.paper_id)
        .join(SummaryRow, col(SummaryRow.identifier) == alias.value)
        .order_by(SummaryRow.identifier)
    )
    found: dict[str, str | None] = {}
    for chunk in chunks(identifiers):
        for key, sentence in session.exec(query.where(col(IdentifierRow.value).in_(chunk))):
            found[key] = found.get(key) or sentence
    return found


def add(session: Session, identifier: str, sentence: str | None) -> None:
    bulk.insert(session, SummaryRow, ["identifier", "sentence"], [(identifier, sentence)])


def request(session: Session, identifiers: Collection[str], now: datetime) -> None:
    """Add a job for each paper that has neither a summary nor a job."""
    missing = sorted(set(identifiers) - of(session, identifiers).keys())
    columns = ["identifier", "due_at", "failures"]
    bulk.insert(session, SummaryJobRow, columns, ((key, now, 0) for key in missing))


def without_forecast(session: Session, now: datetime, until: datetime) -> list[Forecast]:
    """Return the digests due in this time whose papers no job has yet been queued to predict."""

    def of_table(
        table: type[SubscriberRow | GroupRow], owner: int | None
    ) -> Sequence[tuple[int, datetime | None]]:
        has_one = exists().where(
            col(owner) == table.id, col(SummaryJobRow.digest_at) == table.due_at
        )
        coming = (col(table.due_at) > now, col(table.due_at) <= until)
        return session.exec(select(table.id, table.due_at).where(*coming, ~has_one)).all()

    return [
        *((one, None, at) for one, at in of_table(SubscriberRow, SummaryJobRow.subscriber_id)),
        *((None, one, at) for one, at in of_table(GroupRow, SummaryJobRow.group_id)),
    ]


def add_forecasts(session: Session, forecasts: Sequence[Forecast], now: datetime) -> None:
    columns = ["subscriber_id", "group_id", "digest_at", "due_at", "failures"]
    bulk.insert(session, SummaryJobRow, columns, ((*one, now, 0) for one in forecasts))


def next_jobs(session: Session, now: datetime, *, papers: bool) -> Sequence[int]:
    """Return the ids of the due papers or forecasts, or none while one of them is under way."""
    kind = _IS_PAPER if papers else ~_IS_PAPER
    if session.exec(select(exists().where(kind, ~due.idle(SummaryJobRow, now)))).one():
        return []
    return due.waiting(session, SummaryJobRow, now, kind)


def postpone_papers(session: Session, until: datetime) -> None:
    retry_at = col(SummaryJobRow.retry_at)
    sooner = or_(retry_at.is_(None), retry_at < until)
    session.exec(update(SummaryJobRow).where(_IS_PAPER, sooner).values(retry_at=until))


def drop_jobs(session: Session, now: datetime, due_before: datetime) -> None:
    """Delete the forecasts of past digests, and the jobs that have waited too long."""
    stale = (col(SummaryJobRow.digest_at) < now) | (col(SummaryJobRow.due_at) < due_before)
    session.exec(delete(SummaryJobRow).where(stale))
