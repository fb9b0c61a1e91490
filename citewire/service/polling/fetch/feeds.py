"""The poll of an RSS or Atom feed."""

from citewire.model.records import Origin
from citewire.service.installation import Installation
from citewire.service.polling import intervals
from citewire.service.polling.fetch.result import PollResult
from citewire.sources import feeds
from citewire.store.tables.polling import WatchRow


def feed(app: Installation, watch: WatchRow) -> PollResult:
    fetched = feeds.fetch_feed(app.clients.http, watch.target, watch.cursor.get("etag"))
    return from_feed(watch, fetched, Origin.FEED)


def from_feed(watch: WatchRow, feed: feeds.Feed | None, origin: Origin) -> PollResult:
    if feed is None:
        return PollResult(origin, intervals.FEED, cursor=watch.cursor)
    return PollResult(origin, intervals.FEED, feed.papers, cursor={"etag": feed.etag})
