"""`citewire resume`."""

from typing import Annotated

import typer

from citewire.daemon.cli.open_installation import installation
from citewire.daemon.cli.terminal import say
from citewire.model.errors import InputError


def resume(
    email: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Undo the stop of this address.")
    ] = None,
    stopped: Annotated[
        bool, typer.Option("--stopped", help="Undo the stop of every address that bounced.")
    ] = False,
    restored: Annotated[
        bool, typer.Option("--restored", help="Confirm a restore, and end its hold on sending.")
    ] = False,
) -> None:
    """Retry failed mail now, or start mailing an address that was stopped after bounces.

    Example: citewire resume --email ada@example.org
    """
    from citewire.service import hold
    from citewire.service.delivery import stop_address, throttle
    from citewire.store import subscribers

    if email and stopped:
        raise InputError("Give either --email ADDRESS or --stopped, not both.")
    with installation() as app:
        if restored:
            say("The restore is confirmed." if hold.release(app) else "No restore was waiting.")
        if email or stopped:
            say(f"Restored: {', '.join(stop_address.restore(app, email)) or 'none was stopped'}.")
        if not email:
            with app.database.read() as session:
                if held := hold.reason(session):
                    raise InputError(held)
            say(f"Sending is resumed. Messages to be tried again: {throttle.resume(app):,}.")
            with app.database.read() as session:
                if count := len(subscribers.stopped(session)):
                    say(f"Addresses stopped after bounces: {count:,}. --stopped restores them.")
