"""The Celery app. Its tasks carry row ids, and the rows say what is left to do."""

import gc
import threading
import warnings
from functools import cache

from celery import Celery, signals
from celery.exceptions import SecurityWarning

from citewire.logs import start_logging
from citewire.model.clock import SYSTEM_CLOCK
from citewire.runtime import return_free_memory
from citewire.service.installation import Installation
from citewire.service.operations import health
from citewire.service.operations.jobs import JOBS, Queue
from citewire.service.operations.tick import dispatch
from citewire.settings import load_settings
from citewire.workers import embedded

_settings = load_settings()
_opening = threading.Lock()

embedded.use_for(_settings.broker)
celery = Celery("citewire", broker=_settings.broker)
celery.conf.update(
    task_acks_late=True,
    task_reject_on_worker_lost=True,
    task_ignore_result=True,
    worker_prefetch_multiplier=1,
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
    return Installation(_settings, SYSTEM_CLOCK)


def _send(queue: Queue, ids: list[int]) -> None:
    celery.send_task(queue.value, [ids], queue=queue.value)


def _register(queue: Queue) -> None:
    def task(ids: list[int]) -> None:
        """Records a heartbeat, and does the job for the rows if there are any."""
        app = _installation()
        health.beat(app, queue.value)
        if ids:
            JOBS[queue].load()(app, ids)
            dispatch(app, _send)  # Follow-up work need not wait for the next tick.
            if JOBS[queue].served_with is Queue.DIGESTS:
                return_free_memory()

    celery.task(task, name=queue.value)


def _load_code(**_: object) -> None:
    """Imports the code of the main jobs before the pool forks, so that its processes share it."""
    for name in celery.amqp.queues.consume_from:
        JOBS[JOBS[Queue(name)].served_with].load()
    gc.freeze()  # A collection would write to every object, and so copy its page.


signals.celeryd_after_setup.connect(_load_code)
for _queue in JOBS:
    _register(_queue)
