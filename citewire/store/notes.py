"""Queries on notes. Like saved papers, they name a paper by identifier, and so follow a merge."""

from collections.abc import Collection, Sequence

from sqlalchemy import ColumnElement
from sqlmodel import Session, col, delete, or_, select

from citewire.store.tables.catalog import IdentifierRow, PaperRow
from citewire.store.tables.saved import NoteRow


def by(session: Session, subscriber_id: int) -> Sequence[tuple[NoteRow, str]]:
    """Returns a subscriber's notes, the oldest first, each with its paper's key."""
    return _with_keys(session, col(NoteRow.subscriber_id) == subscriber_id)


def own_or_shown(
    session: Session,
    subscriber_id: int | None,
    collection_ids: Collection[int],
    keys: Collection[str] | None = None,
) -> Sequence[tuple[NoteRow, str]]:
    """Returns a subscriber's notes in these collections and the shown ones, as `by` does."""
    return _with_keys(
        session,
        col(NoteRow.collection_id).in_(collection_ids),
        or_(col(NoteRow.subscriber_id) == subscriber_id, col(NoteRow.is_shown)),
        *([] if keys is None else [col(PaperRow.key).in_(keys)]),
    )


def remove(session: Session, subscriber_id: int, collection_id: int, identifier: str) -> bool:
    """Deletes a note under any of its paper's identifiers. Returns whether there was one."""
    paper = select(IdentifierRow.paper_id).where(IdentifierRow.value == identifier)
    aliases = select(IdentifierRow.value).where(col(IdentifierRow.paper_id).in_(paper))
    removal = delete(NoteRow).where(
        col(NoteRow.subscriber_id) == subscriber_id,
        col(NoteRow.collection_id) == collection_id,
        col(NoteRow.identifier).in_(aliases),
    )
    return bool(session.exec(removal).rowcount)


def _with_keys(session: Session, *conditions: ColumnElement[bool]) -> Sequence[tuple[NoteRow, str]]:
    query = (
        select(NoteRow, PaperRow.key)
        .join(IdentifierRow, col(IdentifierRow.value) == NoteRow.identifier)
        .join(PaperRow)
        .where(*conditions)
        .order_by(col(NoteRow.written_at), col(NoteRow.subscriber_id), NoteRow.identifier)
    )
    return session.exec(query).all()
