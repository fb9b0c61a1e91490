"""Prepares in the background all that pages need of a new version of the catalog.

The publisher updates the index, computes what readers share, and writes that to files in the
index's folder. The site's follower maps them and switches over, so no request waits.
"""

import logging
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path

from citewire.discovery import suggestions
from citewire.index import shared
from citewire.index.arrays import stamp
from citewire.index.words import stem_of
from citewire.runtime import return_free_memory
from citewire.service.discovery import venues
from citewire.service.discovery.search_scope import literature_of
from citewire.service.indexing import indexing, published, rankers
from citewire.service.indexing.embedding import ready_embeddings
from citewire.service.indexing.indexing import FOR_PAGES, Indexed
from citewire.service.installation import Installation
from citewire.service.recommendations import today
from citewire.store import catalog, due
from citewire.store.tables.subscribers import SubscriberRow

_log = logging.getLogger(__name__)

_CHECK_PERIODS = timedelta(minutes=10)
"""The papers of a period also change as time passes."""
_LARGE_RUN, _GIVES_WAY_FOR = 200, timedelta(minutes=10)
"""While more digests than this are due, publishing leaves the cores and the memory to them."""


@dataclass(frozen=True)
class _Written:
    stamps: dict[Path, object]
    periods: today.Periods
    checked_at: datetime
    renew_at: float
    """The number of stored vectors at which one of its rankers is prepared again."""


class Publisher:
    def __init__(self, app: Installation) -> None:
        self._app = app
        self._written: _Written | None = None
        self._waiting_since: datetime | None = None

    def catch_up(self) -> bool:
        """Publishes the catalog as it is now, and returns whether it did so."""
        app, now = self._app, self._app.clock.now()
        if self._written and self._gives_way(now):
            return False
        with app.database.read() as session:
            indexed = indexing.current(app, session)
            if indexed.folder is None:
                raise OSError("the index has no folder")
            file, embeddings = indexed.folder / FOR_PAGES, ready_embeddings(app)
            last = self._written
            if last and not (
                file in last.stamps
                and all(f.exists() and stamp(f) == was for f, was in last.stamps.items())
                and (embeddings.count() if embeddings else -1) < last.renew_at
            ):
                last = None
            if last and abs(now - last.checked_at) < _CHECK_PERIODS:
                return False
            periods = today.Periods.of(session, indexed, now)
            if last and periods == last.periods:
                self._written = replace(last, checked_at=now)
                return False
            file.with_name(f"{FOR_PAGES}.begun").touch()  # The folder is now kept.
            venues.venues(session, indexed.index)
        windows = dict.fromkeys(map(frozenset, periods.windows))
        files = {file.with_name(f"{FOR_PAGES}.{n}"): window for n, window in enumerate(windows)}
        renewals = [self._write_ranker(indexed, *pair) for pair in files.items()]
        suggestions.prepare(literature_of(indexed))
        parts = {**indexed.shared, today.PUBLISHED: periods}
        indexed.shared.clear()
        shared.save(file, (parts, [part.name for part in files]), _outside(app, indexed))
        stamps: dict[Path, object] = {part: stamp(part) for part in (file, *files)}
        self._written = _Written(stamps, periods, now, min(renewals, default=float("inf")))
        return True

    def _gives_way(self, now: datetime) -> bool:
        with self._app.database.read() as session:
            busy = due.count_untried(session, SubscriberRow, now) > _LARGE_RUN
        since = self._waiting_since or now
        self._waiting_since = since if busy and abs(now - since) < _GIVES_WAY_FOR else None
        return self._waiting_since is not None

    def _write_ranker(self, indexed: Indexed, file: Path, window: frozenset[str]) -> float:
        """Returns its `renew_at`. Each has a file, so that only one is in memory at a time."""
        return_free_memory()
        prepared = rankers.prepare(indexed.index, window, ready_embeddings(self._app))
        shared.save(file, rankers.completed(prepared), _outside(self._app, indexed))
        return prepared.renew_at


class Follower:
    def __init__(self, app: Installation) -> None:
        self._app = app
        self._seen: tuple[Path, object] | None = None

    def catch_up(self) -> None:
        """Switches this process's pages to the latest publication, if there is a new one."""
        app = self._app
        with suppress(FileNotFoundError):  # A folder may be removed at any time.
            files = (app.settings.home / "index").glob(f"*/{FOR_PAGES}")
            file = max(files, key=lambda file: file.stat().st_mtime_ns, default=None)
            if file is None or (seen := (file, stamp(file))) == self._seen:
                return
            with app.database.read() as session:
                ours = file.parent in indexing.folders(app, catalog.edition(session))
            if ours and (indexed := indexing.open_version(app, file.parent)):
                try:
                    indexed.shared.update(_read(file, _outside(app, indexed)))
                except shared.LackingError:
                    return  # The sentence model has only just been fetched.
                except OSError as error:
                    _log.info("Waiting for the publisher: %s", error)
                stem_of("papers")  # These load the stemmer and the model, so no visitor waits.
                if embeddings := ready_embeddings(app):
                    embeddings.of_query("papers")
                published.show(app, indexed)
            self._seen = seen


def _read(file: Path, outside: dict[str, object]) -> dict[str, object]:
    parts, names = shared.load(file, outside)
    prepared = [shared.load(file.with_name(name), outside) for name in names]
    return {**parts, rankers.PUBLISHED: prepared}


def _outside(app: Installation, indexed: Indexed) -> dict[str, object]:
    return {"index": indexed.index, "embeddings": ready_embeddings(app)}
