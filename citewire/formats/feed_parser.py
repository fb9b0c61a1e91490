"""Runs feedparser on untrusted feeds, so that one bad item does not lose the others."""

import html.entities
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from logging import getLogger
from typing import Any

import feedparser

from citewire.formats.bad_entry import BadEntry
from citewire.formats.encoding import decode
from citewire.formats.xml import root_name
from citewire.model.errors import InputError
from citewire.model.paper import Paper

_DAMAGED = "This feed is cut short or damaged. Download it again."
# feedparser keeps only an item's last identifier, and HighWire puts its own after the DOI.
_OTHER_IDENTIFIER = re.compile(r"<dc:identifier>(?![^<]*10\.\d{4})[^<]*</dc:identifier>")
# It mistakes these elements for its own lists, and lets `description` overwrite `dc:description`.
_CLASHING = re.compile(
    r"(</?)(?:dc:(description)|(authors|contributors|links|tags))(?:\s[^<>]*)?>", re.I
)
_AMPERSAND = re.compile(r"<!\[CDATA\[.*?(?:\]\]>|\Z)|&(?:(#\d+;|#[xX][\da-fA-F]+;)|(\w+;))?", re.S)
_ITEM = re.compile(r"<(item|entry)[\s>]")
_ROOT_TAG = re.compile(r"<(?:\w+:)?(?:rss|RDF|feed)\b[^<>]{0,4000}>")


def checked_text(data: bytes) -> str:
    """Decode a feed, and refuse the web pages and half feeds that feedparser would accept."""
    text = decode(data)
    root = root_name(text)
    if root not in ("rss", "RDF", "feed"):
        raise InputError("This is not an RSS or Atom feed. Use the feed's URL, not its web page.")
    if "<!ENTITY" in text:
        raise InputError("This feed declares XML entities, which are refused. Remove them.")
    if not re.search(rf"</(?:\w+:)?{root}\s*>", text[-4096:]):
        raise InputError(_DAMAGED)
    return text


def parse(text: str) -> Any:
    """Return feedparser's result. An element such as `authors` is renamed to `own_authors`."""
    text = _CLASHING.sub(r"\1own_\2\3>", _OTHER_IDENTIFIER.sub("", text[text.index("<") :]))
    try:
        return feedparser.parse(
            io.BytesIO(_AMPERSAND.sub(_escaped, text).encode()),
            response_headers={"content-type": "application/xml; charset=utf-8"},
            sanitize_html=False,  # It would take `k<n and m>2` for a tag.
            resolve_relative_uris=False,
        )
    except Exception as error:  # On bad markup it raises nearly any built-in error.
        raise InputError(_DAMAGED) from error


def channel_and_items(data: bytes) -> tuple[Any, list[tuple[int | None, Any]]]:
    """Return the channel, and each item with its line. A damaged item is a `BadEntry`."""
    text = checked_text(data)
    starts = [found.start() for found in _ITEM.finditer(text)]
    lines = list(_line_numbers(text, starts))
    with suppress(InputError):
        feed = parse(text)
        if len(feed.entries) == len(starts):
            return feed.feed, list(zip(lines, map(_well_typed, feed.entries), strict=True))
        if not feed.bozo and len(feed.entries) >= text.count("</item>") + text.count("</entry>"):
            return feed.feed, [(None, _well_typed(item)) for item in feed.entries]
    if not starts or not (root := _ROOT_TAG.search(text)):
        raise InputError(_DAMAGED)
    items: list[tuple[int | None, Any]] = []
    for line, start, end in zip(lines, starts, [*starts[1:], None], strict=True):
        try:
            items.append((line, _well_typed(parse(root[0] + text[start:end]).entries[0])))
        except (InputError, IndexError):
            items.append((line, BadEntry(line, "This item is damaged, and was left out.")))
    return parse(text[: starts[0]]).feed, items


def papers_only(records: Iterable[Paper | BadEntry]) -> list[Paper]:
    """Return the papers, and log the problems. Raises `InputError` if there are only problems."""
    records = list(records)
    papers = [record for record in records if isinstance(record, Paper)]
    if records and not papers:
        raise InputError(f"No item of this feed could be read. {records[0]}")
    for problem in (record for record in records if isinstance(record, BadEntry)):
        getLogger("citewire.feeds").warning("An item of a feed was left out: %s", problem)
    return papers


def _escaped(found: re.Match[str]) -> str:
    """Escape an `&` that begins no entity. feedparser would turn `R&D` into `R&D;`."""
    is_markup = found[0].startswith("<") or found[1] or found[2] in html.entities.html5
    return found[0] if is_markup else f"&amp;{found[0][1:]}"


def _well_typed(item: Any) -> Any:
    """Remove the values to which odd markup gave another type than feedparser documents."""
    for key, value in list(dict.items(item)):
        if key in ("authors", "content", "tags"):
            listed = value if isinstance(value, list) else []
            item[key] = [_well_typed(part) for part in listed if isinstance(part, dict)]
        elif not isinstance(value, str) and not key.endswith("_parsed"):
            del item[key]
    return item


def _line_numbers(text: str, positions: Iterable[int]) -> Iterator[int]:
    line, counted = 1, 0
    for position in positions:
        line, counted = line + text.count("\n", counted, position), position
        yield line
