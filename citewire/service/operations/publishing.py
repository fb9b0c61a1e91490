"""Prepares in the background all that pages need of a new version of the catalog.

The `Publisher` updates the index, and writes a *publication* into its folder: the papers of each
period, and the arrays of their rankers. The site's `Follower` maps it and then switches over, so
no request waits.
"""

import logging
import shutil
import time
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
from filelock import FileLock
from pydantic import TypeAdapter

from citewire.discovery import suggestions
from citewire.index.arrays import ArrayFolder, Stamp, stamps_in
from citewire.index.embeddings import Embeddings
from citewire.runtime import return_free_memory
from citewire.service.discovery import venues
from citewire.service.discovery.search_scope import literature_of
from citewire.service.indexing import indexing, live_index, rankers
from citewire.service.indexing.embedding import ready_embeddings, vector_search
from citewire.service.indexing.indexing import FOR_PAGES, IndexCache, Indexed
from citewire.service.installation import Installation
from citewire.service.recommendations import today
from citewire.store import catalog, due
from citewire.store.tables.subscribers import SubscriberRow

_log = logging.getLogger(__name__)

_CHECK_PERIODS = timedelta(minutes=10)
"""The papers of a period also change as time passes."""
_LARGE_RUN, _GIVES_WAY_FOR = 200, timedelta(minutes=10)
"""While more digests than this are due, publishing leaves the cores and the memory to them."""
_PERIODS = TypeAdapter(today.Periods)


@dataclass(frozen=True)
class _Checked:
    """A publication that was found to be sound and up to date."""

    stamps: dict[Path, Stamp]
    at: datetime
    renew_at: float
    """The number of stored vectors at which one of its rankers is prepared again."""


class Publisher:
    def __init__(self, app: Installation) -> None:
        self._app = app
        self._checked: _Checked | None = None
        self._waiting_since: datetime | None = None

    def is_behind(self) -> bool:
        """Returns whether the publication is out of date, missing or damaged. It is quick."""
        app, now, embeddings = self._app, self._app.clock.now(), ready_embeddings(self._app)
        with app.database.read() as session, suppress(OSError):
            indexed = indexing.open_version(app, indexing.folder_of(app, catalog.edition(session)))
            if not (indexed and indexed.folder and (folder := _latest(indexed.folder, embeddings))):
                return True
            stamps, last = stamps_in(folder), self._checked
            if not (last and last.stamps == stamps and abs(now - last.at) < _CHECK_PERIODS):
                periods = _periods_in(folder)
                if periods != today.Periods.of(session, indexed, now):
                    return True
                renewals = [
                    ArrayFolder.verified(f)["renew_at"].item() for f in _windows(folder, periods)
                ]
                self._checked = last = _Checked(stamps, now, min(renewals, default=np.inf))
            return rankers.vector_count(embeddings) >= last.renew_at
        return True

    def gives_way(self) -> bool:
        """Returns whether a large run of digests goes first. It does so for a limited time."""
        now = self._app.clock.now()
        with self._app.database.read() as session:
            busy = due.count_untried(session, SubscriberRow, now) > _LARGE_RUN
        since = self._waiting_since or now
        self._waiting_since = since if busy and abs(now - since) < _GIVES_WAY_FOR else None
        return self._waiting_since is not None

    def catch_up(self) -> bool:
        """Publishes the catalog as it is now, and returns whether that was needed."""
        app = self._app
        with FileLock(app.settings.home / "publishing.lock"):
            if not self.is_behind():
                return False
            with app.database.read() as session:
                indexed = indexing.current(app, session)
                periods = today.Periods.of(session, indexed, app.clock.now())
            if indexed.folder is None:
                raise OSError("the index has no folder")
            earlier = list(filter(Path.is_dir, indexed.folder.glob(f"{FOR_PAGES}*")))
            (indexed.folder / f"{FOR_PAGES}.begun").touch()  # The folder is now kept.
            embeddings = ready_embeddings(app)
            name = f"{FOR_PAGES}-{rankers.fingerprint(embeddings)}-{time.time_ns()}"
            with ArrayFolder.writing(indexed.folder / name) as arrays:
                arrays["periods"] = np.frombuffer(_PERIODS.dump_json(periods), np.uint8)
                for folder, arrivals in _windows(arrays.folder, periods).items():
                    with ArrayFolder.writing(folder) as window:
                        rankers.prepare(window, indexed.index, arrivals, embeddings)
                    return_free_memory()
            for folder in earlier:
                shutil.rmtree(folder, ignore_errors=True)
        return True


class Follower:
    """Once a process has one, its pages no longer bring the index up to date themselves."""

    def __init__(self, app: Installation) -> None:
        self._app = app
        app.cache(IndexCache).is_followed = True

    def catch_up(self) -> None:
        """Switches this process's pages to the latest publication, if there is a new one."""
        app, embeddings = self._app, ready_embeddings(self._app)
        with app.database.read() as session:
            versions = indexing.folders(app, catalog.edition(session))
        folder = next(filter(None, (_latest(version, embeddings) for version in versions)), None)
        if (shown := app.cache(IndexCache).shown) and embeddings:
            vector_search(embeddings, shown.indexed.index)  # It reads the new vectors.
        if not folder or (shown and shown.publication == folder):
            return
        if indexed := indexing.open_version(app, folder.parent):
            try:
                self._prepare(indexed, folder, embeddings)
                live_index.show(app, indexed, folder)
            except OSError as error:  # It is damaged, or has just been replaced.
                _log.info("Waiting for the indexer: %s", error)
            return_free_memory()

    def _prepare(self, indexed: Indexed, folder: Path, embeddings: Embeddings | None) -> None:
        """Does what the first visitor would otherwise wait for.

        The stemmer is left out: it takes 60 MB, and only a word that the index lacks needs it.
        """
        periods = _periods_in(folder)
        prepared = [
            rankers.load(window, indexed.index, arrivals, embeddings)
            for window, arrivals in _windows(folder, periods).items()
        ]
        indexed.shared.update({today.PUBLISHED: periods, rankers.PUBLISHED: prepared})
        with self._app.database.read() as session:
            venues.venues(session, indexed.index)
        suggestions.prepare(literature_of(indexed))
        if embeddings:
            embeddings.of_query("papers")  # Loads the model.
            vector_search(embeddings, indexed.index)


def _latest(version: Path, embeddings: Embeddings | None) -> Path | None:
    """Returns the latest publication in a version's folder that suits this code and model."""
    with suppress(FileNotFoundError):  # The folder may be removed at any time.
        return max(version.glob(f"{FOR_PAGES}-{rankers.fingerprint(embeddings)}-*"), default=None)
    return None


def _periods_in(publication: Path) -> today.Periods:
    return _PERIODS.validate_json(ArrayFolder.verified(publication)["periods"].tobytes())


def _windows(publication: Path, periods: today.Periods) -> dict[Path, frozenset[str]]:
    """Returns the folder and the arrivals of each of a publication's rankers."""
    distinct = dict.fromkeys(map(frozenset, periods.windows))
    return {publication / f"ranker-{n}": arrivals for n, arrivals in enumerate(distinct)}
