"""What every supervised process does first."""

import os
import signal
import threading
import time

from citewire.model.clock import SYSTEM_CLOCK
from citewire.runtime import collect_garbage_rarely, share_one_heap, use_one_thread

_GRACE_SECONDS = 15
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
    share_one_heap()
    threading.Thread(target=_stop_with_supervisor, daemon=True).start()
    threading.Thread(target=_read_the_clock, daemon=True).start()
