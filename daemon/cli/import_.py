"""`citewire import`."""

import gc
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from citewire.daemon.cli.open_installation import installation
from citewire.daemon.cli.options import Json
from citewire.daemon.cli.terminal import print_json, progress_bars, say
from citewire.model.errors import InputError

if TYPE_CHECKING:
    from citewire.service.catalog.importing import Imported
    from citewire.service.installation import Installation


def import_(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...", help="Corpora, feeds, DBLP XML or bibliographies.", readable=False
        ),
    ],
    as_json: Json = False,
) -> None:
    """Add the papers in files to the catalog. After an interruption, run it again to resume.

    Example: citewire import arxiv-cs.jsonl.gz dblp.xml.gz
    """
    gc.set_threshold(200_000)  # Otherwise garbage collection takes a fifth of the time.
    failed = False
    with installation() as app:
        for file in files:
            try:
                report = import_with_progress(app, file)
            except InputError as error:
                say(f"Error: {error}")
                failed = True
                continue
            if as_json:
                print_json({"file": str(file), **asdict(report)})
            else:
                print(f"{file}: {_summary(report)}")
    if failed:
        raise typer.Exit(1)


def import_with_progress(app: "Installation", file: Path) -> "Imported":
    from citewire.service.catalog.importing import import_file

    with progress_bars() as bars:
        bar = bars.add_task(file.name, total=1)
        tenths = 0

        def advance(share: float) -> None:
            nonlocal tenths
            bars.update(bar, completed=share)
            # A log or a pipe gets no moving bar.
            if not bars.console.is_terminal and tenths < int(share * 10) < 10:
                tenths = int(share * 10)
                say(f"{file.name} {tenths}0%")

        report = import_file(app, file, advance, lambda problem: say(str(problem)))
    if report.mixed_page:
        say(f"{file} is a disambiguation page: it mixes the papers of several people.")
    return report


def _summary(report: "Imported") -> str:
    counts = {
        "records": report.records,
        "new papers": max(report.added, 0),
        "arrivals": report.arrivals,
    }
    occasional = {
        "people": report.people,
        "unreadable entries": report.problems,
        "entries done before": report.resumed_after,
    }
    counts |= {label: count for label, count in occasional.items() if count}
    return f"{report.format}; " + ", ".join(f"{label}: {n:,}" for label, n in counts.items())
