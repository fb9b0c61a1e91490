"""Queries on the papers that subscribers have asked for, and on their lookups."""

from collections.abc import Sequence
from datetime import datetime

from sqlalchemy import ColumnElement
from sqlmodel import Session, col, delete, exists, or_, select

from citewire.store.tables.catalog import IdentifierRow, PaperRow
from citewire.store.tables.drafts import DraftLookupRow
from citewire.store.tables.paper_requests import PaperRequestRow
from citewire.store.tables.polling import LookupRow, Need

_HAS_PURPOSE = col(PaperRequestRow.collection_id).is_not(None)


def of(
    session: Session, subscriber_id: int, identifier: str | None = None
) -> Sequence[PaperRequestRow]:
    """Return a subscriber's requests, or those for one paper, the oldest first."""
    query = select(PaperRequestRow).where(PaperRequestRow.subscriber_id == subscriber_id)
    if identifier is not None:
        query = query.where(PaperRequestRow.identifier == identifier)
    return session.exec(query.order_by(col(PaperRequestRow.id))).all()


def ready(session: Session) -> Sequence[PaperRequestRow]:
    """Return the saves whose papers a source has described by now."""
    query = (
        select(PaperRequestRow)
        .join(IdentifierRow, col(IdentifierRow.value) == PaperRequestRow.identifier)
        .join(PaperRow)
        .where(PaperRow.vouched, _HAS_PURPOSE, col(PaperRequestRow.error).is_(None))
    )
    return session.exec(query.order_by(col(PaperRequestRow.id))).all()


def unknown(session: Session, asked_before: datetime) -> Sequence[str]:
    """Return the papers to be saved that a source did not know by that time."""
    wanted = select(PaperRequestRow.identifier).where(
        _HAS_PURPOSE, col(PaperRequestRow.error).is_(None)
    )
    query = select(LookupRow.identifier).where(
        LookupRow.need == Need.REQUESTED,
        LookupRow.since <= asked_before,
        col(LookupRow.due_at).is_(None),
        col(LookupRow.identifier).in_(wanted),
    )
    return session.exec(query.distinct()).all()


def open_lookups(session: Session, identifier: str) -> Sequence[LookupRow]:
    """Return the lookups of a requested paper that their sources have yet to answer."""
    query = select(LookupRow).where(_about(identifier), col(LookupRow.due_at).is_not(None))
    return session.exec(query.order_by(LookupRow.source)).all()


def forget_answers(session: Session, identifier: str) -> None:
    """Delete the answered lookups of a requested paper, so that they can be queued again."""
    session.exec(delete(LookupRow).where(_about(identifier), col(LookupRow.due_at).is_(None)))


def drop_old(session: Session, before: datetime, with_purpose_before: datetime) -> None:
    """Delete old requests, and their lookups. Saves have their own limit."""
    made = col(PaperRequestRow.requested_at)
    old = or_(made < with_purpose_before, (made < before) & ~_HAS_PURPOSE)
    session.exec(delete(PaperRequestRow).where(old))
    drop_unrequested_lookups(session)


def drop_unrequested_lookups(session: Session) -> None:
    """Delete the lookups that no request, no draft and no paper's title stands behind any more."""
    identifier, need = col(LookupRow.identifier), col(LookupRow.need)
    unrequested = (need == Need.REQUESTED) & identifier.not_in(select(PaperRequestRow.identifier))
    untitled = (need == Need.MATCH) & ~exists().where(col(IdentifierRow.value) == identifier)
    uncited = identifier.not_in(select(DraftLookupRow.identifier))
    session.exec(delete(LookupRow).where(or_(unrequested, untitled), uncited))


def _about(identifier: str) -> ColumnElement[bool]:
    return (col(LookupRow.need) == Need.REQUESTED) & (col(LookupRow.identifier) == identifier)
