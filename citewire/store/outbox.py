"""The outbox: messages that are waiting, and those that were sent or given up."""

from collections.abc import Collection, Iterator, Sequence
from datetime import datetime, timedelta
from email.message import EmailMessage

from sqlalchemy import ColumnElement
from sqlalchemy.orm import defer
from sqlmodel import Session, col, delete, exists, func, or_, select
from sqlmodel.sql.expression import SelectOfScalar

from citewire.store import due
from citewire.store.database import chunks
from citewire.store.tables.subscribers import MessageRow, SubscriberRow

_NEIGHBOURS = 100
_MOST_QUOTED = 50
_BULK = ("digest", "invitation", "welcome", "group", "shared")
"""The kinds that go to many people at once. Nobody waits for them, as for a sign-in link."""


def add(
    session: Session,
    message: EmailMessage,
    now: datetime,
    subscriber_id: int | None = None,
    draft_id: int | None = None,
) -> int:
    """Store a message in the transaction that causes it, and return its id. It is sent later."""
    row = MessageRow(
        name=message["Message-ID"].strip("<>").partition("@")[0],
        subscriber_id=subscriber_id,
        draft_id=draft_id,
        recipient=str(message["To"]),
        subject=str(message["Subject"]),
        content=message.as_bytes(),
        created_at=now,
        due_at=now,
    )
    session.add(row)
    session.flush()
    return row.id


def of_kind(kind: str) -> ColumnElement[bool]:
    return col(MessageRow.name).startswith(f"{kind}-")


def is_digest(name: str) -> bool:
    return name.startswith("digest-")


def of_bulk_kind() -> ColumnElement[bool]:
    return or_(*map(of_kind, _BULK))


def is_bulk(name: str) -> bool:
    return name.partition("-")[0] in _BULK


def names_if_due(session: Session, ids: Collection[int], now: datetime) -> dict[int, str]:
    """Return the names of the due messages by id. Those that failed least often come first."""
    query = select(MessageRow.failures, MessageRow.id, MessageRow.name).where(
        due.owed(MessageRow, now)
    )
    batches = (session.exec(query.where(col(MessageRow.id).in_(some))) for some in chunks(ids))
    rows = sorted(row for batch in batches for row in batch)
    return {message_id: name for _, message_id, name in rows}


def name_if_owed(session: Session, message_id: int, now: datetime) -> str | None:
    query = select(MessageRow.name).where(MessageRow.id == message_id, due.owed(MessageRow, now))
    return session.exec(query).first()


def held_up(session: Session, fault: str) -> Sequence[MessageRow]:
    """Return the messages to try again once this fault of the installation is mended.

    Those are all that wait, and those given up for this fault or for one that hit many at once.
    """
    waiting = col(MessageRow.due_at).is_not(None) & col(MessageRow.leased_until).is_(None)
    widespread = col(MessageRow.widespread) & col(MessageRow.fault).is_not(None)
    ours = ((col(MessageRow.fault) == fault) | widespread) & col(MessageRow.due_at).is_(None)
    given_up = ours & (col(MessageRow.fault) != "complaint") & _is_wanted()
    return session.exec(select(MessageRow).outerjoin(SubscriberRow).where(waiting | given_up)).all()


def is_any_queued(session: Session, now: datetime) -> bool:
    """Return whether a task that sends bulk mail is queued or running."""
    queued = (due.owed(MessageRow, now), col(MessageRow.queued_until) > now, of_bulk_kind())
    return session.exec(select(exists().where(*queued))).one()


def get(session: Session, name: str) -> MessageRow | None:
    return session.exec(select(MessageRow).where(MessageRow.name == name)).first()


def digests_titled(session: Session, start: str) -> Iterator[MessageRow]:
    """Yield the digests whose subject has this start, sent or not. They are loaded one by one."""
    titled = col(MessageRow.subject).startswith(start, autoescape=True)
    for message_id in session.exec(select(MessageRow.id).where(of_kind("digest"), titled)).all():
        if message := session.get(MessageRow, message_id):
            yield message


def unsent(session: Session) -> Sequence[MessageRow]:
    """Return the messages that are waiting or were given up, without their content."""
    return session.exec(_without_content(_not_arrived()).order_by(col(MessageRow.id))).all()


def failed(session: Session, since: datetime) -> Sequence[MessageRow]:
    """Return the failed messages that still wait or are recent, unless their subscriber left."""
    current = col(MessageRow.due_at).is_not(None) | (col(MessageRow.created_at) >= since)
    query = _without_content(col(MessageRow.error).is_not(None), current, _is_wanted())
    return session.exec(query.outerjoin(SubscriberRow).order_by(col(MessageRow.id))).all()


def errors_by_recipient(session: Session, kind: str) -> dict[str, str | None]:
    """Return why the messages of this kind that have failed have not arrived."""
    query = select(MessageRow.recipient, MessageRow.error)
    return dict(session.exec(query.where(of_kind(kind), col(MessageRow.error).is_not(None))).all())


def undelivered_digests(session: Session, subscriber_id: int) -> Sequence[MessageRow]:
    owned = (col(MessageRow.subscriber_id) == subscriber_id, of_kind("digest"))
    no_complaint = col(MessageRow.fault).is_distinct_from("complaint")
    return session.exec(_without_content(*owned, _not_arrived(), no_complaint)).all()


def failure_onsets(session: Session, recipients: Collection[str]) -> list[datetime]:
    """Return, for each address whose latest digests have all failed, when the first was made."""
    onsets: dict[str, datetime] = {}
    query = select(MessageRow.recipient, MessageRow.created_at, MessageRow.failing_since)
    query = query.where(of_kind("digest")).order_by(col(MessageRow.id))
    for some in chunks(recipients):
        for to, created_at, failed in session.exec(
            query.where(col(MessageRow.recipient).in_(some))
        ):
            if failed:
                onsets.setdefault(to, created_at)
            else:
                onsets.pop(to, None)
    return list(onsets.values())


def digests_near(session: Session, digest: MessageRow, within: timedelta) -> list[MessageRow]:
    """Return up to a hundred digests before this one, and as many after it."""
    number, created_at = col(MessageRow.id), col(MessageRow.created_at)
    query = _without_content(
        of_kind("digest"),
        created_at.between(digest.created_at - within, digest.created_at + within),
    ).limit(_NEIGHBOURS)
    before = session.exec(query.where(number < digest.id).order_by(number.desc())).all()
    return [*before, *session.exec(query.where(number > digest.id).order_by(number))]


def any_digest_sent_since_failure(session: Session, message: MessageRow) -> bool:
    """Return whether a digest to another address was accepted after this one began to fail."""
    sent_at, start = col(MessageRow.sent_at), message.failing_since
    later = (sent_at > start) | ((sent_at == start) & (col(MessageRow.id) > message.id))
    other = (of_kind("digest"), col(MessageRow.recipient) != message.recipient)
    return session.exec(select(exists().where(*other, later, ~_not_arrived()))).one()


def any_widespread(session: Session, fault: str) -> bool:
    """Return whether a message is waiting because this fault hit many."""
    waiting = (col(MessageRow.due_at).is_not(None), col(MessageRow.fault) == fault)
    return session.exec(select(exists().where(*waiting, col(MessageRow.widespread)))).one()


def has_active_subscriber(session: Session, message: MessageRow) -> bool:
    subscriber = message.subscriber_id and session.get(SubscriberRow, message.subscriber_id)
    return bool(subscriber and not subscriber.unsubscribed_at)


def quoted(session: Session, names: Sequence[str], server_ids: Sequence[str]) -> MessageRow | None:
    """Return the sent message that a bounce quotes, by our name for it or the mail server's id."""
    named = col(MessageRow.name).in_(names[:_MOST_QUOTED])
    renamed = col(MessageRow.server_id).in_(server_ids[:_MOST_QUOTED])
    sent = col(MessageRow.sent_at).is_not(None) | col(MessageRow.leased_until).is_not(None)
    query = _without_content(named | renamed, sent).order_by(col(MessageRow.name))
    return session.exec(query.with_for_update()).first()


def count_notices(
    session: Session, recipient: str, since: datetime, kinds: Collection[str] = ()
) -> int:
    """Count the recent messages to an address: of these kinds, or of any but digests."""
    wanted = or_(*map(of_kind, kinds)) if kinds else ~of_kind("digest")
    notices = (MessageRow.recipient == recipient, wanted)
    return session.exec(select(func.count()).where(*notices, MessageRow.created_at >= since)).one()


def cancel(session: Session, subscriber_id: int) -> None:
    owned = col(MessageRow.subscriber_id) == subscriber_id
    session.exec(delete(MessageRow).where(owned, col(MessageRow.due_at).is_not(None)))


def drop_all(session: Session, subscriber_id: int, address: str) -> set[str]:
    """Delete a subscriber's messages, and return every address that they were sent to."""
    earlier = select(MessageRow.recipient).where(MessageRow.subscriber_id == subscriber_id)
    recipients = {address, *session.exec(earlier.where(of_kind("digest") | of_kind("moved")))}
    notices = col(MessageRow.subscriber_id).is_(None) & col(MessageRow.recipient).in_(recipients)
    session.exec(
        delete(MessageRow).where(notices | (col(MessageRow.subscriber_id) == subscriber_id))
    )
    return recipients


def drop_kind(session: Session, kind: str, recipient: str) -> None:
    session.exec(delete(MessageRow).where(of_kind(kind), col(MessageRow.recipient) == recipient))


def drop_finished(session: Session, before: datetime) -> None:
    finished = col(MessageRow.due_at).is_(None)
    session.exec(delete(MessageRow).where(finished, col(MessageRow.created_at) < before))


def _not_arrived() -> ColumnElement[bool]:
    return col(MessageRow.sent_at).is_(None) | col(MessageRow.fault).is_not(None)


def _is_wanted() -> ColumnElement[bool]:
    return col(SubscriberRow.unsubscribed_at).is_(None)


def _without_content(*conditions: ColumnElement[bool]) -> SelectOfScalar[MessageRow]:
    query = select(MessageRow).where(*conditions)
    return query.options(defer(MessageRow.content))  # type: ignore[arg-type]
