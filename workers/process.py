"""What every supervised process does first."""

import os
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from citewire.model.clock import SYSTEM_CLOCK
from citewire.runtime import collect_garbage_rarely, use_one_thread

if TYPE_CHECKING:
    from citewire.service.installation import Installation

_GRACE_SECONDS = 15
_STANDBY_SECONDS = 2
_CLOCK_SECONDS = 5


def _stop_with_supervisor() -> None:
    """The supervisor holds our standard input open for as long as it lives."""
    os.read(0, 1)
    os.kill(os.getpid(), signal.SIGTERM)
    time.sleep(_GRACE_SECONDS)
    os.killpg(0, signal.SIGKILL)


def _read_the_clock() -> None:
    """A pool's parent has no use for the time, but its children inherit what it has seen of it."""
    while True:
        SYSTEM_CLOCK.now()
        time.sleep(_CLOCK_SECONDS)


def prepare_process() -> None:
    """Call this before NumPy is imported. The process will end when its supervisor does."""
    use_one_thread()
    collect_garbage_rarely()
    threading.Thread(target=_stop_with_supervisor, daemon=True).start()
    threading.Thread(target=_read_the_clock, daemon=True).start()


@contextmanager
def sole_process(lock_name: str) -> Iterator["Installation"]:
    """Of the processes that share a home, one does a background job, and the others stand by."""
    # These are imported here, so that `prepare_process` comes before all that they load.
    from filelock import FileLock

    from citewire.logs import start_logging
    from citewire.service.installation import Installation
    from citewire.settings import load_settings

    settings = load_settings()
    start_logging(settings.log_format)
    app = Installation(settings, SYSTEM_CLOCK)
    app.runs_as_service = True
    with FileLock(settings.home / lock_name).acquire(poll_interval=_STANDBY_SECONDS):
        yield app
