"""Keeps a copy of each of a subscriber's notes in Zotero, under the item of its paper.

Every write names the version that Citewire wrote last, so Zotero refuses to overwrite an edit that
was made there. A deleted note's copy is moved to Zotero's trash.
"""

import hashlib
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from sqlmodel import Session

from citewire.formats.zotero import key_for, note_item, trashed_item
from citewire.service.installation import Installation
from citewire.sources.zotero import BATCH, CHANGED, MISSING, Access, Failure
from citewire.store import notes, subscribers, zotero
from citewire.store.tables.zotero import ZoteroLinkRow, ZoteroNoteRow

_EDITED_THERE = (
    "It was changed in Zotero, so Citewire has left it as it is there. To have it replaced, delete "
    "it there, empty Zotero's trash, and press “Save and sync now”."
)


class _Copy(NamedTuple):
    parent: str
    text: str


@dataclass(frozen=True, slots=True)
class Change:
    key: str
    version: int
    """Of Citewire's last write, or 0 for a new note."""
    copy: _Copy | None
    """What Zotero is to have, or None if the note is deleted."""

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.copy.text.encode()).hexdigest() if self.copy else ""

    def item(self) -> object:
        if self.copy:
            return note_item(self.key, self.version, *self.copy)
        return trashed_item(self.key, self.version)


Outcomes = Mapping[str, ZoteroNoteRow | None]
"""By key, what is now known of a copy. None forgets it."""


def pending(session: Session, link: ZoteroLinkRow) -> list[Change]:
    """Returns as many of the changes that Zotero lacks as one request takes."""
    if not link.takes_notes:
        return []
    wanted = _copies(session, link.subscriber_id)
    sent = {row.key: row for row in zotero.notes_sent(session, link.subscriber_id)}
    changes = (
        Change(key, sent[key].version if key in sent else 0, wanted.get(key))
        for key in sorted(wanted.keys() | sent.keys())
    )
    return [c for c in changes if c.key not in sent or sent[c.key].sha256 != c.sha256][:BATCH]


def send(app: Installation, link: ZoteroLinkRow, access: Access, changes: list[Change]) -> Outcomes:
    """Writes the changes. One that failed for the moment has no outcome, and is sent again."""
    never_there = {one.key: None for one in changes if not (one.copy or one.version)}
    changes = [one for one in changes if one.key not in never_there]
    items = [one.item() for one in changes]
    version, failures = app.clients.zotero.write(access, items) if items else (0, {})
    return never_there | {
        change.key: _outcome(link.subscriber_id, change, version, failures.get(place))
        for place, change in enumerate(changes)
        if place not in failures or not failures[place].is_temporary
    }


def _outcome(
    owner: int, change: Change, version: int, failure: Failure | None
) -> ZoteroNoteRow | None:
    row = ZoteroNoteRow(subscriber_id=owner, key=change.key, version=version, sha256=change.sha256)
    # A new note that Zotero has already is ours: the reply was lost, or the link was made anew.
    if not failure or (failure.code == CHANGED and not change.version):
        return row
    if failure.code == MISSING and change.version:
        return None
    row.version = change.version
    if change.copy:
        row.refusal = _EDITED_THERE if failure.code == CHANGED else str(failure)
    return row


def _copies(session: Session, subscriber_id: int) -> dict[str, _Copy]:
    """Returns by key a copy of each note whose paper is in the library."""
    if not (written := notes.by(session, subscriber_id)):
        return {}
    [author] = subscribers.with_ids(session, [subscriber_id])
    sent = zotero.accepted(session, subscriber_id)
    parents = zotero.item_keys(session, subscriber_id) | {k: key_for(sent[k]) for k in sent}
    texts = defaultdict(list)
    for row, paper in written:
        if parent := parents.get(paper):
            key = key_for(f"{author.permanent_id} {row.collection_id} {parent}")
            texts[key, parent].append(row.text)
    return {key: _Copy(parent, "\n\n".join(some)) for (key, parent), some in texts.items()}
