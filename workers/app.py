"""The Celery app. Its tasks carry row ids, and the rows say what is left to do."""

import logging
import threading
import warnings
from collections.abc import Callable
from functools import cache

from celery import Celery, signals
from celery.exceptions import SecurityWarning

from citewire.logs import start_logging
from citewire.model.clock import SYSTEM_CLOCK
from citewire.runtime import return_free_memory
from citewire.service.delivery import chat, deliver
from citewire.service.installation import Installation
from citewire.service.operations import health
from citewire.service.operations.tick import Queue, dispatch
from citewire.service.polling import poll
from citewire.service.summaries import summary_jobs
from citewire.settings import load_settings
from citewire.store import member_imports
from citewire.workers import embedded

_log = logging.getLogger(__name__)
_settings = load_settings()
_opening = threading.Lock()

embedded.use_for(_settings.broker)
celery = Celery("citewire", broker=_settings.broker)
celery.conf.update(
    task_acks_late=True,
    task_reject_on_worker_lost=True,
    task_ignore_result=True,
    worker_prefetch_multiplier=1,
    worker_concurrency=_settings.worker_processes,
    worker_enable_remote_control=False,
    worker_cancel_long_running_tasks_on_connection_loss=False,
    # A limit on memory would count the mapped index, and restart a process after every batch.
    worker_max_tasks_per_child=10_000,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
)
warnings.simplefilter("ignore", SecurityWarning)  # The supervisor warns about root itself.
signals.setup_logging.connect(lambda **_: start_logging(_settings.log_format), weak=False)


def _installation() -> Installation:
    """Open the installation after the fork, because processes must not share connections."""
    with _opening:
        return _opened()


@cache
def _opened() -> Installation:
    app = Installation(_settings, SYSTEM_CLOCK)
    app.runs_as_service = True
    return app


def _build_digests(app: Installation, subscriber_ids: list[int]) -> None:
    from citewire.service.digests import build  # Slow to import, and only needed for ranking.

    build.build_due(app, subscriber_ids)
    return_free_memory()


def _build_group_digests(app: Installation, group_ids: list[int]) -> None:
    from citewire.service.groups import digest

    digest.build_due(app, group_ids)


def _poll(app: Installation, watch_ids: list[int]) -> None:
    for watch_id in watch_ids:
        if (outcome := poll.poll(app, watch_id)) and (news := outcome.news()):
            _log.log(logging.WARNING if outcome.error else logging.INFO, "%s", news)
    with app.database.read() as session:
        waiting = member_imports.waiting(session)
    if waiting:
        from citewire.service.signup import member_import

        member_import.finish_waiting(app)


def _send(queue: Queue, ids: list[int]) -> None:
    celery.send_task(queue.value, [ids], queue=queue.value)


def _register(queue: Queue, work: Callable[[Installation, list[int]], object]) -> None:
    def task(ids: list[int]) -> None:
        """Record a heartbeat, and process the rows if there are any."""
        app = _installation()
        health.beat(app, queue.value)
        if ids:
            work(app, ids)
            dispatch(app, _send)  # Follow-up work need not wait for the next tick.

    celery.task(task, name=queue.value)


_register(Queue.NOTICES, deliver.deliver)
_register(Queue.MAIL, deliver.deliver)
_register(Queue.DIGESTS, _build_digests)
_register(Queue.POLLS, _poll)
_register(Queue.GROUPS, _build_group_digests)
_register(Queue.CHAT, chat.deliver)
_register(Queue.FORECASTS, summary_jobs.run)
_register(Queue.SUMMARIES, summary_jobs.run)
