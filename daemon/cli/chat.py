"""`citewire chat`."""

from typing import TYPE_CHECKING, Annotated

import typer

from citewire.daemon.cli.open_installation import installation
from citewire.daemon.cli.options import Json
from citewire.daemon.cli.terminal import print_json, print_table, say
from citewire.model.chat import Service
from citewire.model.errors import InputError

if TYPE_CHECKING:
    from citewire.service.installation import Installation
    from citewire.store.chat import Owner

commands = typer.Typer(
    help="Send digests to a chat channel or a webhook.\n\nExample: citewire chat list",
    no_args_is_help=True,
)
_Group = Annotated[str | None, typer.Option(metavar="NAME", help="A group.")]
_Email = Annotated[str | None, typer.Option(metavar="ADDRESS", help="A subscriber.")]


@commands.command()
def add(
    service: Annotated[Service, typer.Argument(help="Who receives the posts.")],
    url: Annotated[str, typer.Argument(metavar="URL", help="The incoming webhook's address.")],
    group: _Group = None,
    email: _Email = None,
    allow_private: Annotated[
        bool, typer.Option("--allow-private", help="Allow http:// and a private network.")
    ] = False,
) -> None:
    """Post a group's or a subscriber's digests to a webhook, in place of any earlier one.

    Example: citewire chat add slack https://hooks.slack.com/services/T0/B0/X --group Lab
    """
    from citewire.service.delivery import chat

    with installation() as app:
        chat.connect(app, _owner(app, group, email), service, url, allow_private=allow_private)
    say(f"The next digests of {group or email} will also go to this webhook.")


@commands.command("list")
def list_(as_json: Json = False) -> None:
    """Show whose digests go to a webhook, and why any fails. Addresses are never shown.

    Example: citewire chat list --json
    """
    from citewire.store import chat

    with installation() as app, app.database.read() as session:
        hooks = chat.hooks(session)
    if as_json:
        listed = [
            {"id": h.id, "owner": o, "service": h.service, "error": h.error} for h, o in hooks
        ]
        print_json({"webhooks": listed})
    elif hooks:
        rows = ([str(hook.id), owner, hook.service, hook.error or "-"] for hook, owner in hooks)
        print_table(["Webhook", "For", "Service", "Last error"], rows)
    else:
        say("There are no webhooks yet. Add one with: citewire chat add")


@commands.command()
def remove(group: _Group = None, email: _Email = None) -> None:
    """Forget a group's or a subscriber's webhook.

    Example: citewire chat remove --group Lab
    """
    from citewire.service.delivery import chat

    with installation() as app:
        chat.disconnect(app, _owner(app, group, email))
    say(f"{group or email} has no webhook now.")


def _owner(app: "Installation", group: str | None, email: str | None) -> "Owner":
    from citewire.service.groups import membership
    from citewire.service.subscribers.export import subscriber_at

    if group and not email:
        return membership.named(app, group)
    if email and not group:
        return subscriber_at(app, email)
    raise InputError("Say whose digests: give either --group NAME or --email ADDRESS.")
