"""`citewire run`, `daemon`, `worker` and `operator`."""

import os

from citewire.daemon.cli.opening import installation
from citewire.daemon.cli.terminal import say, show_log


def run() -> None:
    """Run the site, the scheduler and a worker until stopped.

    Example: CITEWIRE_PORT=8080 citewire run
    """
    _serve(with_worker=True)


def daemon() -> None:
    """Run the site and the scheduler, for workers that run apart.

    Example: CITEWIRE_BROKER_URL=redis://localhost citewire daemon
    """
    _serve(with_worker=False)


def worker() -> None:
    """Run a Celery worker, which polls sources, builds digests and sends mail.

    Example: CITEWIRE_BROKER_URL=redis://localhost citewire worker
    """
    from citewire.daemon.broker import Broker
    from citewire.daemon.supervisor import WORKER

    with installation() as app:
        Broker(app.settings.broker).check()
        say(f"Starting a worker with {app.settings.worker_processes} processes.")
    os.execv(WORKER[0], WORKER)


def operator() -> None:
    """Print a link that opens the operator's page. It works for an hour.

    Example: citewire operator
    """
    from citewire.service.access import operator_link

    with installation() as app:
        print(operator_link(app))


def _serve(*, with_worker: bool) -> None:
    from citewire.daemon.server import listen, serve

    show_log(timed=True)
    with installation() as app, listen(app.settings.host, app.settings.port) as listener:
        serve(app, listener, with_worker=with_worker)
