"""Puts work back on schedule after a process has believed a clock that was ahead.

A running process ignores a short jump (see `SteadyTime`). This is for one that started during a
jump, and for a jump that lasted.
"""

import logging
from datetime import datetime, timedelta

from citewire.service.installation import Installation
from citewire.service.operations import health, maintenance
from citewire.store import future_times, processes

_log = logging.getLogger(__name__)

_WAIT = 2 * health.BEAT_EVERY
_WAIT_IF_BEHIND = timedelta(hours=6)


class ClockRepair:
    """Corrects the times that lie too far ahead, once it is sure that they are the wrong ones.

    While heartbeats keep coming from the future, two machines disagree, and each correction would
    send every digest again. And if our time is earlier than one that has lasted, it is more
    likely our own clock that is wrong.
    """

    def __init__(self, app: Installation) -> None:
        self._app = app
        self._noticed: tuple[datetime, datetime | None] | None = None
        """When such times were found, and the latest heartbeat then, if it was in the future."""

    def check(self) -> None:
        now = self._app.clock.now()
        with self._app.database.read() as session:
            is_wrong, beats = future_times.any_in_work(session, now), processes.heartbeats(session)
        if not is_wrong:
            self._noticed = None
            return
        latest = max((at for at in beats.values() if at > now + _WAIT), default=None)
        if not self._noticed or self._noticed[1] != latest or now < self._noticed[0]:
            self._noticed = now, latest
        lasted = beats.get(maintenance.CLEAN_UP)
        if now - self._noticed[0] < (_WAIT_IF_BEHIND if lasted and now < lasted else _WAIT):
            return
        with self._app.database.write() as session:
            future_times.correct_work(session, now)
            if lasted and lasted <= now:  # A clock that is behind must never rewrite history.
                future_times.correct_history(session, now)
        self._noticed = None
        _log.warning("A clock was ahead. The work that it put off is on schedule again.")
