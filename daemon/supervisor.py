"""Keeps a Celery worker running beside the daemon."""

import logging
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_log = logging.getLogger(__name__)

WORKER = [sys.executable, "-P", "-m", "citewire.workers"]
"""`-P` keeps a `citewire` folder in the working directory from standing in for the package."""

_RESTART_SECONDS = 2
_GRACE_SECONDS = 15


@contextmanager
def supervised_worker() -> Iterator[None]:
    stopping = threading.Event()
    thread = threading.Thread(target=_supervise, args=[stopping], name="supervisor")
    thread.start()
    try:
        yield
    finally:
        stopping.set()
        thread.join()


def _supervise(stopping: threading.Event) -> None:
    while not stopping.is_set():
        # In a session of its own, Ctrl-C reaches the worker through us, and only once.
        with subprocess.Popen(
            [*WORKER, "--supervised"], stdin=subprocess.PIPE, start_new_session=True
        ) as worker:
            while worker.poll() is None and not stopping.wait(0.5):
                pass
            _end(worker)
        if not stopping.wait(_RESTART_SECONDS):
            _log.warning("The worker ended with status %s. Starting another.", worker.returncode)


def _end(worker: subprocess.Popen[bytes]) -> None:
    """Let tasks finish for a while. Whatever is cut off is still owed in the database."""
    worker.terminate()
    with suppress(subprocess.TimeoutExpired):
        worker.wait(_GRACE_SECONDS)
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(worker.pid, signal.SIGKILL)
