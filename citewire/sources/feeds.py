"""Fetches RSS and Atom feeds."""

from dataclasses import dataclass
from urllib.parse import urlsplit

from citewire.formats.feeds import read_feed
from citewire.model.errors import InputError
from citewire.model.paper import Paper
from citewire.sources.http import Http
from citewire.sources.rate_limits import Source

_INTERVAL = 3.0  # Publishers state no limit, so we use arXiv's.


@dataclass(frozen=True, slots=True)
class Feed:
    papers: list[Paper]
    etag: str | None
    """Pass this to the next fetch to skip the download if nothing has changed."""


def feed_source(url: str) -> Source:
    """Return the feed's host as a source, so that all feeds on one host share a rate limit."""
    try:
        address = urlsplit(url)
        if address.scheme in ("http", "https") and address.hostname:
            return Source(address.hostname, _INTERVAL)
    except ValueError:
        pass
    raise InputError(f"{url!r} is not a feed's address. Give one that starts with https://.")


def fetch_feed(http: Http, url: str, etag: str | None) -> Feed | None:
    """Return the feed, or None if it has not changed since `etag`."""
    with http.request(feed_source(url), url, etag=etag, public_only=True) as reply:
        return None if reply.status == 304 else Feed(read_feed(reply.body), reply.etag)
