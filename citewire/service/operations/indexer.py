"""Keeps a home's index, its vectors and what pages read in step with the catalog."""

import logging
import time
from collections.abc import Iterator
from datetime import timedelta

from citewire.model.errors import CitewireError
from citewire.service.indexing.embedding import Embedder
from citewire.service.installation import Installation
from citewire.service.operations.publishing import Publisher

_log = logging.getLogger(__name__)

_OLDEST_INDEX = timedelta(minutes=10)
"""Without pages to publish, the index is updated no more often than this to find new papers."""
_REST_FOR_WORK, _LONGEST_REST_SECONDS = 3, 600
"""Publishing takes at most a quarter of a core, and less when other work slows it down."""
_PAUSE_SECONDS = 2
_IDLE_ROUNDS = 4
"""It waits so many pauses for more work. Changes tend to come together, and a start is slow."""


class Indexer:
    """The supervisor asks one whether it `has_work`, and then starts a process to `run` another."""

    def __init__(self, app: Installation, *, for_pages: bool = True) -> None:
        """Without `for_pages` it only embeds, which is all that a machine of workers needs."""
        self._publisher, self._embedder = Publisher(app), Embedder(app, _OLDEST_INDEX)
        self._for_pages = for_pages
        self._rests_until = 0.0

    def has_work(self) -> bool:
        if self._publisher.gives_way():
            return False
        return self._embedder.has_work() or (self._for_pages and self._publisher.is_behind())

    def run(self) -> None:
        """Publishes, and embeds papers in the rests between. It returns when nothing is left."""
        batches: Iterator[int] = iter(())
        idle_rounds = 0
        while idle_rounds < _IDLE_ROUNDS:
            if self._for_pages and time.monotonic() >= self._rests_until:
                self._publish()
            if _embed_a_batch(batches):
                idle_rounds = 0
            elif self._embedder.has_work():
                batches, idle_rounds = self._embedder.catch_up(), 0
            else:
                idle_rounds = 0 if time.monotonic() < self._rests_until else idle_rounds + 1
                time.sleep(_PAUSE_SECONDS)

    def _publish(self) -> None:
        # Before the first publication, the supervisor has already given way to digests.
        if self._rests_until and self._publisher.gives_way():
            return
        started = time.monotonic()
        if self._publisher.catch_up():
            rest = _REST_FOR_WORK * (time.monotonic() - started)
            self._rests_until = time.monotonic() + min(rest, _LONGEST_REST_SECONDS)


def _embed_a_batch(batches: Iterator[int]) -> bool:
    try:
        return next(batches, None) is not None
    except CitewireError as error:
        _log.warning("Ranking without embeddings: %s", error)
        return False
