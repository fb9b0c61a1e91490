"""Embeds the catalog's papers in the background, and lets digests and pages use what is ready."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from weakref import WeakKeyDictionary

import numpy as np

from citewire.index import vector_search
from citewire.index.embeddings import Embeddings, open_embeddings
from citewire.index.index import Index
from citewire.index.matrices import Floats, Ints
from citewire.model.errors import CitewireError
from citewire.runtime import return_free_memory
from citewire.service.indexing import embedding_status, indexing
from citewire.service.installation import Installation
from citewire.store import catalog

_LATEST = 100_000
"""These are embedded and searched by meaning. An older paper is embedded when a reader has it."""
_BATCH = 100
_BATCHES_A_PASS = 30
"""After so many, the job looks for newer papers, and search gets what has been embedded."""
_OLDEST_INDEX = timedelta(minutes=10)
_TRY_MODEL_AGAIN = timedelta(minutes=1)
_CHECK_FILES_EVERY = timedelta(minutes=15)

_loaded: WeakKeyDictionary[Installation, Embeddings | datetime] = WeakKeyDictionary()
"""The model, or the time at which it could not be loaded."""


def ready_embeddings(app: Installation) -> Embeddings | None:
    """Returns the vectors stored so far, or None without a model. It downloads nothing."""
    loaded, now = _loaded.get(app), app.clock.now()
    if isinstance(loaded, Embeddings):
        return loaded
    if not app.settings.embedding_model or (loaded and abs(now - loaded) < _TRY_MODEL_AGAIN):
        return None
    try:
        _loaded[app] = embeddings = _open(app, offline=True, lazily=True).without_waiting()
    except CitewireError:  # The background job fetches the model, and reports a failure.
        _loaded[app] = now
        return None
    return embeddings


def check_model(app: Installation) -> None:
    """Loads the model from this machine, or raises an error that says why it cannot."""
    _open(app, offline=True)


def closest_in_meaning(
    app: Installation, index: Index, text: str, most: int
) -> tuple[Ints, Floats]:
    """Returns rows of the index and their cosines, the closest first; none without the model."""
    embeddings = ready_embeddings(app)
    if embeddings is None or not (query := embeddings.of_query(text)).any():
        return np.zeros(0, np.int32), np.zeros(0, np.float32)
    return vector_search.closest(embeddings, index, query, most)


class Embedder:
    """The background job. Making one downloads the model if need be, and may raise an error."""

    def __init__(self, app: Installation) -> None:
        self._app = app
        self._published: catalog.Edition | None = None
        self._check_files()

    def catch_up(self) -> Iterator[int]:
        """Embeds all that is waiting, and yields the number of papers left after each batch.

        Papers that a ranker has asked for go first, and then the newest.
        """
        while True:
            if abs(self._app.clock.now() - self._checked_at) > _CHECK_FILES_EVERY:
                self._check_files()
            if not (
                embedding_status.read(self._app) and vector_search.is_published(self._embeddings)
            ):
                self._published = None
            requested = self._embeddings.take_requested(_BATCH)
            with self._app.database.read() as session:
                if not requested and catalog.edition(session) == self._published:
                    return
            # Where the site runs, its publisher keeps the index newer than this.
            indexed = indexing.recent(self._app, self._app.clock.now() - _OLDEST_INDEX, newest=True)
            index, edition = indexed.index, indexed.edition
            if not requested and edition == self._published:
                return
            self._embeddings.of_papers(index, index.rows(requested))
            if edition != self._published:
                missing = vector_search.publish(self._embeddings, index, _latest(index))
                return_free_memory()
                yield from self._embed(index, missing)
                self._published = None if len(missing) else edition

    def _check_files(self) -> None:
        """Other processes load the model from its files, and read vectors that this one wrote."""
        try:
            self._embeddings = _open(self._app, offline=self._app.settings.offline)
        except CitewireError as error:
            embedding_status.record(self._app, error=str(error))
            raise
        self._embeddings.file.repair()
        self._checked_at = self._app.clock.now()

    def _embed(self, index: Index, missing: Ints) -> Iterator[int]:
        embedding_status.record(self._app, waiting=len(missing))
        for start in range(0, len(missing), _BATCH)[:_BATCHES_A_PASS]:
            requested = self._embeddings.take_requested(_BATCH)
            self._embeddings.of_papers(index, index.rows(requested))
            self._embeddings.of_papers(index, missing[start : start + _BATCH])
            waiting = max(len(missing) - start - _BATCH, 0)
            embedding_status.record(self._app, waiting=waiting)
            yield waiting


def _latest(index: Index) -> Ints:
    """Returns the newest papers first. Uploads are left out, since search must not show them."""
    rows = np.flatnonzero(index.recommendable & ~index.uploaded)
    # DBLP gives a year alone, so such a paper counts as that year's newest.
    years = np.nan_to_num(index.years[rows])
    return rows[np.argsort(-np.where(years % 1, years, years + 0.999), kind="stable")[:_LATEST]]


def _open(app: Installation, *, offline: bool, lazily: bool = False) -> Embeddings:
    folder = app.settings.home / "embeddings"
    return open_embeddings(app.settings.embedding_model, folder, offline=offline, lazily=lazily)
