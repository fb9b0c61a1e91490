"""OPML, the list of feeds that feed readers export."""

from collections.abc import Iterable

from lxml import etree

from citewire.formats.encoding import decode_stream
from citewire.formats.xml import root_name
from citewire.model.errors import InputError

_MAX_SIZE = 5_000_000


def feed_urls(chunks: Iterable[bytes]) -> list[str]:
    """Return the URL of each feed once, in the file's order, whatever folder it is in."""
    text = ""
    for piece in decode_stream(chunks):
        text += piece
        if len(text) > _MAX_SIZE:
            raise InputError(f"This list is larger than the limit of {_MAX_SIZE // 10**6} MB.")
    if root_name(text) != "opml":
        raise InputError("This is not OPML. Give a feed's URL, or a feed reader's OPML export.")
    # The parser for HTML accepts the unescaped & that exports often leave in a URL.
    root = etree.fromstring(text.encode(), etree.HTMLParser(encoding="utf-8"))
    listed = (outline.get("xmlurl", "").strip() for outline in root.iter("outline"))
    if urls := list(dict.fromkeys(filter(None, listed))):
        return urls
    raise InputError("This OPML file lists no feeds. Export it again from your feed reader.")
