"""Papers from arXiv's feeds, its export API and OAI-PMH."""

import datetime
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from email.utils import parsedate_to_datetime
from typing import Any

from citewire.formats.bad_entry import BadEntry
from citewire.formats.feed_parser import channel_and_items, papers_only
from citewire.formats.feeds import item_date
from citewire.formats.text import from_tex, plain, plain_names
from citewire.formats.xml import Element, parse_xml, text_of
from citewire.model import bylines, identifiers
from citewire.model.errors import InputError
from citewire.model.paper import PREPRINT, Paper, parse_date
from citewire.model.people import Author

# Submission precedes announcement by a weekend and a holiday, unless moderators hold the paper.
_ANNOUNCEMENT_DELAY = datetime.timedelta(days=7)
_HEADING = re.compile(r"^\s*arXiv:\S+\s+Announce Type:\s*\S+\s+Abstract:")
# A notice, as opposed to a paper about withdrawals or one that replaces a withdrawn paper.
_WITHDRAWN = re.compile(
    r"(?:^|[.;:,]\s)\W*(?:withdrawn(?:\s*[.,;:]|\s*$|\s(?:by|due|because|for|as|since)\b)"
    r"|(?:note\s)?(?:(?:this|the|our)\s)?(?:paper|article|manuscript|submission|preprint|work)\s"
    r"(?:has\sbeen\s|is\s(?:being\s)?|was\s)?(?:temporarily\s)?withdrawn\b"
    r"(?!\sfrom\s(?!(?:the\s)?arxiv)))",
    re.IGNORECASE,
)


@dataclass(frozen=True, slots=True)
class Page:
    papers: list[Paper]
    token: str | None
    """The resumption token that requests the next page. None on the last page."""


class OaiError(InputError):
    """An OAI-PMH error reply, with its error code."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return f"This is an error from arXiv ({self.code}: {self.message}). Ask for the list again."


def read_items(data: bytes) -> list[Paper | BadEntry]:
    """Read a daily feed, in RSS or Atom, or a reply from the export API."""
    records: list[Paper | BadEntry] = []
    for line, item in channel_and_items(data)[1]:
        if not isinstance(item, BadEntry) and "/api/errors" in item.get("id", ""):
            reason = plain(item.get("summary", ""))
            raise InputError(f"This is an error from arXiv ({reason}). Correct the request.")
        records.append(item if isinstance(item, BadEntry) else _or_problem(line, _item, item))
    return records


def read_feed(data: bytes) -> list[Paper]:
    """Return the papers that `read_items` finds. Items that cannot be read are logged."""
    return papers_only(read_items(data))


def read_records(data: bytes) -> list[Paper | BadEntry]:
    """Read an OAI-PMH reply like `read_oai`, with a problem for each record that is left out."""
    return _records(parse_xml(data), since=None)


def read_oai(data: bytes) -> list[Paper]:
    """Read an OAI-PMH reply in the format arXiv or arXivRaw. No paper is marked fresh."""
    return read_oai_page(data, since=None).papers


def read_oai_page(data: bytes, since: datetime.date | None) -> Page:
    """Read like `read_oai`, and mark as fresh the papers announced around `since` or later."""
    root = parse_xml(data)
    papers = papers_only(_records(root, since))
    return Page(papers, text_of(root.find("*/{*}resumptionToken")) or None)


def _records(root: Element, since: datetime.date | None) -> list[Paper | BadEntry]:
    if (error := root.find("{*}error")) is not None:
        if error.get("code") == "noRecordsMatch":
            return []
        raise OaiError(error.get("code", ""), plain(text_of(error)))
    if root.find("{*}ListRecords") is None and root.find("{*}GetRecord") is None:
        raise InputError("This is not a list of records from arXiv. Ask with verb=ListRecords.")
    records = root.iterfind("*/{*}record/{*}metadata/*")
    return [_or_problem(record.sourceline, _record, record, since) for record in records]


def _or_problem(line: int | None, read: Callable[..., Paper], *arguments: Any) -> Paper | BadEntry:
    try:
        return read(*arguments)
    except InputError as error:
        return BadEntry(line, str(error))


def _item(item: Any) -> Paper:
    paper = _paper(
        item.get("id", ""),
        title=item.get("title", ""),
        abstract=_HEADING.sub("", item.get("summary", "")),
        authors=(author.get("name", "") for author in item.get("authors", ())),
        categories=(tag["term"] for tag in item.get("tags", ()) if tag.get("term")),
        dois=item.get("arxiv_doi", ""),
        comment=item.get("arxiv_comment", ""),
    )
    date, announcement = item_date(item), item.get("arxiv_announce_type")
    if not date:
        return replace(paper, fresh=announcement == "new")
    if announcement is None:
        return replace(paper, date=date)
    recently = datetime.date.fromisoformat(date) - _ANNOUNCEMENT_DELAY
    if announcement == "new" or (announcement == "cross" and _month(paper.id) >= _floor(recently)):
        return replace(paper, date=date, fresh=True)
    return paper


def _record(record: Element, since: datetime.date | None) -> Paper:
    def field(name: str) -> str:
        return text_of(record.find("{*}" + name))

    split_names = [
        " ".join(text_of(author.find("{*}" + part)) for part in ("forenames", "keyname", "suffix"))
        for author in record.iterfind("{*}authors/{*}author")
    ]
    paper = _paper(
        field("id"),
        title=field("title"),
        abstract=field("abstract"),
        authors=split_names or [field("authors")],
        categories=field("categories").split(),
        dois=field("doi"),
        comment=field("comments"),
    )
    versions = {version.get("version"): version for version in record.iterfind("{*}version")}
    latest = versions.get(f"v{len(versions)}")
    month, submitted = _month(paper.id), _submitted(versions.get("v1"), field("created"))
    if submitted and _floor(submitted) > month and not versions:
        submitted = None  # `created` has been seen to hold the latest version's date.
    fresh = False
    if since:
        earliest = since - _ANNOUNCEMENT_DELAY
        # An id is given on announcement, so its month exposes a paper that moderators held.
        held = len(versions) == 1 and month >= _floor(since)
        fresh = held or max(submitted or month, month) >= earliest
    return replace(
        paper,
        date=submitted.isoformat() if submitted else paper.date,
        # Source type I marks the empty version that a withdrawal leaves.
        withdrawn=paper.withdrawn
        or (latest is not None and "I" in text_of(latest.find("{*}source_type"))),
        fresh=fresh,
    )


def _paper(
    identifier: str,
    *,
    title: str,
    abstract: str,
    authors: Iterable[str],
    categories: Iterable[str],
    dois: str,
    comment: str,
) -> Paper:
    """Build a paper from the fields that all formats share, dated with the year in its id."""
    arxiv_id = identifiers.arxiv_id(identifier)
    if not arxiv_id:
        raise InputError(f"{identifier!r} is not an arXiv id. Download the file from arXiv again.")
    abstract = from_tex(abstract)
    # Later DOIs are errata, which are papers of their own.
    doi = identifiers.doi(re.split(r"[,;]?\s", dois.strip())[0])
    return Paper(
        id=arxiv_id,
        aliases=(doi,) if doi and not identifiers.arxiv_id(doi) else (),
        title=from_tex(title),
        abstract=abstract,
        authors=tuple(
            map(Author, bylines.read(map(plain_names, authors), bylines.Order.GIVEN_FIRST))
        ),
        date=str(_month(arxiv_id).year),
        kind=PREPRINT,
        categories=tuple(dict.fromkeys(categories)),
        withdrawn=any(_WITHDRAWN.search(text) for text in (plain(comment), abstract[:200])),
    )


def _submitted(first_version: Element | None, created: str) -> datetime.date | None:
    with suppress(ValueError, OverflowError, InputError):
        if first_version is not None:
            created = str(parsedate_to_datetime(text_of(first_version.find("{*}date"))).date())
        return datetime.date.fromisoformat(parse_date(created))
    return None


def _month(arxiv_id: str) -> datetime.date:
    """Return the first day of the month in which the paper was announced. arXiv began in 1991."""
    digits = arxiv_id.rpartition("/")[2]
    year, month = int(digits[:2]), int(digits[2:4])
    century = 1900 if "/" in arxiv_id and year >= 91 else 2000
    return datetime.date(century + year, min(max(month, 1), 12), 1)


def _floor(day: datetime.date) -> datetime.date:
    return day.replace(day=1)
