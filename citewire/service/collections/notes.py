"""Notes on saved papers. A note is its author's alone, until they show that very note.

It stays until its author deletes it or its collection goes, so that neither a paper's removal nor
the end of a share destroys what someone wrote.
"""

import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from datetime import datetime

from sqlmodel import Session

from citewire.model.errors import InputError, NotFoundError
from citewire.model.paper import Paper
from citewire.model.text import without_controls
from citewire.service.collections import access
from citewire.service.collections.access import Access, Right
from citewire.service.installation import Installation
from citewire.service.privacy import public_key, public_papers
from citewire.service.subscribers import zotero
from citewire.service.subscribers.display_names import display_names
from citewire.store import catalog, decisions, notes, saved, shares, subscribers
from citewire.store.tables.saved import NoteRow

LONGEST = 10_000


@dataclass(frozen=True, slots=True)
class Note:
    collection_id: int
    author_id: int
    text: str
    is_shown: bool
    written_at: datetime
    author: str | None = None
    """The author's name, or None for the reader's own note."""

    @property
    def signed_text(self) -> str:
        return f"{self.author}: {self.text}" if self.author else self.text


@dataclass(frozen=True, slots=True)
class OwnNote:
    """A note, as its author sees it among all of theirs."""

    note: Note
    key: str
    paper: Paper | None
    """None if they may no longer see the paper."""
    collection: str | None
    """The collection's name, or None if it is no longer shared with them."""
    is_saved: bool


def write(
    app: Installation,
    subscriber_id: int,
    collection_id: int,
    key: str,
    text: str,
    *,
    is_shown: bool = False,
) -> tuple[Paper, Note]:
    """Writes the subscriber's note on a paper of a collection, or replaces it."""
    with app.database.write() as session:
        subscribers.lock(session, subscriber_id)
        access.require(session, subscriber_id, collection_id, Right.ADD)
        if not (text := cleaned(text)):
            raise InputError("The note is empty. Write something, or delete it.")
        paper = subject(session, subscriber_id, collection_id, key)
        # An edit keeps the note's identifier, by which a restore knows that it was not deleted.
        earlier = notes.remove(session, subscriber_id, collection_id, paper.id)
        session.add(
            row := NoteRow(
                collection_id=collection_id,
                subscriber_id=subscriber_id,
                identifier=earlier or paper.id,
                text=text,
                is_shown=is_shown,
                written_at=app.clock.now(),
            )
        )
        zotero.send_soon(app, session, subscriber_id)
    return paper, _note(row)


def delete(app: Installation, subscriber_id: int, collection_id: int, key: str) -> None:
    """Deletes the subscriber's note. They may do so even when their share has ended."""
    with app.database.write() as session:
        if all(row.collection_id != collection_id for row, _ in notes.by(session, subscriber_id)):
            access.require(session, subscriber_id, collection_id, Right.READ)
        notes.remove(session, subscriber_id, collection_id, _key(session, key))
        zotero.send_soon(app, session, subscriber_id)
    app.database.erase_traces()


def cleaned(typed: str) -> str:
    """Returns the text as it is stored, or raises an error if it is too long for a note."""
    lines = (without_controls(line).rstrip() for line in typed.splitlines())
    text = unicodedata.normalize("NFC", "\n".join(lines)).strip()
    if len(text) > LONGEST:
        raise InputError(
            f"A note can have up to {LONGEST:,} characters, and this has {len(text):,}. Shorten it."
        )
    return text


def subject(session: Session, subscriber_id: int, collection_id: int, key: str) -> Paper:
    """Returns the paper, if it is in the collection or the subscriber has a note on it there."""
    found, key = access.to(session, subscriber_id, collection_id), _key(session, key)
    paper = catalog.papers(session, _visible(session, [found], [key])).get(key)
    if paper and (
        saved.holding(session, [collection_id], [key])
        or own(readable(session, subscriber_id, [collection_id], [paper.id]).get(paper.id, ()))
    ):
        return paper
    raise NotFoundError(f"That paper is not in “{found.row.name}”. Save it there first.")


def own(found: Iterable[Note]) -> Note | None:
    """Returns the reader's own among the notes on one paper in one collection.

    A merge of papers can leave them several. They are joined, and count as shown only if all are.
    """
    if not (theirs := [note for note in found if note.author is None]):
        return None
    text = "\n\n".join(note.text for note in theirs)
    return replace(theirs[-1], text=text, is_shown=all(note.is_shown for note in theirs))


def readable(
    session: Session,
    subscriber_id: int | None,
    collection_ids: Collection[int],
    keys: Collection[str] | None = None,
) -> dict[str, list[Note]]:
    """Returns by paper the notes that a reader of these collections may read, the oldest first.

    They are the reader's own, and those shown by people who can still open the collection.
    """
    rows = notes.own_or_shown(session, subscriber_id, collection_ids, keys)
    with_others = {row.collection_id for row, _ in rows if row.subscriber_id != subscriber_id}
    grants = shares.grants_on(session, with_others) if with_others else []
    present = {(grant.collection.id, grant.subscriber_id) for grant in grants}
    kept = [
        (row, key)
        for row, key in rows
        if row.subscriber_id == subscriber_id or (row.collection_id, row.subscriber_id) in present
    ]
    others = {row.subscriber_id for row, _ in kept} - {subscriber_id}
    names = display_names(subscribers.with_ids(session, others)) if others else {}
    found = defaultdict(list)
    for row, key in kept:
        found[key].append(_note(row, names.get(row.subscriber_id)))
    return dict(found)


def on_saved(
    session: Session,
    subscriber_id: int,
    collection_ids: Collection[int],
    keys: Collection[str] | None = None,
) -> dict[str, list[Note]]:
    """Returns what `readable` does, without the notes whose paper has left their collection."""
    found = readable(session, subscriber_id, collection_ids, keys) if collection_ids else {}
    holding = saved.holding(session, collection_ids, found) if found else {}
    still_there = {
        key: [note for note in found[key] if note.collection_id in places]
        for key, places in holding.items()
    }
    return {key: some for key, some in still_there.items() if some}


def for_export(
    app: Installation, subscriber_id: int, collection_ids: Collection[int]
) -> dict[str, list[str]]:
    """Returns by paper the texts of what `on_saved` does. A colleague's starts with their name."""
    with app.database.read() as session:
        found = on_saved(session, subscriber_id, collection_ids)
    return {key: [note.signed_text for note in some] for key, some in found.items()}


def written_by(session: Session, subscriber_id: int) -> list[OwnNote]:
    """Returns all of a subscriber's notes, the oldest first."""
    found = [(key, _note(row)) for row, key in notes.by(session, subscriber_id)]
    keys, theirs = {key for key, _ in found}, access.every(session, subscriber_id)
    papers = catalog.papers(session, _visible(session, theirs.values(), keys))
    holding = saved.holding(session, theirs, papers)
    names = {number: one.row.name for number, one in theirs.items()}
    return [
        OwnNote(
            note,
            key,
            papers.get(key),
            names.get(note.collection_id),
            note.collection_id in holding.get(key, ()),
        )
        for key, note in found
    ]


def _visible(session: Session, among: Iterable[Access], keys: Collection[str]) -> set[str]:
    """Returns the public papers, and the uploads that one of the reader's own collections has.

    A note outlasts its upload, whose identifier may then name someone else's.
    """
    public = public_papers(session, keys)
    uploads = set(keys) - public
    own = (one.row.id for one in among if one.is_own and uploads)
    return public.union(*(decisions.on_papers(session, number, uploads) for number in own))


def _key(session: Session, typed: str) -> str:
    """Returns the key of a public paper in any spelling. An upload is named by its very key."""
    return public_key(session, typed) or typed


def _note(row: NoteRow, author: str | None = None) -> Note:
    return Note(
        row.collection_id, row.subscriber_id, row.text, row.is_shown, row.written_at, author
    )
