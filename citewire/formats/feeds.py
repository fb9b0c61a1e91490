"""Reads any RSS or Atom feed, such as a journal's or bioRxiv's."""

import datetime
import hashlib
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import Any

from citewire.formats import dates, feed_description, feed_parser
from citewire.formats.affiliations import without_affiliations
from citewire.formats.bad_entry import BadEntry
from citewire.formats.bibliographies.mentions import mentioned
from citewire.formats.limits import excess
from citewire.formats.text import plain, plain_names, strip_markup
from citewire.formats.xml import root_name
from citewire.model import bylines, identifiers, matching
from citewire.model.paper import PREPRINT, Paper
from citewire.model.people import Author

_PREPRINT_SERVERS = re.compile(
    r"https?://(?:[\w-]+\.)*(?:(?:ar|bior|medr|chemr|techr)xiv\.org|researchsquare\.com)/"
)
_DATE_FIELDS = ("prism_publicationdate", "prism_coverdate", "prism_coverdisplaydate", "published")
# What publishers put around a journal's name in a feed's title or an item's source.
_AROUND_THE_VENUE = re.compile(
    r"^(?:ScienceDirect Publication: |Recent Articles in |[^:]{1,60}: (?=.*: Table of Contents$))"
    r"|(?:: Table of Contents| - new TOC|, (?:Vol(?:ume|\.) \d|Published online).*)$"
)


def recognises(head: str) -> bool:
    """RSS 1.0 is RDF, but so are library exports, which have no channel."""
    root = root_name(head)
    return root in ("rss", "feed") or (root == "RDF" and bool(re.search(r"[<:]channel\b", head)))


def read(data: bytes) -> Iterator[Paper | BadEntry]:
    """Yield a paper or a problem for each item of an RSS 1.0, RSS 2.0 or Atom feed."""
    channel, items = feed_parser.channel_and_items(data)
    titles_at = defaultdict(set)
    for item in (channel, *(item for _, item in items if not isinstance(item, BadEntry))):
        titles_at[_text(item, "link")].add(_text(item, "title"))
    for line, item in items:
        if isinstance(item, BadEntry):
            yield item
        elif title := strip_markup(_text(item, "title")):
            paper = _paper(title, item, channel, len(titles_at[_text(item, "link")]) > 1)
            yield BadEntry(line, message) if (message := excess(paper)) else paper
        else:
            yield BadEntry(line, "This item has no title, and was left out.")


def read_feed(data: bytes) -> list[Paper]:
    """Return the papers of a feed. Items that cannot be read are logged."""
    return feed_parser.papers_only(read(data))


def parse_feed(data: bytes) -> Any:
    """Return feedparser's result for a whole feed, with its text left as the feed has it."""
    return feed_parser.parse(feed_parser.checked_text(data))


def item_date(item: Any) -> str:
    """Return the day on which a parsed item was published, in UTC, or an empty string."""
    for field in ("published_parsed", "updated_parsed"):
        with suppress(AttributeError, TypeError, ValueError):
            if field in item and 1000 <= item[field].tm_year < 3000:
                return datetime.date(*item[field][:3]).isoformat()
    return ""


def _paper(title: str, item: Any, channel: Any, link_is_shared: bool) -> Paper:
    contents = (_text(content, "value") for content in item.get("content", ()))
    texts = [_text(item, "summary"), _text(item, "own_description"), *contents]
    description = feed_description.read(texts, title)
    link, labelled = _text(item, "link"), description.labelled
    url = link if re.fullmatch(r"https?://\S+", link, re.IGNORECASE) else None
    known = _stated_identifiers(item, link)
    if not known:
        known = matching.feed_item_ids(
            _guid_id(item, channel), url or "", title, link_is_shared=link_is_shared
        )
        places = (
            f"{labelled.get('doi', '')} {_text(item, 'prism_url')} {'' if link_is_shared else link}"
        )
        known = [*mentioned(places)[:1], *known] if "10." in places else known
    identifier = known[0]
    return Paper(
        id=identifier,
        aliases=tuple(sorted(set(known) - {identifier})),
        title=title,
        abstract=description.abstract,
        authors=_authors(item, labelled),
        date=item_date(item) or _stated_date(item, labelled),
        kind=PREPRINT if _PREPRINT_SERVERS.match(link) else "journal",
        venue=_venue(item, channel, labelled),
        url=url,
        fresh=True,
    )


def _text(item: Any, field: str) -> str:
    """An element that has attributes, or an unexpected name, is not parsed as text."""
    value = dict.get(item, field)  # feedparser's own `get` tries aliases, and is slow.
    return value.strip() if isinstance(value, str) else ""


def _stated_identifiers(item: Any, link: str) -> list[str]:
    stated = (_text(item, field) for field in ("prism_doi", "dc_identifier", "id"))
    dois = (identifiers.doi(text.removeprefix("info:doi/")) for text in stated if text)
    found = (identifiers.arxiv_id(link), next(filter(None, dois), None))
    return [identifiers.canonical(identifier) for identifier in found if identifier]


def _guid_id(item: Any, channel: Any) -> str:
    """A guid that is no URI, such as `17`, is unique only within its feed."""
    guid = _text(item, "id") or _text(item, "link") or _text(item, "title")
    scope = "" if re.match(r"https?://|tag:|urn:", guid) else _text(channel, "link")
    return matching.FEED_ITEM + hashlib.sha256(plain(f"{scope} {guid}").encode()).hexdigest()[:24]


def _authors(item: Any, labelled: dict[str, str]) -> tuple[Author, ...]:
    creators = [name for author in item.get("authors", ()) if (name := _text(author, "name"))]
    fields = creators or [_text(item, "own_authors") or labelled.get("author", "")]
    order = bylines.Order.FAMILY_FIRST if len(fields) > 1 else bylines.Order.UNKNOWN
    people = without_affiliations([plain_names(field) for field in fields])
    return tuple(map(Author, bylines.read(people, order)))


def _stated_date(item: Any, labelled: dict[str, str]) -> str:
    """Return the first day that a field gives, or else the first year."""
    texts = [*(_text(item, field) for field in _DATE_FIELDS), labelled.get("publication", "")]
    year = re.search(r"\b(?:19|20)\d\d\b", " ".join(texts), re.ASCII)
    return next(dates.days(texts), year[0] if year else "")


def _venue(item: Any, channel: Any, labelled: dict[str, str]) -> str | None:
    is_search = "pubmed.ncbi." in _text(channel, "link") + _text(item, "link")
    choices = (
        _text(item, "prism_publicationname"),
        _text(channel, "prism_publicationname"),
        labelled.get("source", ""),
        "" if "://" in _text(item, "dc_source") else _text(item, "dc_source"),
        "" if is_search else _text(channel, "title"),
    )
    return _journal_name(next(filter(None, choices), "")[:1000]) or None


@lru_cache(maxsize=64)
def _journal_name(text: str) -> str:
    return _AROUND_THE_VENUE.sub("", strip_markup(text))
