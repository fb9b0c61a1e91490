"""The catalog's index on disk. It is a cache: whoever finds it missing or damaged builds it.

Each version of the catalog has a folder, which shares the files of the one it was updated from.
"""

import logging
import os
import shutil
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from filelock import FileLock
from sqlmodel import Session

from citewire.index.arrays import DRAFT, ArrayFolder, Arrays, Stamp, stamp
from citewire.index.builder import write
from citewire.index.embeddings import Embeddings
from citewire.index.index import FORMAT, Index
from citewire.index.strings import hashed
from citewire.runtime import return_free_memory
from citewire.service.installation import Installation
from citewire.store import catalog, changes, people

_log = logging.getLogger(__name__)

_VERSIONS_KEPT = 2
# Updates leave the terms' weights as they are, and the old rows of changed papers. So an index is
# built anew once it has grown by a share, or has reached an age, or if that costs no time.
_MOST_GROWTH = 0.1
_LONGEST_LIFE = timedelta(days=30)
_FEW_PAPERS = 2000
_REST_FOR_WORK = 10
_LONGEST_REST = timedelta(minutes=5)
# Only a new build takes a deleted upload's text out of an index, and any visitor can delete one.
# So a large index is first used for so many times as long as it took to build, within limits.
_USE_FOR_WORK = 20
_SHORTEST_USE, _LONGEST_USE = timedelta(minutes=1), timedelta(hours=1)
_LOCK_WAIT_SECONDS = 3

SHARED = "shared"
"""In a version's folder, the names of the rankers' and the pages' folders start with this."""
FOR_PAGES = f"{SHARED}-pages"


@dataclass(eq=False)
class Indexed:
    """One version of the catalog with its index. The database may have moved on since."""

    edition: catalog.Edition
    index: Index
    folder: Path | None
    """None if the index could not be written, and is in memory."""
    taken_at: datetime
    """It has all that was committed before this time."""
    rests_until: datetime
    """Background work starts no update before this time, which bounds what updates cost."""
    shared: dict[str, Any] = field(default_factory=dict)
    """What has been computed from it for all readers."""


@dataclass(frozen=True)
class _Opened:
    arrays: ArrayFolder
    indexed: Indexed
    stamps: dict[Path, Stamp]
    """The state in which its files were known to be sound."""


class Shown(NamedTuple):
    indexed: Indexed
    publication: Path
    stamps: dict[Path, Stamp]
    """The files that it and its rankers map."""


@dataclass
class IndexCache:
    """All that a process holds of its home's index. `Installation.cache` has one."""

    opened: _Opened | None = None
    """The version that was opened last."""
    shown: Shown | None = None
    """The version that pages read."""
    is_followed: bool = False
    """Whether a background job sets `shown`. If not, a page or command updates the index itself."""
    embeddings: Embeddings | None = None


def current_index(app: Installation, session: Session) -> Index:
    """The index of the catalog exactly as this session sees it."""
    return current(app, session).index


def current(app: Installation, session: Session) -> Indexed:
    """Returns the version that this session sees, and indexes it if nobody has."""
    return _current(app, session, unless=lambda: None)


def _current(app: Installation, session: Session, unless: Callable[[], Indexed | None]) -> Indexed:
    """`unless` may find a version that will do, which was made while it waited for the lock."""
    root = app.settings.home / "index"
    try:
        root.mkdir(exist_ok=True)
        with FileLock(root / "lock"):
            if found := unless():
                return found
            # A new session takes its view only now, so no index is ahead of it.
            is_new, now = not session.in_transaction(), app.clock.now()
            folder = folder_of(app, catalog.edition(session))
            opened = _open_or_remove(app, folder) or _make(app, session, folder, now)
            app.cache(IndexCache).opened = opened
            if is_new:
                opened.indexed.taken_at = now
            return opened.indexed
    except (OSError, ValueError) as error:  # Or a file was damaged while it was being written.
        _log.warning("Cannot keep the index in %s, so each digest builds it: %s", root, error)
    now = app.clock.now()
    _write(arrays := Arrays(), session, changes.EVER)
    return Indexed(catalog.edition(session), Index.on(arrays), None, now, now)


def recent(app: Installation, after: datetime | None, *, newest: bool = False) -> Indexed:
    """Returns a version with all that was committed by `after`, or any if that is None.

    Unless told to take the `newest`, it stays with the one that this process has, so the batches
    of a run share their rankers. Open the session for it afterwards, so that it is not behind.
    """
    made = partial(_already_made, app, after, newest)
    if found := made():
        return found
    with app.database.read() as session:
        return _current(app, session, unless=made)


def _already_made(app: Installation, after: datetime | None, newest: bool) -> Indexed | None:
    now = app.clock.now()
    with app.database.read() as session:
        edition = catalog.edition(session)
    on_disk, held = folders(app, edition), app.cache(IndexCache).opened
    usual = [held.arrays.folder] if not newest and held and held.arrays.folder in on_disk else []
    for folder in dict.fromkeys([*usual, *on_disk[:1]]):
        if not (indexed := open_version(app, folder)):
            break
        if indexed.edition == edition:
            indexed.taken_at = now
        if (
            after is None
            or indexed.edition == edition
            or after < indexed.taken_at <= app.clock.now()
        ):
            with suppress(OSError):
                os.utime(folder)  # The folders that were used last are kept.
            return indexed
    return None


def within_reach(app: Installation) -> datetime | None:
    """Returns the time of the index's last update if it is too soon for the next, or else None.

    A digest that needs papers from after that time should wait, and not force an update.
    """
    with app.database.read() as session:
        edition = catalog.edition(session)
    on_disk = folders(app, edition)
    if on_disk and _version(on_disk[0]) < edition.version:
        with suppress(Exception):  # A damaged folder is built anew by whoever opens it.
            taken_at, rests_until = _times(ArrayFolder.open(on_disk[0]))
            if taken_at <= app.clock.now() < rests_until:
                return taken_at
    return None


def newest_on_disk(app: Installation) -> Indexed | None:
    """Returns the newest version that has been built, unless it is damaged. It builds none."""
    with app.database.read() as session:
        on_disk = folders(app, catalog.edition(session))
    return open_version(app, on_disk[0]) if on_disk else None


def folders(app: Installation, edition: catalog.Edition) -> list[Path]:
    """Returns the folders of this edition and of those before it, the newest first."""
    found = (app.settings.home / "index").glob(f"{edition.catalog}-{FORMAT}-*[0-9]")
    return sorted((f for f in found if _version(f) <= edition.version), key=_version, reverse=True)


def open_version(app: Installation, folder: Path) -> Indexed | None:
    """Returns what the folder holds, or None if it is gone or damaged. It never waits."""
    try:
        app.cache(IndexCache).opened = opened = _open(app, folder)
    except Exception:
        return None
    return opened.indexed


def upload_marks(session: Session) -> dict[str, int]:
    """Maps each paper that only uploads describe to a number, which changes when its text does."""
    versions = catalog.uploaded(session)
    marks = hashed(f"{key} {version}" for key, version in versions.items())
    return dict(zip(versions, marks.tolist(), strict=True))


def remove_stale(app: Installation, *, at_once: bool) -> None:
    """Removes the folders that hold deleted uploads, or that belong to another catalog or format.

    A process that has mapped one goes on with it. While an index is being built, this gives up.
    """
    root, wait = app.settings.home / "index", _LOCK_WAIT_SECONDS if at_once else 0
    if root.is_dir():
        with suppress(OSError), FileLock(root / "lock", timeout=wait):
            _remove_stale(app, at_once=at_once)


def _remove_stale(app: Installation, *, at_once: bool = False) -> None:
    """The caller holds the lock, so no folder is ahead of the database, and no draft is in use."""
    with app.database.read() as session:
        ours = folders(app, catalog.edition(session))
        marks = cache(lambda: np.fromiter(upload_marks(session).values(), np.int64))
        for folder in filter(Path.is_dir, list((app.settings.home / "index").iterdir())):
            with suppress(OSError, ValueError, KeyError, OverflowError):  # It is damaged.
                arrays = ArrayFolder.open(folder)
                held = arrays["upload_marks"][arrays["upload_marks"] != 0]
                spared = not at_once and _is_too_new_to_replace(arrays, app.clock.now())
                if folder in ours and (spared or not len(held) or np.isin(held, marks()).all()):
                    continue
            shutil.rmtree(folder, ignore_errors=True)


def _is_too_new_to_replace(arrays: Arrays, now: datetime) -> bool:
    papers, built_at, seconds = arrays["built"]
    use = min(max(_USE_FOR_WORK * timedelta(seconds=seconds), _SHORTEST_USE), _LONGEST_USE)
    return bool(papers > _FEW_PAPERS and abs(now.timestamp() - built_at) < use.total_seconds())


def remove_damaged(app: Installation) -> list[Path]:
    """Checks every array of every version. Returns the folders that it has removed."""
    with app.database.read() as session:
        ours = folders(app, catalog.edition(session))
    damaged = [folder for folder in ours if not open_version(app, folder) and folder.exists()]
    for folder in damaged:
        shutil.rmtree(folder, ignore_errors=True)
    return damaged


def folder_of(app: Installation, edition: catalog.Edition) -> Path:
    return app.settings.home / "index" / f"{edition.catalog}-{FORMAT}-{edition.version}"


def _open(app: Installation, folder: Path) -> _Opened:
    stamps, held = file_stamps(folder), app.cache(IndexCache).opened
    if held and held.stamps == stamps:
        return held
    arrays = ArrayFolder.verified(folder)
    # A later version appends to the files that it shares. The mapped part is still the same.
    same = held and {f: s.inode for f, s in held.stamps.items()} == {
        f: s.inode for f, s in stamps.items()
    }
    return _Opened(arrays, held.indexed if held and same else _indexed(arrays), stamps)


def _open_or_remove(app: Installation, folder: Path) -> _Opened | None:
    if not folder.exists():
        return None
    try:
        return _open(app, folder)
    except Exception as error:  # Damage takes any form, and the remedy is always the same.
        _log.warning("The index in %s is damaged, and is built anew: %s", folder, error)
        shutil.rmtree(folder)
        return None


def _indexed(arrays: ArrayFolder) -> Indexed:
    edition = catalog.Edition(arrays.folder.name.rsplit("-", 2)[0], _version(arrays.folder))
    return Indexed(edition, Index.on(arrays), arrays.folder, *_times(arrays))


def _times(arrays: Arrays) -> tuple[datetime, datetime]:
    """Returns when its view of the catalog was taken, and when the rest after it ends."""
    taken_at, done_at = (datetime.fromtimestamp(moment, UTC) for moment in arrays["taken"])
    return taken_at, done_at + min(_REST_FOR_WORK * (done_at - taken_at), _LONGEST_REST)


def _make(app: Installation, session: Session, folder: Path, taken_at: datetime) -> _Opened:
    _remove_stale(app)
    earlier = _worth_updating(app, session)
    with ArrayFolder.writing(folder, earlier) as arrays:
        _write(arrays, session, _version(earlier.folder) if earlier else changes.EVER)
        if not earlier:
            now = app.clock.now().timestamp()
            arrays["built"] = np.array([arrays.size("live"), now, now - taken_at.timestamp()])
        arrays["taken"] = np.array([taken_at.timestamp(), app.clock.now().timestamp()])
    _remove_unused(folder)
    return_free_memory()
    return _open(app, folder)


def _remove_unused(newest: Path) -> None:
    """A process that has mapped an old version keeps its files until it lets go."""
    others = [folder for folder in newest.parent.glob("*-*") if folder != newest]
    others.sort(key=lambda folder: folder.stat().st_mtime_ns, reverse=True)
    # One is published for the pages, and the next may be in the making.
    for_pages = sorted((f for f in others if any(f.glob(f"{FOR_PAGES}*"))), key=_version)[-2:]
    for folder in others[_VERSIONS_KEPT - 1 :]:
        if folder not in for_pages:
            shutil.rmtree(folder, ignore_errors=True)


def _worth_updating(app: Installation, session: Session) -> ArrayFolder | None:
    """The latest sound index before this version, unless it is time to start afresh."""
    earlier = folders(app, catalog.edition(session))
    if not earlier or (opened := _open_or_remove(app, earlier[0])) is None:
        return None
    papers, built_at, _ = opened.arrays["built"]
    growth = len(opened.indexed.index) + changes.count(session, _version(earlier[0])) - papers
    young = abs(app.clock.now().timestamp() - built_at) < _LONGEST_LIFE.total_seconds()
    worth_it = young and papers > _FEW_PAPERS and growth <= _MOST_GROWTH * papers
    return opened.arrays if worth_it else None


def _write(arrays: Arrays, session: Session, since: int) -> None:
    uploaded, mixed_pages = upload_marks(session), people.mixed_pages(session)
    write(arrays, changes.papers(session, since), uploaded=uploaded, mixed_pages=mixed_pages)


def _version(folder: Path) -> int:
    number = folder.name.rpartition("-")[2]
    return int(number) if number.isdecimal() else changes.EVER


def file_stamps(folder: Path) -> dict[Path, Stamp]:
    """Returns the stamps of the index's own files in a version's folder."""
    files = (file for file in folder.iterdir() if not file.name.startswith((SHARED, DRAFT)))
    return {file: stamp(file) for file in files}
