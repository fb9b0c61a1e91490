"""What runs in the background: the indexer, and Celery workers that send, poll and rank.

Only the worker that sends runs at rest. The others start when there is work, and leave after it.
"""

import logging
import os
import signal
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial

from citewire.daemon.broker import Broker
from citewire.daemon.supervisor import BACKGROUND, FOREGROUND, RANKING, Child, supervised
from citewire.daemon.sweeper import sweeping
from citewire.service.installation import Installation
from citewire.service.operations import health
from citewire.service.operations.indexer import Indexer
from citewire.service.operations.jobs import (
    DIGESTS_A_TASK,
    JOBS,
    MOST_POLLS,
    MOST_POSTS,
    Queue,
    with_companions,
)
from citewire.store import subscribers

_log = logging.getLogger(__name__)

_WORKER, _INDEXER = "citewire.workers", "citewire.workers.indexer"


@contextmanager
def running(
    app: Installation, broker: Broker, queues: Collection[Queue], *, for_pages: bool
) -> Iterator[None]:
    """Serves these queues and keeps this machine's files up to date, for a site if `for_pages`."""
    if queues and os.geteuid() == 0:
        _log.warning("Citewire runs as root. For real use, give it a user of its own.")
    children = _workers(app, broker, queues)
    ranks = any(JOBS[queue].served_with is Queue.DIGESTS for queue in queues)
    if for_pages or (ranks and app.settings.embedding_model):
        has_work = Indexer(app, for_pages=for_pages).has_work
        options = [] if for_pages else ["--no-pages"]
        children.append(Child(_INDEXER, lambda: options, BACKGROUND, has_work, pause=2))
    with supervised(children), sweeping(app):
        yield


def work(app: Installation, queues: Collection[Queue]) -> None:
    """Runs without a site or a scheduler, until SIGINT or SIGTERM."""
    broker, queues = Broker(app.settings), with_companions(queues)
    broker.check()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), running(app, broker, queues, for_pages=False):
        _log.info("Serving the queues %s.", ", ".join(queues))
        signal.pause()


def _workers(app: Installation, broker: Broker, queues: Collection[Queue]) -> list[Child]:
    """Returns the workers that serve these queues.

    Sending and polling mostly wait for a server, so each task gets a thread. Sending has one more
    thread than digests and posts can occupy, for login links.
    """
    settings, children = app.settings, []

    def served_with(*heads: Queue) -> list[Queue]:
        return [queue for queue in queues if JOBS[queue].served_with in heads]

    def on_demand(queues: list[Queue], pool: Callable[[], list[str]], niceness: int) -> Child:
        has_work = partial(_has_work, app, broker, queues)
        options = ["--leave-when-idle", _serving(queues)]
        return Child(_WORKER, lambda: [*options, *pool()], niceness, has_work)

    if sending := served_with(Queue.NOTICES, Queue.MAIL):
        options = [_serving(sending), *_pool("threads", settings.smtp_connections + MOST_POSTS + 1)]
        children.append(Child(_WORKER, lambda: options, FOREGROUND))
    if polling := served_with(Queue.POLLS):
        pool = partial(_pool, "threads", MOST_POLLS + bool(settings.summary_url))
        children.append(on_demand(polling, pool, FOREGROUND))
    if ranking := served_with(Queue.DIGESTS):
        children.append(on_demand(ranking, partial(_ranking_pool, app), RANKING))
    return children


def _ranking_pool(app: Installation) -> list[str]:
    """Returns a process for each core, unless all subscribers' digests fit in one task.

    More processes would then only take memory. A second thread lets a visitor's preview pass.
    """
    with app.database.read() as session:
        if subscribers.count_active(session) <= DIGESTS_A_TASK:
            return _pool("threads", min(app.settings.worker_processes, 2))
    return _pool("prefork", app.settings.worker_processes)


def _pool(kind: str, size: int) -> list[str]:
    return [f"--pool={kind}", f"--concurrency={size}"]


def _serving(queues: Sequence[Queue]) -> str:
    return f"--queues={','.join(queues)}"


def _has_work(app: Installation, broker: Broker, queues: Sequence[Queue]) -> bool:
    """Returns whether a task needs the worker. If none does, answers the calls for a heartbeat."""
    has_work, called = broker.look_for_work(queues)
    if not has_work:  # Otherwise a worker that cannot start would seem healthy.
        for queue in called:
            health.beat(app, queue.value)
    return has_work
