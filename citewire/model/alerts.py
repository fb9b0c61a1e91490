"""Alerts: queries whose every hit is delivered, or muted."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache

from citewire.model import names
from citewire.model.paper import Paper
from citewire.model.people import Author
from citewire.model.query import Field, parse, positive_terms, quote

CITES_ME = "cites:me"
CITED_YOU = "Cited you"
"""The name of the alert `CITES_ME`, which every subscriber has until they remove it."""
HANDFUL = 5
"""So many of an alert's hits are shown where its full list is a link away."""


class Mode(StrEnum):
    """What is done with the papers that fit an alert."""

    DIGEST = "digest"
    """They come with the next digest."""
    DAILY = "daily"
    """They come within a day: in a mail of their own, unless a digest is due."""
    MUTE = "mute"
    """They are left out of everything except "Cited you"."""


class Kind(StrEnum):
    """What can be followed or muted without typing a query."""

    AUTHOR = "author"
    VENUE = "venue"
    ISSN = "issn"
    CATEGORY = "category"
    KEYWORD = "keyword"
    PAPER = "paper"
    """Its alert brings the papers that cite it."""

    def query_for(self, value: str) -> str:
        field = {Kind.KEYWORD: Field.TEXT, Kind.PAPER: Field.CITES}.get(self) or Field(self)
        return quote(names.tidy(value) if self is Kind.AUTHOR else value, field)


@dataclass(frozen=True, slots=True)
class Alert:
    query: str
    name: str = ""
    mode: Mode = Mode.DIGEST
    pubmed: bool = False
    """Whether its owner has agreed that its words are sent to Europe PMC."""

    @property
    def is_mute(self) -> bool:
        return self.mode is Mode.MUTE

    @property
    def is_cited_you(self) -> bool:
        return self.query == CITES_ME and not self.is_mute

    @property
    def identity(self) -> str:
        """The same for two alerts whose queries differ only in case, spaces, quotes or tags."""
        return str(parse(self.query)).casefold()

    @property
    def depends_on_reader(self) -> bool:
        """Whether the query may have `cites:me`, and so other hits for each reader."""
        return f"{Field.CITES}:" in self.query.lower() and CITES_ME in self.identity

    @property
    def is_for_whole_categories(self) -> bool:
        """Whether it asks for nothing narrower, and so may fit every paper in a reader's field."""
        return all(field is Field.CATEGORY for field, _ in _positive_terms(self.query))

    def wanted(self, *fields: Field) -> list[str]:
        """Returns the values that the query asks for in these fields."""
        return [value for field, value in _positive_terms(self.query) if field in fields]


def wanted_by(alerts: Iterable[Alert], field: Field) -> list[str]:
    """Returns the values that any of the alerts asks for in this field. A mute asks for nothing."""
    values = (value for alert in alerts if not alert.is_mute for value in alert.wanted(field))
    return list(dict.fromkeys(values))


def alert_on(author: Author, alerts: Iterable[Alert]) -> Alert | None:
    """Returns the alert or mute whose whole query is this author's name or id."""
    spellings = filter(None, (author.pid, author.name, names.without_number(author.name)))
    queries = {names.fold(Kind.AUTHOR.query_for(one)) for one in spellings}
    return next((alert for alert in alerts if names.fold(alert.identity) in queries), None)


@lru_cache(maxsize=1 << 11)
def _positive_terms(query: str) -> list[tuple[Field, str]]:
    return [(term.field, term.value) for term in positive_terms(parse(query))]


@dataclass(frozen=True, slots=True)
class Citation:
    """A paper that a hit cites, and that the reader wrote or watches."""

    id: str
    title: str
    sentence: str | None = None
    """The sentence of the hit that cites it, if known."""


@dataclass(frozen=True, slots=True)
class Hit:
    """A paper that fits an alert."""

    paper: Paper
    cites: tuple[Citation, ...] = ()
    """Empty unless the alert asks for citations."""
    is_repeat: bool = False
    """Whether another alert or a digest has brought it. A citation is never a repeat."""


@dataclass(frozen=True, slots=True)
class AlertHits:
    """What one alert brings."""

    name: str
    hits: tuple[Hit, ...]
    """In the order of the reader's ranking."""
    is_cited_you: bool = False
    omitted: int = 0
    """How many further hits there are. It is 0 unless the list was read only in part."""
    id: int = 0
    """The alert's id in the database."""

    @property
    def count(self) -> int:
        return len(self.hits) + self.omitted

    @property
    def handful(self) -> list[Hit]:
        """The best hits that the reader has not been shown yet."""
        return [hit for hit in self.hits if not hit.is_repeat][:HANDFUL]
