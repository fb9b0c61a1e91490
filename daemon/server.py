"""The running service: site and scheduler in this process, and workers beside it if asked."""

import logging
import signal
import socket
import sys
from contextlib import ExitStack, suppress

import uvicorn

from citewire.daemon import background
from citewire.daemon.broker import Broker
from citewire.daemon.scheduler import Scheduler
from citewire.daemon.web.site import create_site
from citewire.model.errors import CitewireError
from citewire.service.installation import Installation
from citewire.service.operations import maintenance
from citewire.service.operations.jobs import Queue
from citewire.service.polling import operator_fields
from citewire.service.subscribers.login import operator_link

_log = logging.getLogger(__name__)


def listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family)
    except OSError as error:
        raise CitewireError(
            f"Cannot listen on {host}:{port}: {error.strerror}. "
            "Set CITEWIRE_PORT or CITEWIRE_HOST to something else."
        ) from None
    # Connections inherit this. Without it, a short page waits 40 ms behind its own headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def serve(
    app: Installation, listener: socket.socket, *, with_workers: bool, default_session: str = ""
) -> None:
    """Run the site and the scheduler until SIGINT or SIGTERM. See `create_site` for the session."""
    settings = app.settings
    broker = Broker(settings)
    broker.check()
    scheduler = Scheduler(app, broker)
    # URLs contain tokens, so there is no access log.
    config = uvicorn.Config(
        create_site(app, scheduler.wake, default_session),
        log_config=None,
        access_log=False,
        server_header=False,
        forwarded_allow_ips=list(map(str, settings.trusted_proxies)),
        timeout_graceful_shutdown=5,
    )
    # uvicorn raises the signal again once it has stopped, and the clean-up below must still run.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), ExitStack() as running:
        queues = list(Queue) if with_workers else []
        running.enter_context(background.running(app, broker, queues, for_pages=True))
        if not settings.offline:
            maintenance.probe_sources(app)
        scheduler.start()
        running.callback(scheduler.stop)
        _log.info("Citewire is at %s, with its data in %s.", settings.site, settings.home)
        if not settings.smtp_url:
            _log.info("No mail server is set, so a link to each message will appear here.")
        if not settings.offline and operator_fields.is_unused(app):
            _log.info("The catalog is empty. Pick the fields to fill it with: %s", _way_in(app))
        uvicorn.Server(config).run([listener])


def _way_in(app: Installation) -> str:
    """The link signs the operator in, so it is shown on a terminal and never kept in a log."""
    return operator_link(app) if sys.stderr.isatty() else "citewire fields --help"
