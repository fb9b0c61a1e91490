"""Options that several commands share."""

from typing import Annotated

import typer

Json = Annotated[bool, typer.Option("--json", help="Print JSON, for programs.")]
Since = Annotated[
    str | None,
    typer.Option(
        metavar="DATE",
        help="Choose from the papers dated from DATE on (YYYY or YYYY-MM-DD), not the arrivals.",
    ),
]
Who = Annotated[
    str,
    typer.Argument(
        metavar="WHO", help="A name, DBLP pid or URL, a file of papers, or DOIs and arXiv ids."
    ),
]
Like = Annotated[
    bool,
    typer.Option("--like", help="These are papers that they like, or an advisor's; not their own."),
]
Tick = Annotated[
    str | None,
    typer.Option(
        metavar="NUMBERS", help="Their papers on a disambiguation page, such as 1,4,7, or: all."
    ),
]
