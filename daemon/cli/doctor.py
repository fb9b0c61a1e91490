"""`citewire doctor`."""

from dataclasses import asdict
from typing import Annotated

import typer

from citewire.daemon.cli.open_installation import unchecked_installation
from citewire.daemon.cli.options import Json
from citewire.daemon.cli.terminal import print_json, print_table, working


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
    """Check database, broker, mail, base URL, disk, access and sources, and say what to fix.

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
