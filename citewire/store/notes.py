"""Queries on notes. Like saved papers, they name a paper by identifier, and so follow a merge."""

from collections.abc import Collection, Sequence

from sqlalchemy import bindparam
from sqlmodel import Session, col, delete, func, or_, select

from citewire.store.tables.catalog import IdentifierRow, PaperRow
from citewire.store.tables.saved import CollectionRow, NoteRow

_WITH_KEYS = (
    select(NoteRow, func.coalesce(PaperRow.key, NoteRow.identifier))
    .outerjoin(IdentifierRow, col(IdentifierRow.value) == NoteRow.identifier)
    .outerjoin(PaperRow)
    .order_by(col(NoteRow.written_at), col(NoteRow.subscriber_id), NoteRow.identifier)
)
_OWN_OR_SHOWN = _WITH_KEYS.join(
    CollectionRow, col(CollectionRow.id) == NoteRow.collection_id
).where(
    col(NoteRow.collection_id).in_(bindparam("collections", expanding=True)),
    or_(col(NoteRow.subscriber_id) == bindparam("reader"), col(NoteRow.is_shown)),
    or_(col(CollectionRow.subscriber_id) == bindparam("reader"), col(PaperRow.vouched)),
)


def by(session: Session, subscriber_id: int) -> Sequence[tuple[NoteRow, str]]:
    """Returns a subscriber's notes, the oldest first, each with its paper's key."""
    return session.exec(_WITH_KEYS.where(NoteRow.subscriber_id == subscriber_id)).all()


def own_or_shown(
    session: Session,
    subscriber_id: int | None,
    collection_ids: Collection[int],
    keys: Collection[str] | None = None,
) -> Sequence[tuple[NoteRow, str]]:
    """Returns a subscriber's notes in these collections and the shown ones, as `by` does.

    Notes on a paper that only an upload describes are left out, except for the collection's owner.
    """
    query = _OWN_OR_SHOWN if keys is None else _OWN_OR_SHOWN.where(col(PaperRow.key).in_(keys))
    values = {"reader": subscriber_id, "collections": [*collection_ids]}
    return session.exec(query, params=values).all()


def texts(session: Session, subscriber_id: int, collection_ids: Collection[int]) -> Sequence[str]:
    """Returns the texts of a subscriber's notes in these collections, and of the shown ones."""
    query = select(NoteRow.text).where(col(NoteRow.collection_id).in_(collection_ids))
    theirs = or_(col(NoteRow.subscriber_id) == subscriber_id, col(NoteRow.is_shown))
    return session.exec(query.where(theirs)).all()


def remove(session: Session, subscriber_id: int, collection_id: int, identifier: str) -> str | None:
    """Deletes a note under any of its paper's identifiers, and returns the one that it had."""
    paper = select(IdentifierRow.paper_id).where(IdentifierRow.value == identifier)
    aliases = select(IdentifierRow.value).where(col(IdentifierRow.paper_id).in_(paper))
    removal = delete(NoteRow).where(
        col(NoteRow.subscriber_id) == subscriber_id,
        col(NoteRow.collection_id) == collection_id,
        or_(col(NoteRow.identifier) == identifier, col(NoteRow.identifier).in_(aliases)),
    )
    return min(session.exec(removal.returning(col(NoteRow.identifier))).scalars(), default=None)
