"""Runs the periodic jobs. Due times are in the database, so one tick serves every schedule."""

import logging
import threading
from collections.abc import Callable
from datetime import UTC, datetime, timedelta

from apscheduler.job import Job
from apscheduler.jobstores.memory import MemoryJobStore
from apscheduler.schedulers.background import BackgroundScheduler
from apscheduler.triggers.interval import IntervalTrigger

from citewire.daemon.broker import Broker
from citewire.model.clock import BELIEVED_AFTER
from citewire.service.delivery import bounces
from citewire.service.installation import Installation
from citewire.service.operations import health, maintenance, problems
from citewire.service.operations.clock_repair import ClockRepair
from citewire.service.operations.jobs import Queue
from citewire.service.operations.publishing import Follower
from citewire.service.operations.tick import dispatch

_log = logging.getLogger(__name__)


class _AfterPause(IntervalTrigger):  # type: ignore[misc]
    """Counts from now. Otherwise a jump ahead would list every run that it has skipped."""

    def get_next_fire_time(self, previous_fire_time: datetime | None, now: datetime) -> datetime:
        pause: timedelta = self.interval
        return now + pause


class _Jobs(MemoryJobStore):  # type: ignore[misc]
    """No job waits for longer than its pause, even after the machine's clock has gone back."""

    def get_due_jobs(self, now: datetime) -> list[Job]:
        for job in self.get_all_jobs():
            if job.next_run_time > now + job.trigger.interval:
                job.next_run_time = now + job.trigger.interval
                self.update_job(job)
        due: list[Job] = super().get_due_jobs(now)
        return due


class Scheduler:
    def __init__(self, app: Installation, broker: Broker) -> None:
        self._app = app
        self._broker = broker
        self._ticking, self._following = threading.Lock(), threading.Lock()
        self._follower = Follower(app)
        self._clock_repair = ClockRepair(app)
        self._last_tidied = app.clock.now()
        # By default APScheduler drops a job that is a second late.
        defaults = {"coalesce": True, "misfire_grace_time": None, "max_instances": 2}
        self._jobs = BackgroundScheduler(
            timezone=UTC, job_defaults=defaults, jobstores={"default": _Jobs()}
        )

    def start(self) -> None:
        for job, pause in (
            (self._tick, timedelta(seconds=3)),
            (self._follow_publisher, timedelta(seconds=5)),
            (self._beat, health.BEAT_EVERY),
            (self._clock_repair.check, health.BEAT_EVERY),
            (self._read_bounces, timedelta(minutes=2)),
            (self._report_problems, timedelta(minutes=5)),
            (self._tidy, timedelta(hours=1)),
        ):
            # The clock may be wrong just after a start, and clean-up cannot be undone.
            first = datetime.now(UTC) + (BELIEVED_AFTER if job == self._tidy else timedelta())
            trigger = _AfterPause(seconds=pause.total_seconds(), timezone=UTC)
            self._jobs.add_job(_attempt, trigger, [job], next_run_time=first)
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
        earlier, self._last_tidied = self._last_tidied, self._app.clock.now()
        maintenance.tidy(self._app, earlier)
        self._broker.tidy()


def _attempt(job: Callable[[], None]) -> None:
    """Run a job and log its failure. Nothing is lost, because its rows stay due."""
    try:
        job()
    except Exception as error:
        _log.warning("The scheduler's %s failed, and will run again: %s", job.__name__, error)
