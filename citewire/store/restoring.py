"""The queries with which a restore compares a backup with the database that it replaces."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import ColumnElement
from sqlmodel import Session, col, delete, exists, select, update

from citewire.store import bulk, digests, outbox
from citewire.store.bulk import by_subscriber
from citewire.store.database import chunks
from citewire.store.tables.alerts import AlertRow, DeliveredRow
from citewire.store.tables.backups import ForgottenRow
from citewire.store.tables.chat import PostRow
from citewire.store.tables.sessions import SessionRow
from citewire.store.tables.subscribers import DigestPaperRow, DigestRow, MessageRow, SentPaperRow

_WAITING = col(MessageRow.due_at).is_not(None)
_DIGEST_WAITS = exists().where(
    _WAITING,
    outbox.of_kind("digest"),
    col(MessageRow.subscriber_id) == DigestRow.subscriber_id,
    col(MessageRow.created_at) == DigestRow.created_at,
)


class Unsent(NamedTuple):
    """The mail that has not arrived, and the posts that wait."""

    messages: set[str]
    """Their names."""
    posts: set[tuple[int, datetime]]
    """Their ids and times."""
    subscribers: set[int | None]
    """The ids of those whose digest still waits."""


def unsent(session: Session) -> Unsent:
    owners = select(MessageRow.subscriber_id).where(_WAITING, outbox.of_kind("digest"))
    return Unsent(
        {message.name for message in outbox.unsent(session)},
        {(post.id, post.created_at) for post in session.exec(select(PostRow))},
        set(session.exec(owners)),
    )


def drop_sent_since(session: Session, later: Unsent) -> None:
    """Deletes restored mail and posts that must not go out a second time.

    `later` is what was still unsent in the database that the backup replaced.
    """
    for names in chunks(unsent(session).messages - later.messages):
        session.exec(delete(MessageRow).where(col(MessageRow.name).in_(names)))
    for post in session.exec(select(PostRow)).all():
        if (post.id, post.created_at) not in later.posts:
            session.delete(post)


def papers_sent(session: Session, since: datetime) -> dict[int, list[str]]:
    """Returns by subscriber id the papers mailed since a time, and those of deleted digests."""
    recent = select(DigestRow.subscriber_id, DigestPaperRow.identifier).join(DigestPaperRow)
    recent = recent.where(*_has_left(since), DigestPaperRow.sent)
    earlier = select(SentPaperRow.subscriber_id, SentPaperRow.identifier)
    return by_subscriber(session.execute(recent.union_all(earlier)))


def hits_sent(session: Session, since: datetime) -> dict[int, list[tuple[str, str | None]]]:
    """Returns by subscriber id the hits mailed since a time, each with its alert's query.

    The alert's id would not do: an older backup's follows get other ids when they are migrated.
    """
    queries = dict(session.exec(select(AlertRow.id, AlertRow.query)).all())
    if session.exec(select(DigestRow.id).where(DigestRow.created_at < since).limit(1)).first():
        sent = _hits_in_digests(session, *_has_left(since))
    else:  # The age limit may have deleted later digests too, so the whole record is needed.
        waiting = set(_hits_in_digests(session, _DIGEST_WAITS))
        every = select(DeliveredRow.subscriber_id, DeliveredRow.identifier, DeliveredRow.alert_id)
        sent = (hit for hit in session.exec(every) if hit not in waiting)
    return by_subscriber((number, (paper, queries.get(alert))) for number, paper, alert in sent)


def _hits_in_digests(
    session: Session, *conditions: ColumnElement[bool]
) -> Iterator[tuple[int, str, int]]:
    """Yields the ids of the subscriber, the paper and the alert."""
    for row in session.exec(select(DigestRow).where(*conditions).execution_options(yield_per=500)):
        if number := row.subscriber_id:
            yield from ((number, key, one.id) for one in digests.hit_ids(row) for key in one.papers)


def _has_left(since: datetime) -> list[ColumnElement[bool]]:
    return [col(DigestRow.created_at) >= since, ~_DIGEST_WAITS]


def end_sessions(session: Session) -> None:
    session.exec(update(SessionRow).values(ended=True))


def set_forgotten(session: Session, hashes: Iterable[str]) -> None:
    session.exec(delete(ForgottenRow))
    bulk.insert(session, ForgottenRow, ["sha256"], zip(sorted(hashes)))
