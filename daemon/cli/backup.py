"""`citewire backup`."""

from pathlib import Path
from typing import Annotated

import typer

from citewire.daemon.cli.open_installation import installation
from citewire.daemon.cli.terminal import say, working

BackupFile = Annotated[Path, typer.Argument(metavar="FILE", help="The backup.", readable=False)]


def backup(file: BackupFile) -> None:
    """Write everything to one file, while the service runs or not. Keep the file private.

    Example: citewire backup citewire-2026-12-21.zip
    """
    from citewire.service.operations.backup import back_up, require_database
    from citewire.settings import load_settings

    require_database(load_settings())
    with installation() as app, working("Backing up") as report:
        back_up(app, file, report)
    say(f"Wrote {file} ({file.stat().st_size / 10**6:.1f} MB).")
