"""`citewire restore`."""

from typing import Annotated

import typer

from citewire.daemon.cli.backup import BackupFile
from citewire.daemon.cli.open_installation import unchecked_installation
from citewire.daemon.cli.terminal import say, working


def restore(
    file: BackupFile,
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
