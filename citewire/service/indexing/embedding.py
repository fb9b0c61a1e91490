"""Embeds the catalog's papers in the background, and lets digests and pages use what is ready."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import cached_property
from pathlib import Path

import numpy as np
from filelock import FileLock

from citewire.index import matrices
from citewire.index.embeddings import Embeddings, load_model, open_embeddings, stored_embeddings
from citewire.index.index import Index
from citewire.index.matrices import Floats, Ints
from citewire.index.vector_search import VectorSearch
from citewire.model.errors import CitewireError
from citewire.service.indexing import indexing
from citewire.service.indexing.indexing import IndexCache
from citewire.service.installation import Installation
from citewire.store import arrivals, catalog, readers_papers

_LATEST = 100_000
"""These are embedded and searched by meaning. An older paper is embedded when a reader has it."""
_NEW_FOR_DAYS = 31
_BATCH = 100
_CHECK_EVERY = timedelta(minutes=10)
"""So often the file is checked for damage, and a model that did not load is tried again."""


def vectors_folder(app: Installation) -> Path:
    return app.settings.home / "embeddings"


def ready_embeddings(app: Installation) -> Embeddings | None:
    """Returns the vectors stored so far, or None if there are none. It embeds no paper."""
    embeddings = _stored(app)
    return embeddings if embeddings and embeddings.file.count() else None


def _stored(app: Installation) -> Embeddings | None:
    cache, model = app.cache(IndexCache), app.settings.embedding_model
    if model and not cache.embeddings:
        cache.embeddings = stored_embeddings(model, vectors_folder(app))
    return cache.embeddings if cache.embeddings and cache.embeddings.file.path.exists() else None


def check_model(app: Installation) -> None:
    """Loads the model from this machine, or raises an error that says why it cannot."""
    load_model(app.settings.embedding_model, offline=True)


def describe(app: Installation) -> str:
    """Returns a sentence for the operator, which says whether ranking has embeddings."""
    if not (model := app.settings.embedding_model):
        return "Ranking without embeddings: CITEWIRE_EMBEDDING_MODEL is off."
    if embeddings := _stored(app):
        indexed = indexing.newest_on_disk(app)
        count = len(_lacking(embeddings, indexed.index, _latest(indexed.index))) if indexed else 0
        waiting = f" {count:,} papers wait to be embedded." if count else ""
        return f"Ranking with embeddings from {model}.{waiting}"
    try:
        check_model(app)
    except CitewireError as error:
        return f"Ranking without embeddings: {error}"
    return (
        "Ranking without embeddings: no paper is embedded yet. "
        "The running service embeds them, and so does: citewire embed"
    )


def closest_in_meaning(
    app: Installation, index: Index, text: str, most: int
) -> tuple[Ints, Floats]:
    """Returns rows of the index and their cosines, the closest first; none without the model."""
    embeddings = ready_embeddings(app)
    if embeddings is None or not (query := embeddings.of_query(text)).any():
        return np.zeros(0, np.int32), np.zeros(0, np.float32)
    return vector_search(embeddings, index).closest(query, most)


def vector_search(embeddings: Embeddings, index: Index) -> VectorSearch:
    """Returns the search among the latest public papers, with all the vectors that are stored."""
    if "vector search" not in index.cache:
        rows = _latest(index)
        index.cache["vector search"] = VectorSearch(
            embeddings.file, index, rows[index.public[rows]]
        )
    search: VectorSearch = index.cache["vector search"]
    search.catch_up()
    return search


class Embedder:
    """Embeds the readers' papers first, then the last month's arrivals, then the latest papers."""

    def __init__(self, app: Installation, lag: timedelta = timedelta()) -> None:
        """It updates the index only if that is further than `lag` behind the catalog."""
        self._app, self._lag = app, lag
        self._seen: object = None
        self._checked_at: datetime | None = None

    def has_work(self) -> bool:
        """Returns whether `catch_up` may find work. It says so once for each change, and is quick.

        The first call says yes, so that a model which is missing or damaged is downloaded.
        """
        app, now = self._app, self._app.clock.now()
        if not app.settings.embedding_model:
            return False
        embeddings = _stored(app)
        if not self._checked_at or abs(now - self._checked_at) >= _CHECK_EVERY:
            self._checked_at = now
            if embeddings:
                embeddings.file.repair()
        with app.database.read() as session:
            edition = catalog.edition(session)
            state = embeddings and (
                embeddings.file.count(),
                edition,
                readers_papers.counts(session),
            )
        seen, self._seen = self._seen, (self._checked_at, state)
        if seen == self._seen:
            return False
        if not (seen and embeddings and (indexed := indexing.newest_on_disk(app))):
            return True
        index = indexed.index
        return (
            indexed.edition != edition
            or index.live.sum() > max(embeddings.file.count(), _LATEST)  # Spares the slow look-up.
            or not embeddings.file.has(index.vector_keys[index.live]).all()
        )

    def catch_up(self) -> Iterator[int]:
        """Embeds all that is waiting, and yields the number of papers left after each batch.

        It downloads the model if need be, and raises `CitewireError` if that cannot be loaded.
        """
        embeddings, planned = self._embeddings, None
        embeddings.file.write({})  # The file shows other processes that the model works.
        while True:
            index = indexing.recent(self._app, self._app.clock.now() - self._lag, newest=True).index
            with self._app.database.read() as session:
                state = index, readers_papers.counts(session)
            if state != planned:
                planned, waiting = state, _lacking(embeddings, index, self._wanted(index))
            if not len(waiting):
                return
            # Another process on this home then finds the batch done, and does not repeat it.
            with FileLock(self._app.settings.home / "embedding.lock"):
                embeddings.of_papers(index, waiting[:_BATCH])
            waiting = waiting[_BATCH:]
            yield len(waiting)

    @cached_property
    def _embeddings(self) -> Embeddings:
        settings = self._app.settings
        folder = vectors_folder(self._app)
        return open_embeddings(settings.embedding_model, folder, offline=settings.offline)

    def _wanted(self, index: Index) -> Ints:
        """Returns rows, the most urgent first."""
        now = self._app.clock.now()
        with self._app.database.read() as session:
            named = index.rows(readers_papers.keys(session))
            authors = index.author_keys.positions.among(readers_papers.authors(session))
            month = arrivals.of_days(
                session, arrivals.newest_date(session, now), _NEW_FOR_DAYS, now
            )
            new = index.rows([*month, *arrivals.latest(session, now)])
        written = matrices.cells_of(index.works_by, authors)[1]
        rows = np.concatenate([named, written, _newest_first(index, new), _latest(index)])
        return rows[np.sort(np.unique(rows, return_index=True)[1])]


def _lacking(embeddings: Embeddings, index: Index, rows: Ints) -> Ints:
    return rows[~embeddings.file.has(index.vector_keys[rows])]


def _latest(index: Index) -> Ints:
    if "latest" not in index.cache:
        index.cache["latest"] = _newest_first(index, np.flatnonzero(index.live))[:_LATEST].copy()
    rows: Ints = index.cache["latest"]
    return rows


def _newest_first(index: Index, rows: Ints) -> Ints:
    """Papers that search does not show, such as uploads, come last."""
    years = np.nan_to_num(index.years[rows])
    # DBLP gives a year alone, so such a paper counts as that year's newest.
    dates = np.where(years % 1, years, years + 0.999)
    return rows[np.argsort(-dates * index.public[rows], kind="stable")]
