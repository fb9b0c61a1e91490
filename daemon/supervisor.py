"""Starts a process when there is work for it, and again if it fails."""

import logging
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import timedelta

from citewire.model.backoff import Backoff
from citewire.model.clock import INHERITED_TIME, SYSTEM_TIME

_log = logging.getLogger(__name__)

FOREGROUND, RANKING, BACKGROUND = 0, 5, 10
"""Niceness: pages and mail go before ranking, and ranking before what nobody waits for."""
_GRACE_SECONDS = 15
_AFTER_FAILURE = Backoff(timedelta(seconds=2), timedelta(minutes=1))


@dataclass(frozen=True)
class Child:
    """A process that may exit with status 0 when it has nothing left to do."""

    module: str
    arguments: Callable[[], Sequence[str]]
    """It is asked at each start."""
    niceness: int
    has_work: Callable[[], bool] = lambda: True
    """It is asked only while the process is not running."""
    pause: float = 1
    """The seconds between two such questions."""


@contextmanager
def supervised(children: Sequence[Child]) -> Iterator[None]:
    stopping = threading.Event()
    threads = [threading.Thread(target=_supervise, args=[child, stopping]) for child in children]
    for thread in threads:
        thread.start()
    try:
        yield
    finally:
        stopping.set()
        for thread in threads:
            thread.join()


def _supervise(child: Child, stopping: threading.Event) -> None:
    failures = 0
    while not stopping.is_set():
        started, pause = time.monotonic(), child.pause
        try:
            if child.has_work():
                _run(child, stopping)
            failures = 0
        except Exception as error:  # Such as a process that was killed, or a broker that is down.
            if time.monotonic() - started > _AFTER_FAILURE.longest.total_seconds():
                failures = 0
            pause, failures = _AFTER_FAILURE.pause(failures).total_seconds(), failures + 1
            _log.warning("Cannot run %s. Trying again in %d s: %s", child.module, pause, error)
        stopping.wait(pause)
        SYSTEM_TIME()  # It tells a jump from the true time only if it is read often.


def _run(child: Child, stopping: threading.Event) -> None:
    # `-P` keeps a `citewire` folder in the working directory from standing in for the package.
    # In a group of its own, Ctrl-C reaches the child through us, and only once. In a session
    # of its own, Linux would give it a full share of the processor, whatever its priority.
    with subprocess.Popen(
        [sys.executable, "-P", "-m", child.module, *child.arguments()],
        env=os.environ | {INHERITED_TIME: SYSTEM_TIME.history()},
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        process_group=0,
    ) as process:
        with suppress(OSError):  # It has ended already, or the system forbids it.
            ours = os.getpriority(os.PRIO_PROCESS, 0)
            os.setpriority(os.PRIO_PROCESS, process.pid, ours + child.niceness)
        while process.poll() is None and not stopping.wait(0.5):
            SYSTEM_TIME()
        _end(process)
    if process.returncode and not stopping.is_set():
        raise ChildProcessError(f"it ended with status {process.returncode}.")


def _end(process: subprocess.Popen[bytes]) -> None:
    """Gives running tasks time to finish, then kills the process. Unfinished tasks run again."""
    process.terminate()
    with suppress(subprocess.TimeoutExpired):
        process.wait(_GRACE_SECONDS)
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, signal.SIGKILL)
