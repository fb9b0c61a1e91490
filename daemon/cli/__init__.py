"""The `citewire` command. Commands import what they need when run, so that `--help` is quick."""

import sys

import typer

from citewire.daemon.cli import demo, digest, importing, operations, run, sources, subscribers
from citewire.daemon.cli.convert import convert
from citewire.daemon.cli.discovery import reading_list, related
from citewire.daemon.cli.evaluate import evaluate
from citewire.daemon.cli.people import people
from citewire.daemon.cli.rank import rank
from citewire.daemon.cli.terminal import say
from citewire.model.errors import CitewireError

app = typer.Typer(
    help="Paper alerts ranked from your publications, citations and coauthors.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
app.command()(run.run)
app.command()(demo.demo)
app.command()(run.daemon)
app.command()(run.worker)
app.command()(subscribers.subscribe)
app.command()(digest.digest)
app.command()(digest.preview)
app.command()(subscribers.export)
app.command()(sources.poll)
app.command()(sources.status)
app.add_typer(sources.feeds, name="feeds")
app.command("import")(importing.import_)
app.command()(convert)
app.command()(rank)
app.command()(reading_list)
app.command()(related)
app.command()(people)
app.command()(evaluate)
app.command()(operations.doctor)
app.command()(operations.operator)
app.command()(operations.backup)
app.command()(operations.restore)
app.command()(operations.bounces)
app.command()(operations.resume)


def main() -> None:
    try:
        app()
    except CitewireError as error:
        say(f"Error: {error}")
        sys.exit(1)
