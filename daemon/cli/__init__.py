"""The `citewire` command. Commands import what they need when run, so that `--help` is quick."""

import io
import sys
from typing import Annotated

import typer

from citewire.daemon.cli import alerts, chat, collections, feeds, fields, groups, subscribers
from citewire.daemon.cli.backup import backup
from citewire.daemon.cli.bounces import bounces
from citewire.daemon.cli.convert import convert
from citewire.daemon.cli.daemon import daemon
from citewire.daemon.cli.demo import demo
from citewire.daemon.cli.digest import digest
from citewire.daemon.cli.doctor import doctor
from citewire.daemon.cli.embed import embed
from citewire.daemon.cli.evaluate import evaluate
from citewire.daemon.cli.export import export
from citewire.daemon.cli.help import PlainFlags
from citewire.daemon.cli.import_ import import_
from citewire.daemon.cli.mcp import mcp
from citewire.daemon.cli.operator import operator
from citewire.daemon.cli.people import people
from citewire.daemon.cli.poll import poll
from citewire.daemon.cli.preview import preview
from citewire.daemon.cli.rank import rank
from citewire.daemon.cli.reading_list import reading_list
from citewire.daemon.cli.related import related
from citewire.daemon.cli.reread import reread
from citewire.daemon.cli.restore import restore
from citewire.daemon.cli.resume import resume
from citewire.daemon.cli.run import run
from citewire.daemon.cli.search import search
from citewire.daemon.cli.split import split
from citewire.daemon.cli.status import status
from citewire.daemon.cli.subscribe import subscribe
from citewire.daemon.cli.terminal import say
from citewire.daemon.cli.worker import worker
from citewire.model.errors import CitewireError
from citewire.runtime import collect_garbage_rarely, share_one_heap

app = typer.Typer(
    cls=PlainFlags,
    help="Paper alerts ranked from your publications, citations and coauthors.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)

_RUN = "Run the service"
app.command(rich_help_panel=_RUN)(run)
app.command(rich_help_panel=_RUN)(demo)
app.command(rich_help_panel=_RUN)(daemon)
app.command(rich_help_panel=_RUN)(worker)
app.command(rich_help_panel=_RUN)(mcp)

_FIND = "Find papers and people"
app.command(rich_help_panel=_FIND)(preview)
# In a query, -word leaves a word out.
app.command(rich_help_panel=_FIND, context_settings={"ignore_unknown_options": True})(search)
app.command(rich_help_panel=_FIND)(reading_list)
app.command(rich_help_panel=_FIND)(related)
app.command(rich_help_panel=_FIND)(people)

_SUBSCRIBERS = "Manage subscribers"
app.command(rich_help_panel=_SUBSCRIBERS)(subscribe)
app.command(rich_help_panel=_SUBSCRIBERS)(digest)
app.command(rich_help_panel=_SUBSCRIBERS)(export)
app.add_typer(subscribers.commands, name="subscribers", rich_help_panel=_SUBSCRIBERS)
app.add_typer(alerts.commands, name="alerts", rich_help_panel=_SUBSCRIBERS)
app.add_typer(collections.commands, name="collections", rich_help_panel=_SUBSCRIBERS)
app.add_typer(groups.commands, name="groups", rich_help_panel=_SUBSCRIBERS)
app.add_typer(chat.commands, name="chat", rich_help_panel=_SUBSCRIBERS)

_CATALOG = "Fill the catalog"
app.add_typer(fields.commands, name="fields", rich_help_panel=_CATALOG)
app.command(rich_help_panel=_CATALOG)(poll)
app.command("import", rich_help_panel=_CATALOG)(import_)
app.command(rich_help_panel=_CATALOG)(reread)
app.command(rich_help_panel=_CATALOG)(embed)
app.command(rich_help_panel=_CATALOG)(split)
app.add_typer(feeds.commands, name="feeds", rich_help_panel=_CATALOG)

_OPERATE = "Check and maintain"
app.command(rich_help_panel=_OPERATE)(status)
app.command(rich_help_panel=_OPERATE)(doctor)
app.command(rich_help_panel=_OPERATE)(operator)
app.command(rich_help_panel=_OPERATE)(backup)
app.command(rich_help_panel=_OPERATE)(restore)
app.command(rich_help_panel=_OPERATE)(bounces)
app.command(rich_help_panel=_OPERATE)(resume)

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
    share_one_heap()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # The terminal may know only ASCII.
    try:
        app()
    except CitewireError as error:
        say(f"Error: {error}")
        sys.exit(1)
