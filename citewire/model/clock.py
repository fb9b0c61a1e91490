"""The clock that use cases are given. Tests pass their own, and move weeks in a second."""

import os
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

BELIEVED_AFTER = timedelta(minutes=10)
"""How long a jump of the machine's clock must last before a running process follows it."""
_LARGEST_STEP_SECONDS = 60


@dataclass(frozen=True, slots=True)
class Clock:
    timestamp: Callable[[], float]
    sleep: Callable[[float], None]

    def now(self) -> datetime:
        return datetime.fromtimestamp(self.timestamp(), UTC)


class SteadyTime:
    """Gives the wall clock's time, but counts on from the old time during a short jump.

    A process may have started with a wrong clock. So it also follows a jump that has lasted
    longer than the time before it did. It knows that only from its readings, so read it often.
    """

    def __init__(self, wall: Callable[[], float], uptime: Callable[[], float]) -> None:
        self._wall, self._uptime, self._lock = wall, uptime, threading.Lock()
        self._believed_since = self._believed_until = self._seen_since = uptime()
        self._believed = self._seen = wall() - self._seen_since
        """Offsets of the wall clock from the uptime: the one in use, and the latest."""
        lock = self._lock  # A child must not inherit it from a thread that holds it.
        os.register_at_fork(
            before=lock.acquire, after_in_parent=lock.release, after_in_child=lock.release
        )

    def __call__(self) -> float:
        with self._lock:
            uptime = self._uptime()
            offset = self._wall() - uptime
            if abs(offset - self._seen) > _LARGEST_STEP_SECONDS:
                self._seen_since = uptime
            self._seen = offset
            trial = min(self._believed_until - self._believed_since, BELIEVED_AFTER.total_seconds())
            if abs(offset - self._believed) <= _LARGEST_STEP_SECONDS:
                self._believed, self._believed_until = offset, uptime
            elif uptime - self._seen_since >= trial:
                self._believed, self._believed_until = offset, uptime
                self._believed_since = self._seen_since
            return uptime + self._believed


def _uptime() -> float:
    """Unlike `time.monotonic`, it runs on while the machine sleeps, so waking is no jump."""
    return time.clock_gettime(getattr(time, "CLOCK_BOOTTIME", time.CLOCK_MONOTONIC))


SYSTEM_CLOCK = Clock(SteadyTime(time.time, _uptime), time.sleep)
"""One for each process, so that the children which it forks agree with it."""
