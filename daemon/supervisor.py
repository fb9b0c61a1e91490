"""Keeps Celery workers running."""

import logging
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Collection, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress

from citewire.service.operations.tick import Queue, most_waiting
from citewire.settings import Settings, load_settings

_log = logging.getLogger(__name__)

# `-P` keeps a `citewire` folder in the working directory from standing in for the package.
_WORKER = [sys.executable, "-P", "-m", "citewire.workers"]
_EMBEDDER = [sys.executable, "-P", "-m", "citewire.workers.embedder"]
_PUBLISHER = [sys.executable, "-P", "-m", "citewire.workers.publisher"]
_RANKING = (Queue.DIGESTS, Queue.GROUPS, Queue.FORECASTS)
_RESTART_SECONDS = 2
_GRACE_SECONDS = 15
_RANKING_NICENESS, _BACKGROUND_NICENESS = 5, 10
"""Pages and mail go before ranking, and ranking before what nobody waits for."""


@contextmanager
def supervised_workers(queues: Collection[Queue]) -> Iterator[None]:
    """Run and restart workers.

    Ranking gets a process for each core. Tasks that mostly wait for a server share one process, a
    thread each. Notices get their own process, so no backlog delays them.
    """
    if os.geteuid() == 0:
        _log.warning("Citewire runs as root. For real use, give it a user of its own.")
    commands = []
    if ranking := [queue for queue in queues if queue in _RANKING]:
        commands.append(([*_WORKER, f"--queues={','.join(ranking)}"], _RANKING_NICENESS))
    if waiting := [queue for queue in queues if queue not in (*_RANKING, Queue.NOTICES)]:
        threads = ["--pool=threads", f"--concurrency={most_waiting(load_settings())}"]
        commands.append(([*_WORKER, f"--queues={','.join(waiting)}", *threads], 0))
    if Queue.NOTICES in queues:
        alone = ["--pool=solo", "--concurrency=1"]
        commands.append(([*_WORKER, f"--queues={Queue.NOTICES}", *alone], 0))
    with _supervised(commands):
        yield


def supervised_embedder(settings: Settings) -> AbstractContextManager[None]:
    """Keeps the process that embeds papers running, unless embeddings are off."""
    return _supervised([(_EMBEDDER, _BACKGROUND_NICENESS)] if settings.embedding_model else [])


def supervised_publisher() -> AbstractContextManager[None]:
    """Keeps the process running that prepares what the pages read."""
    return _supervised([(_PUBLISHER, _BACKGROUND_NICENESS)])


@contextmanager
def _supervised(commands: list[tuple[list[str], int]]) -> Iterator[None]:
    stopping = threading.Event()
    threads = [threading.Thread(target=_supervise, args=[*c, stopping]) for c in commands]
    for thread in threads:
        thread.start()
    try:
        yield
    finally:
        stopping.set()
        for thread in threads:
            thread.join()


def _supervise(command: list[str], niceness: int, stopping: threading.Event) -> None:
    while not stopping.is_set():
        # In a group of its own, Ctrl-C reaches the worker through us, and only once. In a session
        # of its own, Linux would give it a full share of the processor, whatever its priority.
        with subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, process_group=0
        ) as worker:
            with suppress(OSError):  # It has ended already, or the system forbids it.
                ours = os.getpriority(os.PRIO_PROCESS, 0)
                os.setpriority(os.PRIO_PROCESS, worker.pid, ours + niceness)
            while worker.poll() is None and not stopping.wait(0.5):
                pass
            _end(worker)
        if not stopping.wait(_RESTART_SECONDS):
            _log.warning("A worker ended with status %s. Starting another.", worker.returncode)


def _end(worker: subprocess.Popen[bytes]) -> None:
    """Give running tasks time to finish, then kill the worker. Unfinished tasks run again."""
    worker.terminate()
    with suppress(subprocess.TimeoutExpired):
        worker.wait(_GRACE_SECONDS)
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(worker.pid, signal.SIGKILL)
