"""`citewire feeds`."""

from pathlib import Path
from typing import Annotated

import typer

from citewire.daemon.cli.open_installation import installation
from citewire.daemon.cli.options import Json
from citewire.daemon.cli.terminal import print_json, print_table, say, time_cell

commands = typer.Typer(
    help="Watch any RSS or Atom feed, such as a journal's.\n\nExample: citewire feeds list",
    no_args_is_help=True,
)
_Url = Annotated[str, typer.Argument(metavar="URL", help="The feed's address.")]


@commands.command()
def add(
    url: Annotated[
        str, typer.Argument(metavar="URL", help="The feed's address, or an OPML file of feeds.")
    ],
) -> None:
    """Watch a feed, or each feed in an OPML file. Its papers become arrivals for every subscriber.

    Example: citewire feeds add https://www.nature.com/nature.rss
    """
    from citewire.service.polling import operator_feeds

    if "://" not in url and (url.lower().endswith(".opml") or Path(url[:255]).exists()):
        with installation() as app:
            added, problems = operator_feeds.add_listed(app, Path(url))
        for line in [*(f"Watching {feed}" for feed in added), *problems]:
            say(line)
        say("The next poll checks them. See the result with: citewire feeds list")
        raise typer.Exit(1 if problems else 0)
    with installation() as app:
        count = operator_feeds.add(app, url)
    found = "It was not checked, being offline." if count is None else f"Papers in it now: {count}."
    say(f"Watching {url}. {found}")


@commands.command()
def remove(url: _Url) -> None:
    """Stop watching a feed. Its papers stay in the catalog.

    Example: citewire feeds remove https://www.nature.com/nature.rss
    """
    from citewire.service.polling import operator_feeds

    with installation() as app:
        operator_feeds.remove(app, url)
    say(f"No longer watching {url}.")


@commands.command("list")
def list_(as_json: Json = False) -> None:
    """Show the feeds that are watched.

    Example: citewire feeds list --json
    """
    from citewire.service.polling import operator_feeds

    with installation() as app:
        rows = operator_feeds.listed(app)
    if as_json:
        print_json([{"url": w.target, "polled_at": w.polled_at, "error": w.error} for w in rows])
    else:
        table = ([watch.target, time_cell(watch.polled_at), watch.error or ""] for watch in rows)
        print_table(["Feed", "Last polled (UTC)", "Error"], table)
