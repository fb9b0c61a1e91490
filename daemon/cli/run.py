"""`citewire run`."""

from citewire.daemon.cli.open_installation import installation
from citewire.logs import start_logging
from citewire.runtime import use_one_thread


def run() -> None:
    """Run the site, the scheduler and workers until stopped.

    Example: CITEWIRE_PORT=8080 citewire run
    """
    start_service(with_workers=True)


def start_service(*, with_workers: bool) -> None:
    use_one_thread()
    from citewire.daemon.server import listen, serve

    with installation() as app, listen(app.settings.host, app.settings.port) as listener:
        start_logging(app.settings.log_format)
        serve(app, listener, with_workers=with_workers)
