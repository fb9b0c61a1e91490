"""`citewire convert`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from citewire.daemon.cli.terminal import say


def convert(
    files: Annotated[
        list[Path],
        typer.Argument(
            help="A bibliography, a list of ids, DBLP XML, a feed, a corpus, or PDFs.",
            metavar="FILE...",
            readable=False,  # Our own error for an unreadable file is clearer than Typer's.
        ),
    ],
) -> None:
    """Print a file's papers as corpus lines, one per record and unmerged. Stores nothing.

    Example: citewire convert library.bib > library.jsonl
    """
    from citewire.formats.corpus import corpus_line
    from citewire.formats.files import BadEntry, read_path
    from citewire.model.paper import Paper

    output = sys.stdout.buffer  # A corpus is UTF-8, whatever the terminal's encoding.
    papers = 0
    with read_path(*files) as contents:
        for record in contents.records:
            if isinstance(record, Paper):
                output.write(corpus_line(record).encode() + b"\n")
                papers += 1
            elif isinstance(record, BadEntry):
                say(str(record))
    output.flush()  # Typer ends quietly on a closed pipe, but only while the command runs.
    say(f"{contents.format}: {papers:,} {'paper' if papers == 1 else 'papers'}.")
    if contents.owner and contents.owner.ambiguous:
        say(f"This is a disambiguation page: it mixes several people named {contents.owner.name}.")
