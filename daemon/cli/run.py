"""`citewire run`, `daemon` and `worker`."""

from typing import Annotated

import typer

from citewire.daemon.cli.opening import installation
from citewire.logs import start_logging
from citewire.model.errors import InputError
from citewire.runtime import use_one_thread


def run() -> None:
    """Run the site, the scheduler and workers until stopped.

    Example: CITEWIRE_PORT=8080 citewire run
    """
    _serve(with_workers=True)


def daemon() -> None:
    """Run only the site and the scheduler, without workers.

    Example: CITEWIRE_BROKER_URL=redis://localhost citewire daemon
    """
    _serve(with_workers=False)


def worker(
    queues: Annotated[
        str, typer.Option(metavar="NAMES", help="The queues to serve, separated by commas.")
    ] = "notices,mail,digests,polls",
) -> None:
    """Run Celery workers, which poll sources, build digests and send mail.

    Example: CITEWIRE_BROKER_URL=redis://localhost citewire worker --queues digests
    """
    from citewire.daemon.server import work
    from citewire.service.operations.tick import Queue

    try:
        chosen = [Queue(name.strip()) for name in queues.split(",")]
    except ValueError:
        raise InputError(f"--queues takes a comma-separated list of {', '.join(Queue)}.") from None
    # Workers that were set up before these queues existed must serve them too.
    implied = {
        Queue.GROUPS: Queue.DIGESTS,
        Queue.FORECASTS: Queue.DIGESTS,
        Queue.SUMMARIES: Queue.POLLS,
        Queue.CHAT: Queue.MAIL,
    }
    chosen += [also for also, queue in implied.items() if queue in chosen and also not in chosen]
    with installation() as app:
        start_logging(app.settings.log_format)
        work(app, chosen)


def _serve(*, with_workers: bool) -> None:
    use_one_thread()
    from citewire.daemon.server import listen, serve

    with installation() as app, listen(app.settings.host, app.settings.port) as listener:
        start_logging(app.settings.log_format)
        serve(app, listener, with_workers=with_workers)
