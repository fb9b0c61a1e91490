"""`citewire daemon`."""

from citewire.daemon.cli.run import start_service


def daemon() -> None:
    """Run only the site and the scheduler, without workers.

    Example: CITEWIRE_BROKER_URL=redis://localhost citewire daemon
    """
    start_service(with_workers=False)
