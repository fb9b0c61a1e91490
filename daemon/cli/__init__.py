"""The `citewire` command. Commands import what they need when run, so that `--help` is quick."""

import sys
from typing import Annotated

import typer

from citewire.daemon.cli import (
    chat,
    demo,
    digest,
    groups,
    importing,
    members,
    operations,
    run,
    sources,
    subscribers,
)
from citewire.daemon.cli.convert import convert
from citewire.daemon.cli.discovery import reading_list, related
from citewire.daemon.cli.embed import embed
from citewire.daemon.cli.evaluate import evaluate
from citewire.daemon.cli.help import PlainFlags
from citewire.daemon.cli.mcp import mcp
from citewire.daemon.cli.people import people
from citewire.daemon.cli.rank import rank
from citewire.daemon.cli.search import search
from citewire.daemon.cli.split import split
from citewire.daemon.cli.terminal import say
from citewire.model.errors import CitewireError
from citewire.runtime import collect_garbage_rarely

app = typer.Typer(
    cls=PlainFlags,
    help="Paper alerts ranked from your publications, citations and coauthors.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)

_RUN = "Run the service"
app.command(rich_help_panel=_RUN)(run.run)
app.command(rich_help_panel=_RUN)(demo.demo)
app.command(rich_help_panel=_RUN)(run.daemon)
app.command(rich_help_panel=_RUN)(run.worker)
app.command(rich_help_panel=_RUN)(mcp)

_FIND = "Find papers and people"
app.command(rich_help_panel=_FIND)(digest.preview)
app.command(rich_help_panel=_FIND)(search)
app.command(rich_help_panel=_FIND)(reading_list)
app.command(rich_help_panel=_FIND)(related)
app.command(rich_help_panel=_FIND)(people)

_SUBSCRIBERS = "Manage subscribers"
app.command(rich_help_panel=_SUBSCRIBERS)(subscribers.subscribe)
app.command(rich_help_panel=_SUBSCRIBERS)(digest.digest)
app.command(rich_help_panel=_SUBSCRIBERS)(subscribers.export)
app.add_typer(members.commands, name="subscribers", rich_help_panel=_SUBSCRIBERS)
app.add_typer(groups.commands, name="groups", rich_help_panel=_SUBSCRIBERS)
app.add_typer(chat.commands, name="chat", rich_help_panel=_SUBSCRIBERS)

_CATALOG = "Fill the catalog"
app.command(rich_help_panel=_CATALOG)(sources.poll)
app.command("import", rich_help_panel=_CATALOG)(importing.import_)
app.command(rich_help_panel=_CATALOG)(importing.reread)
app.command(rich_help_panel=_CATALOG)(embed)
app.command(rich_help_panel=_CATALOG)(split)
app.add_typer(sources.feeds, name="feeds", rich_help_panel=_CATALOG)

_OPERATE = "Check and maintain"
app.command(rich_help_panel=_OPERATE)(sources.status)
app.command(rich_help_panel=_OPERATE)(operations.doctor)
app.command(rich_help_panel=_OPERATE)(operations.operator)
app.command(rich_help_panel=_OPERATE)(operations.backup)
app.command(rich_help_panel=_OPERATE)(operations.restore)
app.command(rich_help_panel=_OPERATE)(operations.bounces)
app.command(rich_help_panel=_OPERATE)(operations.resume)

_FILES = "Work on files, with no database"
app.command(rich_help_panel=_FILES)(convert)
app.command(rich_help_panel=_FILES)(rank)
app.command(rich_help_panel=_FILES)(evaluate)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"citewire {version('citewire')}")
        raise typer.Exit


_VERSION = typer.Option(
    "--version", callback=_print_version, is_eager=True, help="Show the version and exit."
)


@app.callback()
def _options(version: Annotated[bool, _VERSION] = False) -> None:
    """Declares the options that stand before a command."""


def main() -> None:
    """Runs the command line. An error that the user can fix is printed without a traceback."""
    collect_garbage_rarely()
    try:
        app()
    except CitewireError as error:
        say(f"Error: {error}")
        sys.exit(1)
