"""Queries on subscribers' Zotero items, and on the saved papers that are sent to Zotero."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from sqlalchemy import CompoundSelect, union
from sqlmodel import Session, col, delete, func, or_, select, tuple_

from citewire.store import bulk
from citewire.store.database import chunks
from citewire.store.tables.catalog import IdentifierRow, PaperRow
from citewire.store.tables.saved import NoteRow, SavedRow
from citewire.store.tables.zotero import ZoteroItemRow, ZoteroLinkRow, ZoteroNoteRow, ZoteroSentRow


def link(session: Session, subscriber_id: int) -> ZoteroLinkRow | None:
    return session.get(ZoteroLinkRow, subscriber_id)


def linked(session: Session, subscriber_ids: Collection[int]) -> Sequence[int]:
    """Return those of the subscribers who have connected a library."""
    owner = col(ZoteroLinkRow.subscriber_id)
    return session.exec(select(owner).where(owner.in_(subscriber_ids))).all()


def versions(session: Session, subscriber_id: int) -> dict[str, int]:
    """Return the version of each item that has been read, by its key."""
    query = select(ZoteroItemRow.key, ZoteroItemRow.version)
    return dict(session.exec(query.where(ZoteroItemRow.subscriber_id == subscriber_id)).all())


def put_items(
    session: Session, subscriber_id: int, items: Iterable[tuple[str, int, str | None]]
) -> None:
    """Add or replace items, each given as its key, its version and its paper's identifier."""
    columns = ["subscriber_id", "key", "version", "identifier"]
    rows = ((subscriber_id, *item) for item in items)
    bulk.insert(session, ZoteroItemRow, columns, rows, overwrite=columns[2:])


def remove_items(session: Session, subscriber_id: int, keys: Collection[str]) -> None:
    owned = col(ZoteroItemRow.subscriber_id) == subscriber_id
    for chunk in chunks(list(keys)):
        session.exec(delete(ZoteroItemRow).where(owned, col(ZoteroItemRow.key).in_(chunk)))


def unsent(session: Session, subscriber_id: int, limit: int | None = None) -> list[str]:
    """Return the keys of saved papers that were neither sent to Zotero nor read from it.

    One that a colleague added counts only when the subscriber has a note on it. Uploads stay here.
    """
    handled: CompoundSelect[tuple[str | None]] = union(
        select(ZoteroSentRow.identifier).where(ZoteroSentRow.subscriber_id == subscriber_id),
        select(ZoteroItemRow.identifier).where(ZoteroItemRow.subscriber_id == subscriber_id),
    )
    papers = select(IdentifierRow.paper_id).where(col(IdentifierRow.value).in_(handled))
    noted = (
        select(NoteRow.collection_id, IdentifierRow.paper_id)
        .join(IdentifierRow, col(IdentifierRow.value) == NoteRow.identifier)
        .where(NoteRow.subscriber_id == subscriber_id)
    )
    theirs = or_(
        col(SavedRow.added_by) == subscriber_id,
        tuple_(col(SavedRow.collection_id), col(PaperRow.id)).in_(noted.correlate(None)),
    )
    query = (
        select(PaperRow.key)
        .join(IdentifierRow)
        .join(SavedRow, col(SavedRow.identifier) == IdentifierRow.value)
        .where(theirs, PaperRow.vouched)
        .where(col(PaperRow.id).not_in(papers.correlate(None)))
        .group_by(PaperRow.key)
        .order_by(func.min(SavedRow.saved_at), PaperRow.key)
    )
    return list(session.exec(query.limit(limit)))


def sent(session: Session, subscriber_id: int) -> dict[str, str | None]:
    """Return the papers that were sent, each with Zotero's reason if it refused."""
    query = select(ZoteroSentRow).where(ZoteroSentRow.subscriber_id == subscriber_id)
    return {r.identifier: r.refusal for r in session.exec(query.order_by(ZoteroSentRow.identifier))}


def record_sent(session: Session, subscriber_id: int, refusals: Mapping[str, str | None]) -> None:
    rows = ((subscriber_id, *outcome) for outcome in refusals.items())
    bulk.insert(session, ZoteroSentRow, ["subscriber_id", "identifier", "refusal"], rows)


def item_keys(session: Session, subscriber_id: int) -> dict[str, str]:
    """Return by the key of each paper that was read from Zotero the key of its item."""
    query = select(PaperRow.key, func.min(ZoteroItemRow.key)).join(IdentifierRow)
    query = query.join(ZoteroItemRow, col(ZoteroItemRow.identifier) == IdentifierRow.value)
    query = query.where(ZoteroItemRow.subscriber_id == subscriber_id)
    return dict(session.exec(query.group_by(PaperRow.key)).all())


def accepted(session: Session, subscriber_id: int) -> dict[str, str]:
    """Return by the key of each paper that Zotero accepted the id under which it was sent."""
    query = select(PaperRow.key, func.min(ZoteroSentRow.identifier)).join(IdentifierRow)
    query = query.join(ZoteroSentRow, col(ZoteroSentRow.identifier) == IdentifierRow.value)
    query = query.where(
        ZoteroSentRow.subscriber_id == subscriber_id, col(ZoteroSentRow.refusal).is_(None)
    )
    return dict(session.exec(query.group_by(PaperRow.key)).all())


def notes_sent(session: Session, subscriber_id: int) -> Sequence[ZoteroNoteRow]:
    query = select(ZoteroNoteRow).where(ZoteroNoteRow.subscriber_id == subscriber_id)
    return session.exec(query.order_by(ZoteroNoteRow.key)).all()


def record_notes(
    session: Session, subscriber_id: int, copies: Mapping[str, ZoteroNoteRow | None]
) -> None:
    """Store what is known of these copies, by key. None deletes what was known."""
    owned = col(ZoteroNoteRow.subscriber_id) == subscriber_id
    session.exec(delete(ZoteroNoteRow).where(owned, col(ZoteroNoteRow.key).in_(copies)))
    session.add_all(filter(None, copies.values()))


def forget_refusals(session: Session, subscriber_id: int) -> None:
    owned = col(ZoteroSentRow.subscriber_id) == subscriber_id
    session.exec(delete(ZoteroSentRow).where(owned, col(ZoteroSentRow.refusal).is_not(None)))
    for row in notes_sent(session, subscriber_id):
        if row.refusal:
            row.sha256, row.refusal = "refused", None  # No text has this hash.


def unlink(session: Session, subscriber_id: int) -> None:
    """Delete the link, its items and the record of what was sent."""
    for table in (ZoteroItemRow, ZoteroSentRow, ZoteroNoteRow, ZoteroLinkRow):
        session.exec(delete(table).where(col(table.subscriber_id) == subscriber_id))
