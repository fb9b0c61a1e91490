"""Keeps erasing deleted text from this machine's files, whichever machine it was deleted on."""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from citewire.service.indexing import caches
from citewire.service.installation import Installation

_log = logging.getLogger(__name__)

_PAUSE_SECONDS, _LONGEST_PAUSE_SECONDS = 15, 300
_REST_FOR_WORK = 50
"""A sweep reads the list of all uploads, so a large installation sweeps less often."""


@contextmanager
def sweeping(app: Installation) -> Iterator[None]:
    stopping = threading.Event()
    threading.Thread(target=_sweep, args=[app, stopping], daemon=True).start()
    try:
        yield
    finally:
        stopping.set()


def _sweep(app: Installation, stopping: threading.Event) -> None:
    while not stopping.is_set():
        started = time.thread_time()
        try:
            caches.erase_deleted(app)
        except Exception as error:  # Such as a database that is down.
            _log.warning("Erasing deleted text failed, and will be tried again: %s", error)
        rest = _REST_FOR_WORK * (time.thread_time() - started)
        stopping.wait(min(max(rest, _PAUSE_SECONDS), _LONGEST_PAUSE_SECONDS))
