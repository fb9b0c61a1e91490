"""`citewire alerts`."""

from typing import Annotated

import typer

from citewire.daemon.cli.open_installation import installation
from citewire.daemon.cli.options import Json
from citewire.daemon.cli.terminal import print_json, print_table, say
from citewire.model.errors import InputError

commands = typer.Typer(
    help="Manage a subscriber's alerts and mutes.\n\n"
    "Example: citewire alerts list --email ada@example.org",
    no_args_is_help=True,
)
_Email = Annotated[str, typer.Option(metavar="ADDRESS", help="The subscriber.")]


# A query can start with a minus, which excludes a word.
@commands.command(context_settings={"ignore_unknown_options": True})
def add(
    query: Annotated[str, typer.Argument(metavar="QUERY", help="What papers must fit.")],
    email: _Email,
    name: Annotated[
        str, typer.Option("--name", metavar="NAME", help="Its heading. By default, the query.")
    ] = "",
    mute: Annotated[bool, typer.Option("--mute", help="Hide the papers that fit.")] = False,
    daily: Annotated[bool, typer.Option("--daily", help="Send them every day.")] = False,
    pubmed: Annotated[
        bool,
        typer.Option(
            "--pubmed",
            help="Also search PubMed. This sends the query's words to Europe PMC, without a name.",
        ),
    ] = False,
) -> None:
    """Deliver every new paper that fits a query. An alert with the same query is changed.

    Example: citewire alerts add 'migraine AND triptan*' --email ada@example.org
    """
    if mute and daily:
        raise InputError("--daily sends papers and --mute hides them. Give one of them.")
    from citewire.model.alerts import Alert, Mode
    from citewire.service.alerts import journals, manage
    from citewire.service.subscribers import export

    mode = Mode.MUTE if mute else Mode.DAILY if daily else Mode.DIGEST
    alert = Alert(query, name, mode, pubmed)
    with installation() as app:
        row = manage.add(app, export.subscriber_at(app, email).id, alert)
        [notes] = journals.notes(app, [row.alert])
    fate = "are hidden" if mute else "come every day" if daily else "come with each digest"
    say(" ".join([f"Saved “{row.name}”. Papers that fit it {fate}.", *notes]))


@commands.command("list")
def list_(email: _Email, as_json: Json = False) -> None:
    """Show a subscriber's alerts and mutes.

    Example: citewire alerts list --email ada@example.org --json
    """
    from dataclasses import asdict

    from citewire.service.alerts import manage
    from citewire.service.subscribers import export

    with installation() as app:
        rows = manage.listed(app, export.subscriber_at(app, email).id)
        for row in rows:
            if refusal := manage.refusal(app, row.alert):
                say(f"“{row.name}” has stopped. {refusal}")
    if as_json:
        print_json({"alerts": [{"id": row.id, **asdict(row.alert)} for row in rows]})
    else:
        table = ([str(row.id), row.name, row.mode, row.query] for row in rows)
        print_table(["Id", "Name", "Mode", "Query"], table)


@commands.command(context_settings={"ignore_unknown_options": True})
def remove(
    alert: Annotated[str, typer.Argument(metavar="ALERT", help="Its name, query or id.")],
    email: _Email,
) -> None:
    """Remove an alert or a mute.

    Example: citewire alerts remove 'Cited you' --email ada@example.org
    """
    from citewire.service.alerts import manage
    from citewire.service.subscribers import export

    with installation() as app:
        subscriber = export.subscriber_at(app, email)
        row = manage.find(app, subscriber.id, alert)
        manage.remove(app, subscriber.id, [row.id])
    say(f"Removed “{row.name}”.")
