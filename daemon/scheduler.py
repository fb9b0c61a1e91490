"""The tick. One job in UTC serves every schedule, because what is due is a column."""

import logging
import threading
from datetime import UTC

from apscheduler.schedulers.background import BackgroundScheduler

from citewire.daemon.broker import Broker
from citewire.service import dispatch, upkeep
from citewire.service.installation import Installation

_log = logging.getLogger(__name__)

_TICK_SECONDS = 3


class Scheduler:
    def __init__(self, app: Installation, broker: Broker) -> None:
        self._app = app
        self._broker = broker
        self._ticking = threading.Lock()
        # By default APScheduler drops a job that is a second late.
        self._jobs = BackgroundScheduler(
            timezone=UTC, job_defaults={"coalesce": True, "misfire_grace_time": None}
        )

    def start(self) -> None:
        now = self._app.clock.now()
        self._jobs.add_job(self._tidy, "interval", hours=1, next_run_time=now)
        self._jobs.add_job(
            self.tick, "interval", seconds=_TICK_SECONDS, next_run_time=now, max_instances=2
        )
        self._jobs.start()

    def stop(self) -> None:
        self._jobs.shutdown()

    def tick(self) -> None:
        """A failed tick loses nothing: the rows stay due."""
        if not self._ticking.acquire(blocking=False):
            return
        try:
            dispatch.dispatch(self._app, self._broker.send)
        except Exception as error:
            _log.warning("Cannot queue work, and will try again: %s", error)
        finally:
            self._ticking.release()

    def _tidy(self) -> None:
        upkeep.tidy(self._app)
        self._broker.tidy()
