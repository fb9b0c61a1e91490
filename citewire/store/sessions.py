"""Queries on sign-in sessions. A `subscriber_id` of None stands for the operator."""

from collections.abc import Sequence
from datetime import datetime

from sqlalchemy.dialects.postgresql import insert
from sqlmodel import Session, col, delete, select, update

from citewire.store.tables.sessions import SessionRow


def add(session: Session, session_id: str, subscriber_id: int | None, now: datetime) -> bool:
    """Starts a session. Returns False if this id has had one, even in a concurrent request."""
    row = insert(SessionRow).values(
        id=session_id, subscriber_id=subscriber_id, started_at=now, ended=False
    )
    return bool(session.exec(row.on_conflict_do_nothing().returning(col(SessionRow.id))).first())


def of(session: Session, subscriber_id: int) -> Sequence[SessionRow]:
    """Returns a subscriber's sessions, ended or not, the oldest first."""
    query = select(SessionRow).where(SessionRow.subscriber_id == subscriber_id)
    return session.exec(query.order_by(col(SessionRow.started_at))).all()


def end(session: Session, session_id: str) -> None:
    session.exec(update(SessionRow).where(col(SessionRow.id) == session_id).values(ended=True))


def end_all(session: Session, subscriber_id: int | None) -> None:
    owned = col(SessionRow.subscriber_id) == subscriber_id
    session.exec(update(SessionRow).where(owned).values(ended=True))


def drop_started_before(session: Session, before: datetime) -> None:
    session.exec(delete(SessionRow).where(col(SessionRow.started_at) < before))
