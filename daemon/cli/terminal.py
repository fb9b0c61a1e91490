"""Messages and progress, on standard error. Results go to standard output."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime

import typer
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.table import Table

from citewire.model.text import without_controls

# Titles and names may hold brackets and colons, which are not Rich's markup.
_messages = Console(stderr=True, markup=False, emoji=False, highlight=False, soft_wrap=True)


def say(message: str) -> None:
    _messages.print(message)


def progress_bars() -> Progress:
    return Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        console=_messages,
        redirect_stdout=False,
    )


@contextmanager
def working(what: str) -> Iterator[Callable[[str], None]]:
    """Shows a bar for work of unknown length, and yields a function that names the current step."""
    with progress_bars() as bars:
        bar = bars.add_task(what, total=None)
        try:
            yield lambda step: bars.update(bar, description=f"{what}: {step}")
        finally:
            bars.remove_task(bar)


def print_lines(*lines: str) -> None:
    """Prints results without control characters, with which a title could steer the terminal."""
    for line in lines:
        typer.echo(without_controls(line))


def print_json(value: object) -> None:
    """Prints a result as one line of JSON, in ASCII so that any terminal can show it."""
    print(json.dumps(value, default=lambda moment: moment.isoformat()))


def print_table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Prints a result as a table."""
    table = Table(*headings, box=None, pad_edge=False)
    for column in table.columns:
        column.overflow = "fold"
    for row in rows:
        table.add_row(*row)
    width = None if sys.stdout.isatty() else 200
    Console(markup=False, emoji=False, highlight=False, width=width).print(table)


def time_cell(moment: datetime | None) -> str:
    """Returns a time as tables show it."""
    return f"{moment:%Y-%m-%d %H:%M}" if moment else "-"
