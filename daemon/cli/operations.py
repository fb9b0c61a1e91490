"""`citewire doctor`, `operator`, `backup`, `restore`, `bounces` and `resume`."""

import sys
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from citewire.daemon.cli.opening import installation, unchecked_installation
from citewire.daemon.cli.options import Json
from citewire.daemon.cli.terminal import print_json, print_table, say, working
from citewire.logs import start_logging
from citewire.model.errors import InputError

_Backup = Annotated[Path, typer.Argument(metavar="FILE", help="The backup.", readable=False)]


def doctor(
    accept_key: Annotated[
        bool,
        typer.Option("--accept-key", help="Accept this secret key if the former one is lost."),
    ] = False,
    as_json: Json = False,
    send_to: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Also send a real test message.")
    ] = None,
) -> None:
    """Check database, broker, mail, base URL, disk and sources, and say what to fix.

    Example: citewire doctor --send-to you@example.org
    """
    from citewire.daemon.doctor import examine

    with unchecked_installation() as app, working("Checking"):
        findings = list(examine(app, accept_key=accept_key, send_to=send_to))
    if as_json:
        print_json(list(map(asdict, findings)))
    else:
        print_table(["Check", "State", "Detail"], ([f.check, f.state, f.detail] for f in findings))
    if any(finding.state == "failed" for finding in findings):
        raise typer.Exit(1)


def operator() -> None:
    """Print a link that opens the operator's page. It works once, within an hour.

    Example: citewire operator
    """
    from citewire.service.subscribers.login import operator_link

    with installation() as app:
        print(operator_link(app))


def backup(file: _Backup) -> None:
    """Write everything to one file, while the service runs or not. Keep the file private.

    Example: citewire backup citewire-2026-12-21.zip
    """
    from citewire.service.operations.backup import back_up, require_database
    from citewire.settings import load_settings

    require_database(load_settings())
    with installation() as app, working("Backing up") as report:
        back_up(app, file, report)
    say(f"Wrote {file} ({file.stat().st_size / 10**6:.1f} MB).")


def restore(
    file: _Backup,
    replace: Annotated[
        bool, typer.Option("--replace", help="Overwrite a database that is not empty.")
    ] = False,
) -> None:
    """Load a backup into SQLite or PostgreSQL, whichever the settings name.

    Unsubscribes, deletions and revocations in the database that it replaces stay in force.

    Example: CITEWIRE_DATABASE_URL=postgresql://localhost/citewire citewire restore backup.zip
    """
    from citewire.service.operations.backup import restore

    with unchecked_installation() as app, working("Restoring") as report:
        app.database.migrate()
        restored = restore(app, file, report, replace=replace)
    say(f"Restored {file}.")
    if restored.withdrawn:
        counts = ", ".join(f"{kind} ({count:,})" for kind, count in restored.withdrawn.items())
        say(f"Withdrawn since the backup, and not brought back: {counts}.")
    if restored.has_new_keys:
        say(f"Its secret key is now in {app.settings.home}, which keeps its former keys too.")
        say("Restart whatever is running.")
    if restored.held:
        say(restored.held)


def bounces(
    mailboxes: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="[MAILBOX]...",
            help="Maildirs, mbox files or messages. Without any, one message on standard input.",
            readable=False,
        ),
    ] = None,
    as_json: Json = False,
    imap: Annotated[
        bool, typer.Option("--imap", help="Read the folder in CITEWIRE_BOUNCE_IMAP_URL.")
    ] = False,
) -> None:
    """Act on bounces and complaints. Only those about mail that Citewire sent count.

    Example: citewire bounces < bounce.eml
    """
    from citewire.service.delivery import bounces

    start_logging("bare")
    with installation() as app:
        found = [bounce for path in mailboxes or () for bounce in bounces.read_mailbox(app, path)]
        if imap:
            found += bounces.read_imap(app)
        elif not mailboxes:
            found.append(bounces.receive(app, sys.stdin.buffer.read(bounces.LONGEST_REPORT)))
    if as_json:
        print_json(list(map(asdict, found)))
    else:
        rows = ([b.fault or "none", b.recipient or "not our mail", b.detail] for b in found)
        print_table(["Fault", "Recipient", "Detail"], rows)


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
