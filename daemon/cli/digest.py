"""`citewire digest`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from citewire.daemon.cli.open_installation import installation
from citewire.daemon.cli.options import Json, Since
from citewire.daemon.cli.terminal import print_json, say
from citewire.logs import start_logging
from citewire.model.errors import InputError
from citewire.model.paper import parse_date

if TYPE_CHECKING:
    from citewire.model.digest import Digest
    from citewire.service.installation import Installation
    from citewire.store.tables.subscribers import SubscriberRow

_BATCH = 200


def digest(
    email: Annotated[str | None, typer.Option(metavar="ADDRESS", help="One subscriber.")] = None,
    everyone: Annotated[bool, typer.Option("--all", help="Every subscriber.")] = False,
    since: Since = None,
    preview: Annotated[bool, typer.Option("--preview", help="Print it, and send nothing.")] = False,
    queue: Annotated[
        bool, typer.Option("--queue", help="Ask the running service to send it.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Build and send digests now.

    Example: citewire digest --all --since 2026-06-24
    """
    if bool(email) == everyone:
        raise InputError("Say whose digest: give either --email ADDRESS or --all.")
    if preview and queue:
        raise InputError("--preview only shows a digest and --queue sends it. Give one of them.")
    since = None if since is None else parse_date(since)
    from citewire.service.digests import build as digests
    from citewire.store.database import chunks

    start_logging("bare")
    with installation() as app:
        rows = _recipients(app, email)
        if queue:
            digests.request(app, [row.id for row in rows], since)
            say(f"Digests queued for the running service: {len(rows):,}.")
            return
        say(f"Ranking for {len(rows):,} subscriber{'s' * (len(rows) != 1)}…")
        failures = 0
        for batch in chunks(rows, _BATCH):
            if preview:
                for row, shown in zip(batch, digests.preview(app, batch, since), strict=True):
                    print_digest(row.email, shown, as_json)
            else:
                failures += _send(app, batch, since, as_json)
    if failures:
        raise typer.Exit(1)


def print_digest(reader: str | None, shown: "Digest", as_json: bool) -> None:
    from citewire.display.rendering import render
    from citewire.service.subscribers import export

    if as_json:
        print_json({"reader": reader, **export.as_json(shown)})
    else:
        print(f"== {reader}\n{render('mail/papers.txt', digest=shown, uid=None)}")


def _recipients(app: "Installation", email: str | None) -> Sequence["SubscriberRow"]:
    from citewire.service.subscribers import export
    from citewire.store import subscribers

    if email:
        row = export.subscriber_at(app, email)
        if row.unsubscribed_at:
            raise InputError(f"{row.email} has unsubscribed, and is sent nothing.")
        if row.preferences.paused:
            raise InputError(f"{row.email} has paused their digests, and is sent nothing.")
        return [row]
    with app.database.read() as session:
        return [row for row in subscribers.active(session) if not row.preferences.paused]


def _send(
    app: "Installation", rows: Sequence["SubscriberRow"], since: str | None, as_json: bool
) -> int:
    """Builds and sends the digests, and returns the number of failures."""
    from citewire.display.layout import paper_count
    from citewire.service.delivery import chat, deliver
    from citewire.service.digests import build
    from citewire.service.subscribers import export

    outcomes = {built.email: built for built in build.build_now(app, [r.id for r in rows], since)}
    messages = (one for b in outcomes.values() for one in (*b.watch_message_ids, b.message_id))
    unsent = deliver.deliver(app, filter(None, messages))
    unposted = chat.deliver(app, [b.post_id for b in outcomes.values() if b.post_id])
    for row in rows:
        built = outcomes.get(row.email)
        if built and built.watch_message_ids:
            say(f"{row.email}: also gets a mail of papers that are close to a draft.")
        if not built:
            say(f"{row.email}: another process is building this digest now.")
        elif built.error:
            say(f"{row.email}: the digest failed, and nothing was sent. {built.error}")
        elif not built.digest:
            say(f"{row.email}: nothing new fits, so nothing was sent. --since looks further back.")
        elif as_json:
            print_json({"reader": row.email, **export.as_json(built.digest)})
        else:
            chosen = f"{len(built.digest.chosen)} of {built.digest.considered:,} papers"
            hits = paper_count(built.digest.alerts)
            print(f"{row.email}: {chosen}" + f", and {hits:,} from alerts" * bool(hits))
    if unsent:
        say(f"Messages not sent yet: {len(unsent)}. `citewire status` shows the next try.")
    if unposted:
        say(f"Posts to chat that failed: {len(unposted)}. `citewire chat list` says why.")
    return len(unsent) + len(unposted) + sum(built.error is not None for built in outcomes.values())
