"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from citewire.discovery.query import LONGEST_LIST

Json = Annotated[bool, typer.Option("--json", help="Print JSON, for programs.")]
Email = Annotated[str, typer.Option(metavar="ADDRESS", help="The subscriber's address.")]
Corpus = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Search this corpus, not the catalog.", readable=False),
]
Top = Annotated[int, typer.Option(metavar="N", min=1, max=LONGEST_LIST, help="How many to list.")]
Since = Annotated[
    str | None,
    typer.Option(
        metavar="DATE",
        help="Choose from all papers dated DATE or later (YYYY or YYYY-MM-DD), new or not.",
    ),
]
Who = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="[WHO]...",
        help="A name, DBLP or OpenAlex id or URL, ORCID iD, file, several PDFs, or papers' ids.",
    ),
]
Topics = Annotated[
    list[str] | None,
    typer.Option("--topic", metavar="WORDS", help="A topic, beside WHO or instead. Repeatable."),
]
Like = Annotated[
    bool,
    typer.Option("--like", help="The papers are not their own: a library, or an advisor's."),
]
Tick = Annotated[
    str | None,
    typer.Option(
        metavar="NUMBERS", help="Which papers of a disambiguation page are theirs: 1,4,7 or all."
    ),
]
