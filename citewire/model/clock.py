"""The clock that use cases are given. Tests pass their own, and move weeks in a second."""

import json
import os
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

BELIEVED_AFTER = timedelta(minutes=10)
"""How long a jump of the machine's clock must last before a running process follows it."""
_LARGEST_STEP_SECONDS = 60
INHERITED_TIME = "SUPERVISOR_CLOCK"
"""The environment variable in which a process gets the clock's history from the one that starts it.

Without that, a process that starts during a jump would believe it.
"""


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

    def __init__(
        self, wall: Callable[[], float], uptime: Callable[[], float], history: str = ""
    ) -> None:
        """With the `history` of another on the same machine, it goes on from what that has seen."""
        self._wall, self._uptime, self._lock = wall, uptime, threading.Lock()
        self._believed_since = self._believed_until = self._seen_since = uptime()
        self._believed = self._seen = wall() - self._seen_since
        """Offsets of the wall clock from the uptime: the one in use, and the latest."""
        if history:
            vars(self).update(json.loads(history))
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

    def history(self) -> str:
        """Returns all that it has concluded from its readings so far."""
        with self._lock:
            names = ("_believed", "_believed_since", "_believed_until", "_seen", "_seen_since")
            return json.dumps({name: getattr(self, name) for name in names})


def _uptime() -> float:
    """Return seconds since boot. They include sleep, so that waking is not taken for a jump."""
    return time.clock_gettime(getattr(time, "CLOCK_BOOTTIME", time.CLOCK_MONOTONIC))


SYSTEM_TIME = SteadyTime(time.time, _uptime, os.environ.pop(INHERITED_TIME, ""))
SYSTEM_CLOCK = Clock(SYSTEM_TIME, time.sleep)
"""One for each process, so that the children which it forks agree with it."""
