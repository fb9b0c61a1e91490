"""Runs the periodic jobs. Due times are in the database, so one tick serves every schedule."""

import logging
import threading
from collections.abc import Callable
from datetime import UTC, datetime, timedelta

from apscheduler.schedulers.background import BackgroundScheduler

from citewire.daemon.broker import Broker
from citewire.service.delivery import bounces
from citewire.service.installation import Installation
from citewire.service.operations import health, maintenance, problems
from citewire.service.operations.publishing import Follower
from citewire.service.operations.tick import Queue, dispatch

_log = logging.getLogger(__name__)


class Scheduler:
    def __init__(self, app: Installation, broker: Broker) -> None:
        self._app = app
        self._broker = broker
        self._ticking, self._following = threading.Lock(), threading.Lock()
        self._follower = Follower(app)
        # By default APScheduler drops a job that is a second late.
        defaults = {"coalesce": True, "misfire_grace_time": None, "max_instances": 2}
        self._jobs = BackgroundScheduler(timezone=UTC, job_defaults=defaults)

    def start(self) -> None:
        for job, pause in (
            (self._tick, timedelta(seconds=3)),
            (self._follow_publisher, timedelta(seconds=5)),
            (self._beat, health.BEAT_EVERY),
            (self._read_bounces, timedelta(minutes=2)),
            (self._report_problems, timedelta(minutes=5)),
            (self._tidy, timedelta(hours=1)),
        ):
            timing = {"seconds": pause.total_seconds(), "next_run_time": datetime.now(UTC)}
            self._jobs.add_job(_attempt, "interval", [job], **timing)
        self._jobs.start()

    def stop(self) -> None:
        self._jobs.shutdown()

    def wake(self) -> None:
        _attempt(self._tick)

    def _tick(self) -> None:
        if self._ticking.acquire(blocking=False):
            try:
                dispatch(self._app, self._broker.send)
            finally:
                self._ticking.release()

    def _follow_publisher(self) -> None:
        if self._following.acquire(blocking=False):
            try:
                self._follower.catch_up()
            finally:
                self._following.release()

    def _beat(self) -> None:
        health.beat(self._app, health.SCHEDULER)
        for queue in Queue:
            self._broker.send(queue, [])

    def _read_bounces(self) -> None:
        bounces.read_configured(self._app)

    def _report_problems(self) -> None:
        problems.report(self._app)

    def _tidy(self) -> None:
        maintenance.tidy(self._app)
        self._broker.tidy()


def _attempt(job: Callable[[], None]) -> None:
    """Run a job and log its failure. Nothing is lost, because its rows stay due."""
    try:
        job()
    except Exception as error:
        _log.warning("The scheduler's %s failed, and will run again: %s", job.__name__, error)
