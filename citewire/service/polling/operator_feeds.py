"""The RSS and Atom feeds that the operator adds, whose papers every subscriber may get."""

from pathlib import Path

from citewire.formats import opml
from citewire.formats.streams import open_path, read_chunks
from citewire.model.errors import InputError
from citewire.service.installation import Installation
from citewire.sources import feeds
from citewire.store import watches
from citewire.store.tables.polling import WatchKind, WatchRow


def add(app: Installation, url: str) -> int | None:
    """Add a feed, unless it is unreadable. Return its number of papers, or None when offline."""
    url = url.strip()
    feed = None if app.settings.offline else feeds.fetch_feed(app.clients.http, url, None)
    _watch(app, url)
    return len(feed.papers) if feed else None


def add_listed(app: Installation, path: Path) -> tuple[list[str], list[str]]:
    """Add the feeds of an OPML file. Return their URLs, and a message for each one left out.

    They are not fetched now: one dead feed would pause its publisher's host, and fail the others.
    """
    with open_path(path) as stream:
        try:
            urls = opml.feed_urls(read_chunks(stream))
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
    added, problems = [], []
    for url in urls:
        try:
            _watch(app, url)
            added.append(url)
        except InputError as error:
            problems.append(f"{path}: {error}")
    return added, problems


def _watch(app: Installation, url: str) -> None:
    watch = watches.Watch(WatchKind.FEED, url, feeds.feed_source(url).name)
    with app.database.write() as session:
        watches.ensure(session, watch, app.clock.now(), pinned=True)


def remove(app: Installation, url: str) -> None:
    with app.database.write() as session:
        if not (row := watches.find(session, WatchKind.FEED, url.strip())):
            raise InputError(f"{url} is not among the feeds. See them with: citewire feeds list")
        session.delete(row)


def listed(app: Installation) -> list[WatchRow]:
    with app.database.read() as session:
        return [watch for watch in watches.every(session) if watch.kind == WatchKind.FEED]
