"""A paper, as one source describes it or as the catalog has merged it."""

import datetime
import re
from dataclasses import dataclass

from citewire.model import identifiers, titles
from citewire.model.errors import InputError
from citewire.model.people import Author

PREPRINT = "preprint"
PROCEEDINGS = "proceedings"
"""The kind of an edited volume. It is not its editors' own work, and is never recommended."""
NOTICE = "notice"
"""The kind of a text that retracts or corrects a paper. It is never recommended either."""


@dataclass(frozen=True, slots=True)
class Votes:
    """How many people have voted for a paper on Hugging Face's Daily Papers."""

    count: int
    date: str
    """The day from which they were known."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Paper:
    id: str
    title: str
    abstract: str = ""
    authors: tuple[Author, ...] = ()
    date: str = ""
    """`YYYY` or `YYYY-MM-DD`, so that dates compare as text; empty when unknown."""
    kind: str = "other"
    venue: str | None = None
    references: tuple[str, ...] | None = None
    """Identifiers of the cited papers. None means unknown; an empty tuple means none."""
    references_partial: bool = False
    """True while no service has given the whole list, and only some references are known."""
    categories: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    """The paper's other identifiers."""
    url: str | None = None
    stream: str | None = None
    """The DBLP venue, such as `conf/acl`."""
    issns: tuple[str, ...] = ()
    """The ISSNs of its journal, print and electronic, such as `0028-0836`."""
    openalex_authors: tuple[str, ...] = ()
    """The keys of the authors whose publication lists at OpenAlex hold it, of the lists read."""
    withdrawn: bool = False
    """True if it was withdrawn or retracted."""
    votes: Votes | None = None
    fresh: bool = False
    """True if the source announces a new paper, not a revision, a reference or earlier work."""

    @property
    def year(self) -> int | None:
        return int(self.date[:4]) if self.date else None

    @property
    def has_all_references(self) -> bool:
        return self.references is not None and not self.references_partial

    @property
    def is_research(self) -> bool:
        """False for edited volumes, retractions, errata, editorials and front matter."""
        return self.kind not in (PROCEEDINGS, NOTICE) and titles.is_research(self.title)

    @property
    def web_url(self) -> str | None:
        """The `url` if it is an http or https address. A source or a file can give any text."""
        is_web = re.fullmatch(r"https?://[^\s\x00-\x1f]+", self.url or "", re.IGNORECASE)
        return self.url if is_web else None

    @property
    def doi(self) -> str | None:
        """Its DOI. If its preprint has one too, the `url` says which is the article's."""
        dois = sorted(filter(identifiers.doi, self.identifiers))
        linked = identifiers.doi(self.url or "")
        return linked if linked in dois else next(iter(dois), None)

    @property
    def identifiers(self) -> frozenset[str]:
        return frozenset(map(identifiers.canonical, (self.id, *self.aliases)))


def parse_date(text: str) -> str:
    """Return the date if it is `YYYY` or `YYYY-MM-DD`, and raise `InputError` otherwise."""
    text = text.strip()
    try:
        if re.fullmatch(r"[12]\d{3}", text, re.ASCII):
            return text
        if re.fullmatch(r"[12]\d{3}-\d\d-\d\d", text, re.ASCII):
            return datetime.date.fromisoformat(text).isoformat()
    except ValueError:
        pass
    raise InputError(f"{text!r} is not a date. Write YYYY or YYYY-MM-DD, such as 2026-06-24.")


def dated_from(date: str, since: str) -> bool:
    """Whether a paper's date is on or after `since`. A bare year counts as its first day."""
    return bool(date) and date >= since.removesuffix("-01-01")
