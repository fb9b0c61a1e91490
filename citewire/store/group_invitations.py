"""Invitations to groups."""

from collections.abc import Sequence
from datetime import datetime

from sqlmodel import Session, col, delete, or_, select

from citewire.store.tables.groups import GroupInvitationRow, GroupRow, InvitationState
from citewire.store.tables.subscribers import MessageRow, SubscriberRow


def of_group(
    session: Session, group_id: int, since: datetime | None = None
) -> dict[str, GroupInvitationRow]:
    """Returns by address the latest, even if it has ended. Those before `since` are left out."""
    query = select(GroupInvitationRow).where(GroupInvitationRow.group_id == group_id)
    if since:
        query = query.where(GroupInvitationRow.invited_at > since)
    return {row.email: row for row in session.exec(query.order_by(col(GroupInvitationRow.id)))}


def open_to(
    session: Session, email: str, since: datetime
) -> Sequence[tuple[GroupInvitationRow, GroupRow, SubscriberRow]]:
    """Returns those made since a time that await an answer, each with its group and its sender."""
    query = select(GroupInvitationRow, GroupRow, SubscriberRow).select_from(GroupInvitationRow)
    query = query.join(GroupRow).join(SubscriberRow)
    query = query.where(
        GroupInvitationRow.email == email,
        GroupInvitationRow.state == InvitationState.OPEN,
        GroupInvitationRow.invited_at > since,
    )
    return session.exec(query.order_by(col(GroupInvitationRow.id))).all()


def involving(
    session: Session, subscriber: SubscriberRow
) -> Sequence[tuple[GroupInvitationRow, str]]:
    """Returns those that a subscriber sent or got, each with its group's name if that is left."""
    query = select(GroupInvitationRow, GroupRow.name).outerjoin(GroupRow)
    sent = col(GroupInvitationRow.subscriber_id) == subscriber.id
    theirs = or_(sent, col(GroupInvitationRow.email) == str(subscriber.email))
    return session.exec(query.where(theirs).order_by(col(GroupInvitationRow.id))).all()


def drop_of(session: Session, subscriber: SubscriberRow) -> None:
    """Deletes those that a subscriber sent or got, and the mail, which names both people."""
    for row, _ in involving(session, subscriber):
        session.delete(row)
        session.exec(delete(MessageRow).where(col(MessageRow.id) == row.message_id))


def drop_old(session: Session, before: datetime) -> None:
    session.exec(delete(GroupInvitationRow).where(col(GroupInvitationRow.invited_at) < before))
