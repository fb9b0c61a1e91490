"""`citewire bounces`."""

import sys
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from citewire.daemon.cli.open_installation import installation
from citewire.daemon.cli.options import Json
from citewire.daemon.cli.terminal import print_json, print_table
from citewire.logs import start_logging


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
