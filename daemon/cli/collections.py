"""`citewire collections`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from citewire.daemon.cli.open_installation import installation
from citewire.daemon.cli.options import Json
from citewire.daemon.cli.terminal import print_json, print_table, say
from citewire.model.errors import InputError

if TYPE_CHECKING:
    from citewire.service.collections.saved import Collection
    from citewire.service.installation import Installation

commands = typer.Typer(
    help="Fill a subscriber's collection from screening decisions, or export those.\n\n"
    "Example: citewire collections list --email ada@example.org",
    no_args_is_help=True,
)
_Email = Annotated[str, typer.Option(metavar="ADDRESS", help="The subscriber.")]
_Name = Annotated[str, typer.Argument(metavar="NAME", help="The collection's name.")]


@commands.command()
def fill(
    name: _Name,
    table: Annotated[Path, typer.Argument(metavar="TABLE", help="Papers with their decisions.")],
    email: _Email,
    keep_undecided: Annotated[
        bool, typer.Option("--keep-undecided", help="Count undecided papers as relevant.")
    ] = False,
    section: Annotated[
        bool | None,
        typer.Option(
            "--section/--no-section", help="Whether it has a section in the digest. A new one has."
        ),
    ] = None,
) -> None:
    """Store a table's decisions in a collection, which is made if it is new.

    Example: citewire collections fill 'Triptan review' screened.csv --email ada@example.org
    """
    from citewire.formats.limits import ANY_FILE
    from citewire.formats.streams import open_path
    from citewire.model.subscription import Role
    from citewire.service.collections import decisions, saved
    from citewire.service.signup import applicants
    from citewire.service.subscribers import export

    with open_path(table) as stream:
        read = applicants.from_file(stream, str(table), Role.LIKED, ANY_FILE)
    for problem in read.problems:
        say(str(problem))
    screening = decisions.screening_of(read.applicant, keep_undecided=keep_undecided)
    with installation() as app:
        owner = export.subscriber_at(app, email).id
        known = _named(app, owner, name)
        number = known.id if known else saved.create(app, owner, name)
        if section is None:
            section = not known or known.is_interest
        filled = decisions.fill(app, owner, number, screening, is_interest=section)
    print(f"{'Updated' if known else 'Made'} “{name}”: {filled}.")
    say(f"Its new papers are at {app.settings.site}/today?collection={number}")


@commands.command("export")
def export_(name: _Name, email: _Email) -> None:
    """Print a collection's decisions as CSV, which `fill` reads.

    Example: citewire collections export 'Triptan review' --email ada@example.org > screened.csv
    """
    from citewire.service.collections import decisions
    from citewire.service.subscribers import export

    with installation() as app:
        owner = export.subscriber_at(app, email).id
        if not (known := _named(app, owner, name)):
            raise InputError(f"{email} has no collection “{name}”. See: citewire collections list")
        typer.echo(decisions.as_table(app, owner, known.id).encode(), nl=False)


@commands.command("list")
def list_(email: _Email, as_json: Json = False) -> None:
    """Show a subscriber's own collections.

    Example: citewire collections list --email ada@example.org --json
    """
    from citewire.service.subscribers import export

    with installation() as app:
        own = _own(app, export.subscriber_at(app, email).id)
    if as_json:
        fields = ("id", "name", "size", "is_interest")
        print_json({"collections": [{f: getattr(one, f) for f in fields} for one in own]})
    else:
        rows = ([one.name, f"{one.size:,}", "yes" if one.is_interest else "no"] for one in own)
        print_table(["Name", "Papers", "In the digest"], rows)


def _own(app: "Installation", subscriber_id: int) -> list["Collection"]:
    from citewire.service.collections import saved

    return [one for one in saved.collections(app, subscriber_id) if one.is_own]


def _named(app: "Installation", subscriber_id: int, name: str) -> "Collection | None":
    wanted = " ".join(name.split()).casefold()
    return next((one for one in _own(app, subscriber_id) if one.name.casefold() == wanted), None)
