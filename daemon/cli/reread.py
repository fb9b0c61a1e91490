"""`citewire reread`."""

from dataclasses import asdict

from citewire.daemon.cli.open_installation import installation
from citewire.daemon.cli.options import Json
from citewire.daemon.cli.terminal import print_json


def reread(as_json: Json = False) -> None:
    """Correct the stored names and abstracts that an earlier release misread. Nothing is mailed.

    Example: citewire reread
    """
    from citewire.service.catalog.reread import reread

    with installation() as app:
        report = reread(app)
    if as_json:
        print_json(asdict(report))
    else:
        print(f"Records corrected: {report.corrected:,}. Duplicates merged: {report.merged:,}.")
