"""Connecting a subscriber's Zotero library, and choosing what is read from it and sent to it."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from datetime import datetime, timedelta
from typing import Any

from sqlmodel import Session

from citewire.model.errors import InputError
from citewire.model.zotero import Choices, Collection
from citewire.service import zotero_keys
from citewire.service.catalog import uploads
from citewire.service.encryption import encrypt
from citewire.service.installation import Installation
from citewire.service.polling import plan
from citewire.service.rate_limits import SourcePausedError
from citewire.store import catalog, libraries, subscribers, watches, zotero
from citewire.store.tables.polling import WatchKind, WatchRow
from citewire.store.tables.zotero import ZoteroLinkRow

_KEY = re.compile(r"[A-Za-z0-9]{16,64}")
_GROUP = re.compile(r"(?:(?:https?://)?(?:www\.)?zotero\.org/groups/)?([0-9]{1,12})(?:[/?#].*)?")
_BEFORE_SENDING = timedelta(seconds=20)
"""Time to undo a save, since Citewire never deletes an item in Zotero."""


@dataclass(frozen=True, slots=True)
class Connection:
    """What a subscriber sees of their link. It does not hold the key."""

    library: str
    can_write: bool
    choices: Choices
    collections: tuple[Collection, ...]
    papers: int
    checked_at: datetime | None
    syncing: bool
    has_lost_collection: bool
    error: str | None
    refused: list[tuple[str, str]]
    """The title of each saved paper that Zotero refused, and its reason."""
    refused_notes: Counter[str]
    """How many notes Zotero refused for each reason."""


def connect(app: Installation, subscriber_id: int, key: str, group: str = "") -> None:
    """Check a key with Zotero and store it. A new key for the same library keeps the choices."""
    if not _KEY.fullmatch(key := key.strip()):
        raise InputError("That is not a Zotero key. Paste the 24 letters and digits that it shows.")
    number = _GROUP.fullmatch(group.strip())
    if group.strip() and not number:
        raise InputError("Give the group's number, or the address of its page on zotero.org.")
    collections = None
    with zotero_keys.trying(app, has_worked=False):
        access, can_write = app.clients.zotero.access(key, number[1] if number else None)
        with suppress(SourcePausedError):  # The first sync reads them.
            collections = app.clients.zotero.collections(access)
    with app.database.write() as session:
        subscriber = subscribers.lock(session, subscriber_id)
        choices = Choices()
        if (old := zotero.link(session, subscriber_id)) and old.library == access.library:
            choices = old.choices if can_write else replace(old.choices, save_to=None)
            collections = old.collections if collections is None else collections
        elif old:
            _unlink(session, subscriber_id)
        link = ZoteroLinkRow(
            subscriber_id=subscriber_id,
            encrypted_key=encrypt(app, key),
            library=access.library,
            can_write=can_write,
            choices=choices,
            collections=collections or (),
        )
        _sync_soon(app, session, session.merge(link))
    plan.plan(app, subscriber)


def choose(app: Installation, subscriber_id: int, choices: Choices) -> None:
    """Store the choices and sync at once. Papers that Zotero refused are tried again."""
    with app.database.write() as session:
        subscribers.lock(session, subscriber_id)
        if not (link := zotero.link(session, subscriber_id)):
            raise InputError("Zotero is not connected. Enter a key first.")
        if {*choices.collections, choices.save_to} - {None, *(c.key for c in link.collections)}:
            raise InputError("Your library has no such collection. Reload the page.")
        if choices.save_to and not link.can_write:
            raise InputError("This key may not write to the library. Enter one that may.")
        link.choices = choices
        _sync_soon(app, session, link)


def send_soon(app: Installation, session: Session, subscriber_id: int) -> None:
    """Bring the next sync forward, if it will send the subscriber's saved papers and notes."""
    if watch := _sending_watch(session, subscriber_id):
        soon = app.clock.now() + _BEFORE_SENDING
        watch.due_at = min(watch.due_at or soon, soon)


def will_send(app: Installation, subscriber_id: int, paper_id: str) -> bool:
    """Return whether this saved paper is about to be sent to Zotero."""
    with app.database.read() as session:
        watch = _sending_watch(session, subscriber_id)
        return bool(watch and not watch.error) and paper_id in zotero.unsent(session, subscriber_id)


def disconnect(app: Installation, subscriber_id: int) -> None:
    """Delete the key and the items that were read. Nothing changes in Zotero."""
    with app.database.write() as session:
        subscriber = subscribers.lock(session, subscriber_id)
        _unlink(session, subscriber_id)
    plan.plan(app, subscriber)


def connection(app: Installation, subscriber_id: int) -> Connection | None:
    with app.database.read() as session:
        if not (link := zotero.link(session, subscriber_id)):
            return None
        watch = watches.find(session, WatchKind.ZOTERO, str(subscriber_id))
        refusals = {key: why for key, why in zotero.sent(session, subscriber_id).items() if why}
        refused = catalog.papers(session, refusals)
        return Connection(
            link.library,
            link.can_write,
            link.choices,
            link.collections,
            papers=len(libraries.from_zotero(session, subscriber_id)),
            checked_at=watch.polled_at if watch else None,
            syncing=link.version is None,
            has_lost_collection=link.choices.has_lost_one(link.collections),
            error=link.error or (watch.error if watch else None),
            refused=[(paper.title, refusals[key]) for key, paper in refused.items()],
            refused_notes=Counter(
                row.refusal for row in zotero.notes_sent(session, subscriber_id) if row.refusal
            ),
        )


def exported(session: Session, subscriber_id: int) -> dict[str, Any] | None:
    """Return all that is stored about the link except the key, ready for JSON."""
    if not (link := zotero.link(session, subscriber_id)):
        return None
    sent = zotero.sent(session, subscriber_id)
    return {
        "library": link.library,
        "can_write": link.can_write,
        "error": link.error,
        "choices": asdict(link.choices),
        "collections": list(map(asdict, link.collections)),
        "items": zotero.versions(session, subscriber_id),
        "sent": [{"id": key, "refusal": refusal} for key, refusal in sent.items()],
        "sent_notes": [
            {"key": row.key, "refusal": row.refusal}
            for row in zotero.notes_sent(session, subscriber_id)
        ],
    }


def _sending_watch(session: Session, subscriber_id: int) -> WatchRow | None:
    link = zotero.link(session, subscriber_id)
    if not link or not link.choices.save_to or link.error:
        return None
    return watches.find(session, WatchKind.ZOTERO, str(subscriber_id))


def _sync_soon(app: Installation, session: Session, link: ZoteroLinkRow) -> None:
    link.version = link.error = None
    zotero.forget_refusals(session, link.subscriber_id)
    if watch := watches.find(session, WatchKind.ZOTERO, str(link.subscriber_id)):
        watch.due_at, watch.retry_at, watch.cursor = app.clock.now(), None, {}


def _unlink(session: Session, subscriber_id: int) -> None:
    zotero.unlink(session, subscriber_id)
    uploads.drop_removed(session, subscriber_id)
