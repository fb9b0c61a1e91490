"""`citewire fields`."""

import time
from typing import TYPE_CHECKING, Annotated

import typer

from citewire.daemon.cli.open_installation import installation
from citewire.daemon.cli.options import Json
from citewire.daemon.cli.terminal import print_json, print_table, progress_bars, say

if TYPE_CHECKING:
    from citewire.service.installation import Installation

commands = typer.Typer(
    help="Watch whole fields of research for everyone.\n\nExample: citewire fields list",
    no_args_is_help=True,
)
_Fields = Annotated[
    list[str], typer.Argument(metavar="FIELD...", help="As `citewire fields list` shows them.")
]


@commands.command()
def add(
    typed: _Fields,
    wait: Annotated[bool, typer.Option(help="Fetch their first papers now.")] = True,
) -> None:
    """Watch the preprints and leading journals of these fields, and fill the catalog from them.

    Example: citewire fields add neurology ecology
    """
    from citewire.service.polling import operator_fields

    with installation() as app:
        operator_fields.pick(app, [*operator_fields.picked(app), *typed])
        if app.settings.offline or not wait:
            later = "once CITEWIRE_OFFLINE is unset" if app.settings.offline else "at the next poll"
            say(f"Watching {', '.join(operator_fields.picked(app))}. Papers come {later}.")
            return
        _fill(app)
        fillings = operator_fields.progress(app)
    rows = ([f.field.key, f"{f.papers:,}", " ".join(f.problems) or "watched"] for f in fillings)
    print_table(["Field", "Papers", "Outcome"], rows)
    raise typer.Exit(int(any(filling.done < len(filling.parts) for filling in fillings)))


@commands.command()
def remove(typed: _Fields) -> None:
    """Stop watching these fields. Their papers stay, and so does what subscribers follow.

    Example: citewire fields remove ecology
    """
    from citewire.model import fields
    from citewire.service.polling import operator_fields

    keys = [fields.named(name).key for name in typed]
    with installation() as app:
        operator_fields.pick(app, set(operator_fields.picked(app)).difference(keys))
    say(f"Not watching {', '.join(keys)} for everyone.")


@commands.command("list")
def list_(as_json: Json = False) -> None:
    """Show every field, and what the picked ones gave in the last week.

    Example: citewire fields list --json
    """
    from citewire.model import fields
    from citewire.service.polling import operator_fields

    with installation() as app:
        fillings = {one.field.key: one for one in operator_fields.progress(app)}
    entries, rows = [], []
    for key, field in fields.every().items():
        filling = fillings.get(key)
        sources = {"categories": field.categories, "journals": dict(field.journals)}
        state = {"picked": bool(filling), "papers": filling and filling.papers}
        entries.append({"key": key, "name": field.name, **sources, **state})
        done = f"{filling.done} of {len(filling.parts)}" if filling else ""
        rows.append([key, field.name, done, f"{filling.papers:,}" if filling else ""])
    if as_json:
        print_json({"fields": entries})
    else:
        print_table(["Field", "Name", "Sources read", "Papers last week"], rows)


def _fill(app: "Installation") -> None:
    """Do the first polls, with a bar for each field. A running service may do some of them."""
    from citewire.service.polling import operator_fields, poll

    with progress_bars() as bars:
        tasks = {key: bars.add_task(key) for key in operator_fields.picked(app)}
        while True:
            for one in operator_fields.progress(app):
                if (task := tasks.get(one.field.key)) is not None:
                    label = f"{one.field.name}: {one.papers:,} papers"
                    bars.update(task, description=label, completed=one.done, total=len(one.parts))
            if not (waiting := operator_fields.first_polls(app)):
                return
            if not any(poll.poll(app, watch_id) for watch_id in waiting):
                time.sleep(1)
