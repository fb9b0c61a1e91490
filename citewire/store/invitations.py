"""Queries on the operator's invitations."""

from collections.abc import Sequence
from datetime import datetime

from sqlalchemy.dialects.postgresql import insert
from sqlmodel import Session, col, select

from citewire.store.tables.invitations import InvitationRow
from citewire.store.tables.subscribers import SubscriberRow


def add(session: Session, email: str, name: str, now: datetime) -> bool:
    """Stores an invitation. Returns False if the address has one, even from a concurrent import."""
    row = insert(InvitationRow).values(email=email, name=name, invited_at=now)
    added = row.on_conflict_do_nothing().returning(col(InvitationRow.email))
    return bool(session.exec(added).first())


def get(session: Session, email: str) -> InvitationRow | None:
    return session.get(InvitationRow, email)


def pending(session: Session, email: str) -> InvitationRow | None:
    """Returns the invitation of this address, unless it was accepted."""
    row = get(session, email)
    return row if row and row.subscriber_id is None else None


def accept(session: Session, subscriber: SubscriberRow) -> None:
    """Marks as accepted the invitation of an address that an account has just been given."""
    if row := pending(session, str(subscriber.email)):
        row.subscriber_id = subscriber.id
        subscriber.names = subscriber.names or ([row.name] if row.name else [])


def every(session: Session) -> Sequence[InvitationRow]:
    return session.exec(select(InvitationRow).order_by(InvitationRow.email)).all()


def of(session: Session, subscriber_id: int) -> Sequence[InvitationRow]:
    query = select(InvitationRow).where(InvitationRow.subscriber_id == subscriber_id)
    return session.exec(query.order_by(InvitationRow.email)).all()
