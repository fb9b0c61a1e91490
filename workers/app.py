"""The Celery app. Its tasks carry row ids, and the rows say whether anything is still owed."""

import logging
import time
from collections.abc import Callable
from functools import cache

from celery import Celery, signals

from citewire.model.clock import Clock
from citewire.service import deliver, poll
from citewire.service.dispatch import Task, dispatch
from citewire.service.installation import Installation
from citewire.settings import load_settings

_log = logging.getLogger(__name__)
_settings = load_settings()

celery = Celery("citewire", broker=_settings.broker)
celery.conf.update(
    task_acks_late=True,
    task_reject_on_worker_lost=True,
    task_ignore_result=True,
    worker_prefetch_multiplier=1,
    worker_concurrency=_settings.worker_processes,
    worker_enable_remote_control=False,
    worker_max_memory_per_child=600_000,  # In KiB. Building an index leaves a large heap behind.
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
)


@signals.setup_logging.connect  # type: ignore[untyped-decorator]
def _log_plainly(**_: object) -> None:
    logging.basicConfig(format="%(asctime)s %(message)s", datefmt="%H:%M:%S")
    logging.getLogger("citewire").setLevel(logging.INFO)


@cache
def _installation() -> Installation:
    """Made on first use, which is after the fork: processes must not share connections."""
    return Installation(_settings, Clock(time.time, time.sleep))


def _task(name: Task) -> Callable[[Callable[[Installation, list[int]], None]], None]:
    def register(work: Callable[[Installation, list[int]], None]) -> None:
        def run(ids: list[int]) -> None:
            work(_installation(), ids)
            # What this task made due need not wait for the next tick.
            dispatch(_installation(), lambda task, ids: celery.send_task(task.value, [ids]))

        celery.task(run, name=name.value)

    return register


@_task(Task.DELIVER)
def _deliver(app: Installation, message_ids: list[int]) -> None:
    deliver.deliver(app, message_ids)


@_task(Task.DIGEST)
def _digest(app: Installation, subscriber_ids: list[int]) -> None:
    from citewire.service import digest  # Only a process that ranks pays for the libraries.

    digest.build_due(app, subscriber_ids)


@_task(Task.POLL)
def _poll(app: Installation, watch_ids: list[int]) -> None:
    for watch_id in watch_ids:
        if (outcome := poll.poll(app, watch_id)) and (news := outcome.news()):
            _log.log(logging.WARNING if outcome.error else logging.INFO, "%s", news)
