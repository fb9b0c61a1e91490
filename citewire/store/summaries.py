"""Queries on summaries, and on the jobs that lead to them."""

from collections.abc import Collection
from datetime import datetime, timedelta

from sqlalchemy.orm import aliased
from sqlmodel import Session, col, delete, or_, select, update

from citewire.store import bulk
from citewire.store.database import chunks
from citewire.store.tables.catalog import IdentifierRow
from citewire.store.tables.summaries import SummaryJobRow, SummaryRow

_GIVE_UP_AFTER = timedelta(days=7)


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


def postpone_papers(session: Session, until: datetime) -> None:
    retry_at = col(SummaryJobRow.retry_at)
    sooner = or_(retry_at.is_(None), retry_at < until)
    session.exec(update(SummaryJobRow).where(sooner).values(retry_at=until))


def drop_stale_jobs(session: Session, now: datetime) -> None:
    session.exec(delete(SummaryJobRow).where(col(SummaryJobRow.due_at) < now - _GIVE_UP_AFTER))
