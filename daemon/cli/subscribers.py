"""`citewire subscribers`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from citewire.daemon.cli.open_installation import installation
from citewire.daemon.cli.options import Json
from citewire.daemon.cli.terminal import print_json, print_lines, print_table, progress_bars, say
from citewire.logs import start_logging
from citewire.model.errors import InputError

commands = typer.Typer(
    help="List, import, pause, move and remove subscribers.\n\nExample: citewire subscribers list",
    no_args_is_help=True,
)
_Address = Annotated[str, typer.Argument(metavar="ADDRESS", help="The subscriber's address.")]


@commands.command("list")
def list_(as_json: Json = False) -> None:
    """Show every subscriber with their state, and the invitations that are still open.

    Example: citewire subscribers list --json
    """
    from citewire.service.signup import invitations
    from citewire.service.subscribers import members

    with installation() as app:
        invited = invitations.listed(app)
        listed = [
            {
                "email": row.email,
                "state": members.state_of(row),
                "name": next(iter(row.names), None),
                "cadence": row.preferences.schedule.cadence,
                "next_digest_at": row.next_digest_at,
            }
            for row in members.everyone(app)
        ]
    if as_json:
        print_json({"subscribers": listed, "invitations": list(map(asdict, invited))})
        return
    if listed:
        cells = ([str(value or "-") for value in one.values()] for one in listed)
        headings = ["Address", "State", "Name", "Digests", "Next (UTC)"]
        print_table(headings, ([*row[:-1], row[-1][:16]] for row in cells))
    else:
        say("There are no subscribers yet. Add some with: citewire subscribers import FILE")
    waiting = [one for one in invited if not one.is_accepted]
    if invited:
        say(f"{len(invited) - len(waiting):,} of {len(invited):,} invited people have accepted.")
    if waiting:
        rows = ([one.email, f"{one.invited_at:%Y-%m-%d}", one.mail_error or "-"] for one in waiting)
        print_table(["Not accepted", "Invited on", "Mail error"], rows)


@commands.command("import")
def import_(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE",
            help="CSV or .xlsx with a column email, and if known who and topic.",
            readable=False,
        ),
    ],
    added_by: Annotated[
        str, typer.Option(metavar="NAME", help="Who is adding them, for the message that they get.")
    ] = "",
    invite: Annotated[
        bool,
        typer.Option("--invite", help="Invite everyone, whatever else the table says of them."),
    ] = False,
    as_json: Json = False,
) -> None:
    """Subscribe the people in a table, and invite those of whom it has only the address.

    Example: citewire subscribers import lab.csv --added-by "the lab's office"
    """
    from citewire.formats.members import read_members
    from citewire.formats.streams import open_path
    from citewire.service.delivery import deliver
    from citewire.service.signup.member_import import import_members, totals

    with open_path(file) as stream:
        rows = read_members(stream, str(file), invite_all=invite)
    start_logging("bare")
    with installation() as app:
        with progress_bars() as bars:
            adding = import_members(app, rows, added_by)
            outcomes = list(bars.track(adding, len(rows), description="Adding"))
        messages = [outcome.message_id for outcome in outcomes if outcome.message_id]
        if (rate := app.settings.mail_per_minute) and len(messages) > rate:
            say(f"Sending {len(messages):,} messages at {rate:g} a minute.")
            say("If you stop this, the running service sends the rest.")
        unsent = deliver.deliver(app, messages)
    if as_json:
        fields = ("line", "email", "result", "detail")
        print_json({"rows": [{name: getattr(o, name) for name in fields} for o in outcomes]})
    else:
        for o in outcomes:
            print_lines(f"Line {o.line}, {o.email or 'no address'}: {o.result}. {o.detail}")
    say(totals(outcomes))
    if unsent:
        say(f"Messages not sent yet: {len(unsent)}. The running service will try again.")
    if any(outcome.result == "failed" for outcome in outcomes):
        say("Correct the rows that failed, and import the same file again.")
        raise typer.Exit(1)


@commands.command()
def pause(email: _Address) -> None:
    """Send someone no digests until they are resumed.

    Example: citewire subscribers pause ada@example.org
    """
    from citewire.service.subscribers import members

    with installation() as app:
        members.pause(app, email)
    say(f"Paused {email}.")


@commands.command()
def resume(email: _Address) -> None:
    """End someone's pause, or the stop of their address after bounces.

    Example: citewire subscribers resume ada@example.org
    """
    from citewire.service.subscribers import members

    with installation() as app:
        members.resume(app, email)
    say(f"Resumed {email}.")


@commands.command()
def move(
    email: _Address,
    new_email: Annotated[str, typer.Argument(metavar="NEW", help="The new address.")],
) -> None:
    """Change someone's address. Both addresses are told.

    Papers, digests, settings and sign-in at the provider stay; API tokens and mailed links end.

    Example: citewire subscribers move ada@example.org ada@example.net
    """
    from citewire.service.subscribers import members

    with installation() as app:
        members.move(app, email, new_email)
    say(f"Moved {email} to {new_email}.")


@commands.command()
def withdraw(
    email: Annotated[str, typer.Argument(metavar="ADDRESS", help="The invited address.")],
) -> None:
    """Withdraw an invitation. The next import of that address invites it again.

    Example: citewire subscribers withdraw ada@example.org
    """
    from citewire.service.signup import invitations

    with installation() as app:
        invitations.withdraw(app, email)
    say(f"Withdrew the invitation of {email}.")


@commands.command()
def unlink(email: _Address) -> None:
    """Unlink an account from its person at the OpenID Connect provider.

    The next person whom the provider signs in with its address gets the account.

    Example: citewire subscribers unlink ada@example.org
    """
    from citewire.service.subscribers import export, identities

    with installation() as app:
        identities.unlink(app, export.subscriber_at(app, email))
    say(f"Unlinked {email}.")


@commands.command()
def remove(
    email: _Address,
    yes: Annotated[bool, typer.Option("--yes", help="Confirm the deletion.")] = False,
) -> None:
    """Delete someone's account with all its data.

    Example: citewire subscribers remove ada@example.org --yes
    """
    from citewire.service.subscribers import members

    if not yes:
        raise InputError(f"This deletes all data of {email} for good. Add --yes to confirm.")
    with installation() as app:
        members.remove(app, email)
    say(f"Removed {email}.")
