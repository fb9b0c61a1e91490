"""One poll of a Zotero library: read what changed, then send saved papers and notes.

Zotero's list of item versions is compared with ours. That finds changes, deletions, trashed items
and moves between collections alike, and lets a sync that was interrupted go on where it stopped.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

from sqlmodel import Session

from citewire.formats.zotero import Item
from citewire.model.errors import InputError, SourceUnavailableError
from citewire.model.zotero import Collection
from citewire.service import zotero_keys
from citewire.service.catalog import uploads
from citewire.service.encryption import decrypt
from citewire.service.installation import Installation
from citewire.service.polling import intervals, zotero_notes
from citewire.service.rate_limits import SourcePausedError
from citewire.sources.zotero import BATCH, Access, Listing, RefusedError
from citewire.store import catalog, subscribers, watches, zotero
from citewire.store.tables.polling import WatchKind
from citewire.store.tables.zotero import ZoteroLinkRow

_AFTER_REFUSAL = timedelta(days=1)
_ITEMS_PER_POLL = 500
_MOST_ITEMS = 20_000
_MOST_COLLECTIONS_READ = 200
_READ_ONLY_GROUP = (
    "This group's library is read-only for you, so your saved papers were not added. "
    "Ask the group's owner to let you edit it, or choose “No collection” below."
)
_READ_ONLY_KEY = (
    "This key may no longer write to your library, so your saved papers were not added. "
    "Allow write access in Zotero's settings, or choose “No collection” below."
)


@dataclass(slots=True)
class _Progress:
    """What a poll has achieved so far. It is saved even if a later request fails."""

    version: int | None
    collections: tuple[Collection, ...]
    answers: dict[str, Any]
    """The lists that Zotero has given. After a pause that it asked for, the next poll reuses them.

    Otherwise a long pause after every reply would let no poll get past its first request.
    """
    is_paused: bool = False
    changed: list[tuple[Item, int]] = field(default_factory=list)
    """Each item with the version under which it was listed."""
    removed: set[str] = field(default_factory=set)
    offered: list[str] | None = None
    """The keys of the saved papers that were to be sent, if the poll got that far."""
    sent: dict[str, str | None] = field(default_factory=dict)
    offered_notes: list[zotero_notes.Change] = field(default_factory=list)
    sent_notes: zotero_notes.Outcomes = field(default_factory=dict)
    pause: timedelta = intervals.ZOTERO
    error: str | None = None


def sync(app: Installation, subscriber_id: int) -> Callable[[Session], datetime | None]:
    """Talk to Zotero, and return a function that saves the result and returns the next due time."""
    with app.database.read() as session:
        link = zotero.link(session, subscriber_id)
        watch = watches.find(session, WatchKind.ZOTERO, str(subscriber_id))
    if link is None or watch is None:
        return lambda _: None
    progress = _Progress(link.version, link.collections, dict(watch.cursor))
    try:
        access = Access(link.library, decrypt(app, link.encrypted_key))
        # Saved papers wait until the items are stored, because Zotero may have them already.
        with zotero_keys.trying(app, has_worked=link.version is not None and not link.error):
            if _read(app, link, access, progress):
                progress.pause = timedelta(0)
            else:
                _send(app, link, access, progress)
    except SourcePausedError as error:
        progress.is_paused, progress.error = True, link.error
        progress.pause = timedelta(seconds=error.retry_after or 0)
    except InputError as error:  # Only the subscriber can mend this, so their page reports it.
        progress.error, progress.pause = str(error), _AFTER_REFUSAL
    except SourceUnavailableError as error:
        if not progress.changed:
            raise
        progress.pause = timedelta(seconds=error.retry_after or 0)
    return lambda session: _save(app, session, link, progress)


def _read(app: Installation, link: ZoteroLinkRow, access: Access, progress: _Progress) -> bool:
    """Fetch some of the items that have changed. Return whether there were any."""
    client = app.clients.zotero
    answers = progress.answers

    def listing(collection: str | None, unless: int | None = None) -> Listing | None:
        if (name := f"items of {collection or 'the library'}") not in answers:
            answers[name] = client.listing(access, collection, unless=unless)
        return Listing(*answers[name]) if answers[name] else None

    if not (library := listing(None, unless=link.version)):
        return False
    if "collections" not in answers:
        progress.collections, answers["collections"] = client.collections(access), True
    wanted = library.versions
    if not link.choices.whole_library:
        covered = link.choices.covered(progress.collections)
        _require_at_most(len(covered), _MOST_COLLECTIONS_READ, "collections")
        listings = filter(None, map(listing, covered))
        wanted = {key: version for one in listings for key, version in one.versions.items()}
    _require_at_most(len(wanted), _MOST_ITEMS, "items")
    with app.database.read() as session:
        known = zotero.versions(session, link.subscriber_id)
    if not link.choices.has_lost_one(progress.collections):
        progress.removed = known.keys() - wanted.keys()
    gone = answers.get("deleted items", [])
    stale = [k for k, version in wanted.items() if known.get(k) != version and k not in gone]
    for start in range(0, min(len(stale), _ITEMS_PER_POLL), BATCH):
        items = client.items(access, asked := stale[start : start + BATCH])
        answers["deleted items"] = gone = [*gone, *({*asked} - {item.key for item in items})]
        progress.changed += ((item, wanted[item.key]) for item in items if item.key in wanted)
    if len(stale) <= _ITEMS_PER_POLL:
        progress.version = library.library_version
    return bool(progress.changed)


def _require_at_most(count: int, limit: int, things: str) -> None:
    if count > limit:
        raise InputError(
            f"You have chosen {count:,} {things}, and Citewire reads at most {limit:,}. "
            "Choose a smaller part of your library."
        )


def _send(app: Installation, link: ZoteroLinkRow, access: Access, progress: _Progress) -> None:
    if not (target := link.choices.save_to):
        return
    if target not in (collection.key for collection in progress.collections):
        progress.error = "The collection for your saved papers was deleted. Choose another."
        return
    with app.database.read() as session:
        keys = zotero.unsent(session, link.subscriber_id, BATCH)
        found = catalog.papers(session, keys)
        changes = zotero_notes.pending(session, link)
    papers = [found[key] for key in keys]
    try:
        failures = app.clients.zotero.add(access, target, papers) if papers else {}
        for paper in papers:
            if not (failure := failures.get(paper.id)) or not failure.is_temporary:
                progress.sent[paper.id] = str(failure) if failure else None
        if changes:
            progress.sent_notes = zotero_notes.send(app, link, access, changes)
    except RefusedError:  # The key has just been good for reading.
        progress.error = _READ_ONLY_GROUP if link.is_group else _READ_ONLY_KEY
        return
    progress.offered, progress.offered_notes = keys, changes


def _save(
    app: Installation, session: Session, before: ZoteroLinkRow, progress: _Progress
) -> datetime | None:
    owner = before.subscriber_id
    subscribers.lock(session, owner)
    link = zotero.link(session, owner)
    if not link or (link.encrypted_key, link.choices) != (before.encrypted_key, before.choices):
        return app.clock.now()  # They changed their settings during the poll.
    papers = {item.key: paper for item, _ in progress.changed if (paper := item.paper())}
    added = uploads.add_entries(app, session, owner, list(papers.values())) if papers else []
    identifier_of = dict(zip(papers, added, strict=True))
    items = ((item.key, version, identifier_of.get(item.key)) for item, version in progress.changed)
    zotero.put_items(session, owner, items)
    zotero.remove_items(session, owner, progress.removed)
    zotero.record_sent(session, owner, progress.sent)
    zotero.record_notes(session, owner, progress.sent_notes)
    if progress.changed or progress.removed:
        uploads.drop_removed(session, owner)
    link.version, link.collections = progress.version, progress.collections
    link.error = progress.error
    if watch := watches.find(session, WatchKind.ZOTERO, str(owner)):
        watch.cursor = progress.answers if progress.is_paused else {}
    # More were saved than one request takes, some were saved during the poll, or notes can now
    # follow their papers.
    if progress.offered is not None and (
        {*zotero.unsent(session, owner, BATCH)} - {*progress.offered}
        or {*zotero_notes.pending(session, link)} - {*progress.offered_notes}
    ):
        return app.clock.now()
    return app.clock.now() + progress.pause
