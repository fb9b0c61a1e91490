"""`citewire worker`."""

from typing import Annotated

import typer

from citewire.daemon.cli.open_installation import installation
from citewire.logs import start_logging
from citewire.model.errors import InputError


def worker(
    queues: Annotated[
        str, typer.Option(metavar="NAMES", help="The queues to serve, separated by commas.")
    ] = "notices,mail,digests,polls",
) -> None:
    """Run Celery workers, which poll sources, build digests and send mail.

    Example: CITEWIRE_BROKER_URL=redis://localhost citewire worker --queues digests
    """
    from citewire.daemon.background import work
    from citewire.service.operations.jobs import Queue

    try:
        chosen = [Queue(name.strip()) for name in queues.split(",")]
    except ValueError:
        raise InputError(f"--queues takes a comma-separated list of {', '.join(Queue)}.") from None
    with installation() as app:
        start_logging(app.settings.log_format)
        work(app, chosen)
