"""Notes on saved papers. A note is its author's alone, until they show that very note."""

import unicodedata
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime

from sqlmodel import Session

from citewire.model.errors import InputError, NotFoundError
from citewire.service.collections import access
from citewire.service.collections.access import Right
from citewire.service.installation import Installation
from citewire.service.subscribers import zotero
from citewire.store import notes, saved, shares, subscribers
from citewire.store.tables.saved import NoteRow

LONGEST = 10_000


@dataclass(frozen=True, slots=True)
class Note:
    collection_id: int
    author_id: int
    text: str
    is_shown: bool
    written_at: datetime


def write(
    app: Installation,
    subscriber_id: int,
    collection_id: int,
    key: str,
    text: str,
    *,
    is_shown: bool = False,
) -> None:
    """Writes or replaces the subscriber's note on a paper. Without text, it deletes the note."""
    text = cleaned(text)
    with app.database.write() as session:
        subscribers.lock(session, subscriber_id)
        row = access.require(session, subscriber_id, collection_id, Right.ADD)
        had_note = notes.remove(session, subscriber_id, collection_id, key)
        if not (had_note or saved.holding(session, [collection_id], [key])):
            raise NotFoundError(f"That paper is not in “{row.name}”. Save it there first.")
        if text:
            session.add(
                NoteRow(
                    collection_id=collection_id,
                    subscriber_id=subscriber_id,
                    identifier=key,
                    text=text,
                    is_shown=is_shown,
                    written_at=app.clock.now(),
                )
            )
        zotero.send_soon(app, session, subscriber_id)


def cleaned(typed: str) -> str:
    """Returns the text as it is stored, or raises an error if it is too long for a note."""
    text = unicodedata.normalize("NFC", "\n".join(typed.splitlines())).strip()
    if len(text) > LONGEST:
        raise InputError(
            f"A note can have up to {LONGEST:,} characters, and this has {len(text):,}. Shorten it."
        )
    return text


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
    found = defaultdict(list)
    for row, key in rows:
        if row.subscriber_id == subscriber_id or (row.collection_id, row.subscriber_id) in present:
            found[key].append(
                Note(row.collection_id, row.subscriber_id, row.text, row.is_shown, row.written_at)
            )
    return dict(found)
