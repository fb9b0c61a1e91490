"""Mail that is owed, and mail that has left."""

from collections.abc import Sequence
from datetime import datetime

from sqlalchemy.orm import defer
from sqlmodel import Session, col, delete, func, select

from citewire.store.tables.subscribers import MessageRow


def get(session: Session, name: str) -> MessageRow | None:
    return session.exec(select(MessageRow).where(MessageRow.name == name)).first()


def unsent(session: Session) -> Sequence[MessageRow]:
    """Those that wait, and those that were refused for good, without their content."""
    query = select(MessageRow).where(col(MessageRow.sent_at).is_(None))
    light = query.options(defer(MessageRow.content))  # type: ignore[arg-type]
    return session.exec(light.order_by(col(MessageRow.id))).all()


def count_notices(session: Session, recipient: str, since: datetime) -> int:
    """The mail other than digests that an address has been sent lately."""
    notices = (MessageRow.recipient == recipient, ~col(MessageRow.name).startswith("digest-"))
    return session.exec(select(func.count()).where(*notices, MessageRow.created_at >= since)).one()


def cancel(session: Session, subscriber_id: int) -> None:
    theirs = col(MessageRow.subscriber_id) == subscriber_id
    session.exec(delete(MessageRow).where(theirs, col(MessageRow.due_at).is_not(None)))


def drop_all(session: Session, subscriber_id: int, address: str) -> set[str]:
    """Forget a subscriber's mail, and return every address at which they have had any."""
    earlier = select(MessageRow.recipient).where(MessageRow.subscriber_id == subscriber_id)
    recipients = {address, *session.exec(earlier)}
    notices = col(MessageRow.subscriber_id).is_(None) & col(MessageRow.recipient).in_(recipients)
    session.exec(
        delete(MessageRow).where(notices | (col(MessageRow.subscriber_id) == subscriber_id))
    )
    return recipients


def drop_finished(session: Session, before: datetime) -> None:
    finished = col(MessageRow.due_at).is_(None)
    session.exec(delete(MessageRow).where(finished, col(MessageRow.created_at) < before))
