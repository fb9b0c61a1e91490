"""`citewire groups`."""

from typing import Annotated

import typer

from citewire.daemon.cli.open_installation import installation
from citewire.daemon.cli.options import Json, Since
from citewire.daemon.cli.terminal import print_json, print_table, say
from citewire.logs import start_logging
from citewire.model.errors import InputError
from citewire.model.paper import parse_date
from citewire.model.schedule import Cadence

commands = typer.Typer(
    help="Give several subscribers one shared digest.\n\nExample: citewire groups add Lab --all",
    no_args_is_help=True,
)
_Name = Annotated[str, typer.Argument(metavar="NAME", help="The group's name.")]
_Members = Annotated[
    list[str] | None, typer.Argument(metavar="[ADDRESS]...", help="Subscribers' addresses.")
]
_Topics = Annotated[
    list[str] | None,
    typer.Option("--topic", metavar="WORDS", help="A topic of the group's own. Repeatable."),
]


@commands.command()
def add(
    name: _Name,
    emails: _Members = None,
    everyone: Annotated[bool, typer.Option("--all", help="Add every present subscriber.")] = False,
    owner: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="The member who runs it on the site.")
    ] = None,
    topics: _Topics = None,
    cadence: Annotated[Cadence | None, typer.Option(help="Weekly for a new group.")] = None,
    length: Annotated[
        int | None, typer.Option(metavar="NUMBER", help="Papers per digest; 10 for a new group.")
    ] = None,
) -> None:
    """Create a group, or add members and topics to one.

    Example: citewire groups add Lab --all --topic "protein folding"
    """
    from citewire.service.groups import membership
    from citewire.service.subscribers.export import subscriber_at
    from citewire.store import groups, subscribers

    with installation() as app:
        members = [subscriber_at(app, email) for email in emails or ()]
        with app.database.read() as session:
            members += subscribers.active(session) if everyone else ()
        head = None if owner is None else subscriber_at(app, owner)
        group = membership.save(
            app, name, members, owner=head, topics=topics or (), cadence=cadence, length=length
        )
        with app.database.read() as session:
            size = len(groups.members(session, group.id))
    say(f"Saved {group.name}. Members: {size}. Topics: {len(group.preferences.interests)}.")


@commands.command("list")
def list_(as_json: Json = False) -> None:
    """Show each group with its members, topics and next digest.

    Example: citewire groups list --json
    """
    from citewire.store import groups

    with installation() as app, app.database.read() as session:
        listed = [
            {
                "name": group.name,
                "members": [row.email for row, _ in members],
                "unsubscribed": [row.email for row, _ in members if row.has_unsubscribed],
                "topics": [topic.words for topic in group.preferences.interests],
                "next_digest_at": group.due_at and group.due_at.isoformat(timespec="minutes"),
                "error": group.error,
                "owner": next((row.email for row, member in members if member.is_owner), None),
            }
            for group in groups.every(session)
            for members in [groups.members(session, group.id)]
        ]
    if as_json:
        print_json({"groups": listed})
    elif listed:
        headings = ["Group", "Members", "Unsubscribed", "Topics", "Next digest", "Error", "Owner"]
        print_table(headings, (list(map(_cell, group.values())) for group in listed))
    else:
        say("There are no groups yet. Create one with: citewire groups add NAME --all")


@commands.command()
def remove(
    name: _Name,
    emails: _Members = None,
    topics: _Topics = None,
    yes: Annotated[bool, typer.Option("--yes", help="Confirm deleting the whole group.")] = False,
) -> None:
    """Take members or topics out of a group. If none are named, delete the group.

    Example: citewire groups remove Lab ada@example.org
    """
    from citewire.service.groups import membership
    from citewire.service.subscribers.export import subscriber_at

    with installation() as app:
        group = membership.named(app, name)
        if emails or topics:
            membership.remove(
                app, group, [subscriber_at(app, e) for e in emails or ()], topics or ()
            )
            say(f"Removed from {group.name}.")
        elif yes:
            membership.delete(app, group)
            say(f"Deleted {group.name}. Its members are still subscribed.")
        else:
            raise InputError(f"This deletes the group {group.name} for good. Add --yes to confirm.")


@commands.command()
def digest(name: _Name, since: Since = None) -> None:
    """Build and send a group's digest now, by mail and to its webhook.

    Example: citewire groups digest Lab --since 2026-06-24
    """
    since = None if since is None else parse_date(since)
    from citewire.display.layout import paper_count
    from citewire.service.delivery import chat, deliver
    from citewire.service.groups import membership
    from citewire.service.groups.digest import build_now, is_ready

    start_logging("bare")
    with installation() as app:
        group = membership.named(app, name)
        queued = build_now(app, group.id, since)
        if queued.digest.is_empty and not is_ready(app, group):
            say(f"{group.name}: its papers have not been fetched yet, so nothing was sent.")
            say("`citewire run` fetches them, and sends the digest when it is due.")
            raise typer.Exit(1)
        unsent, unposted = (
            deliver.deliver(app, queued.message_ids),
            chat.deliver(app, queued.post_ids),
        )
    if queued.digest.is_empty:
        say(f"{group.name}: nothing new fits, so nothing was sent. --since looks further back.")
        return
    hits = paper_count(queued.digest.alerts)
    print(
        f"{group.name}: {len(queued.digest.items)} of {queued.digest.considered:,} papers"
        f"{f', and {hits:,} from its alerts' if hits else ''}. "
        f"Mailed: {len(queued.message_ids) - len(unsent)}. "
        f"Posted to chat: {len(queued.post_ids) - len(unposted)}."
    )
    if unsent or unposted:
        say("Some were not sent. `citewire status` and `citewire chat list` say why.")
        raise typer.Exit(1)


def _cell(value: object) -> str:
    return ("\n".join(value) if isinstance(value, list) else str(value or "")) or "-"
