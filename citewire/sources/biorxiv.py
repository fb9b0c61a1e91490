"""Preprints from bioRxiv and medRxiv. One API serves both, so they are one source.

A category is written `biorxiv.cell-biology` or `medrxiv.epidemiology`, and a whole server
`biorxiv` or `medrxiv`.
"""

import datetime
import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass

from pydantic import BaseModel, Field

from citewire.formats.text import plain, strip_markup
from citewire.model import identifiers, names
from citewire.model.errors import InputError
from citewire.model.paper import PREPRINT, Paper, parse_date
from citewire.model.people import Author
from citewire.sources.http import BadReplyError, Http
from citewire.sources.rate_limits import Source

BIORXIV = Source("bioRxiv/medRxiv", interval=3.0)  # It states no limit, so we use arXiv's.

_SERVERS = {"biorxiv": "bioRxiv", "medrxiv": "medRxiv"}
# The first prefix is also that of Cold Spring Harbor's journals, whose suffixes have letters.
_DOI = re.compile(r"10\.(?:1101|64898)/(?:(?P<date>\d{4}\.\d\d\.\d\d)\.)?\d{6,8}")
_FIGURE = re.compile(r"(?:Graphical abstract\s*)?O_(FIG|TBL)\b.*?C_\1", re.DOTALL | re.IGNORECASE)
_LAYOUT = re.compile(r"[OC]_(?:LI|ST_ABS)")
_SMALL_CAPITALS = re.compile(r"[OC]_SCP(?:LOW|CAP)")
_NAMED_SYMBOL = re.compile(r"\{([^{}]{1,10})\}|\[([^\s{}\[\]]{1,10})\]")
_SYMBOLS = {
    **{"micro": "µ", "degrees": "°", "+/-": "±", "middle dot": "·", "approx": "≈", "~": "~"},
    **{"ge": "≥", "le": "≤", "&ge;": "≥", "&le;": "≤", "->": "→", "infty": "∞"},
}
# A section's heading begins a paragraph, and runs into its first word: "ResultsBreast cancer".
_HEADING_WORD = (
    "abstract|aims?|approach|availability|background|conclusions?|contact|context|design|discussion"
    "|findings|funding|highlights|implementation|implications|importance|interpretation"
    "|interventions?|introduction|materials?|measures|methodology|methods?|motivation|noteworthy"
    "|objectives?|outcomes?|participants|purpose|rationale|registration|relevance|results?|setting"
    "|significance|statement|summary"
)
_BEFORE_IT = "and|&|of|author|key|main|new|one|sentence|principal|study|trial|withdrawal"
_HEADING = re.compile(
    rf"(?:^ *|(?<=[.?!] ))(?=[A-Z])(?i:(?:(?:{_BEFORE_IT}|{_HEADING_WORD}),?[ /-]){{0,4}}"
    rf"(?:{_HEADING_WORD}))(?:(?<=[a-z])(?=[A-Z0-9])|(?<=[A-Z])(?=[A-Z][a-z]|A [a-z]))",
    re.MULTILINE,
)


class _Message(BaseModel):
    status: str
    total: int | None = None


class _Row(BaseModel):
    """One version of a preprint."""

    doi: str
    title: str | None = None
    abstract: str | None = None
    authors: str | None = None
    date: str = ""
    version: int
    type: str | None = None
    category: str | None = None
    published: str | None = None


class _Details(BaseModel):
    messages: list[_Message] = Field(min_length=1)
    collection: list[_Row] = []


@dataclass(frozen=True, slots=True)
class Page:
    papers: list[Paper]
    """One for each version. First versions are marked fresh."""
    next_offset: int | None
    """None on the last page."""


class Biorxiv:
    def __init__(self, http: Http, *, url: str, source: Source = BIORXIV) -> None:
        self.source = source
        self._http = http
        self._url = url.rstrip("/")

    def posted(
        self, category: str, since: datetime.date, until: datetime.date, offset: int
    ) -> Page:
        """Return one page of the versions posted in a category between two dates, inclusive."""
        server, _, subject = category.partition(".")
        params = {"category": subject.replace("-", "_")} if subject else {}
        details = self._details(f"{server}/{since}/{until}/{offset}", params)
        papers = _papers(server, details)
        # The size of a page varies, and the total can be too high.
        end = offset + len(details.collection)
        more = offset < end < (details.messages[0].total or end + 1)
        # Should the server ignore a category that it does not know, it must not send us all.
        wanted = [paper for paper in papers if not subject or category in paper.categories]
        return Page(wanted, end if more else None)

    def versions(self, doi: str) -> list[Paper]:
        """Return the versions of a preprint. Its DOI does not say which server has it."""
        for server in _SERVERS if is_preprint(doi) else ():
            if papers := _papers(server, self._details(f"{server}/{doi}/na/json", {})):
                return papers
        return []

    def _details(self, path: str, params: dict[str, str]) -> _Details:
        with self._http.request(self.source, f"{self._url}/details/{path}", params=params) as reply:
            details = _Details.model_validate_json(reply.body)
            status = plain(details.messages[0].status)
            if status.lower() not in ("ok", "no posts found"):
                raise BadReplyError(f"it refused the request ({status[:60]})")
            return details


def is_category(category: str) -> bool:
    """Return whether the category is bioRxiv's or medRxiv's, and not arXiv's."""
    return category.partition(".")[0] in _SERVERS


def is_preprint(identifier: str) -> bool:
    """Return whether this is the DOI of a preprint on bioRxiv or medRxiv."""
    return bool(_DOI.fullmatch(identifier))


def _papers(server: str, details: _Details) -> list[Paper]:
    rows = ((identifiers.doi(row.doi), row) for row in details.collection)
    return [_paper(server, doi, row) for doi, row in rows if doi and row.title]


def _paper(server: str, doi: str, row: _Row) -> Paper:
    subject = "-".join(names.fold(row.category or "").split())
    published = identifiers.doi(row.published or "")
    authors = (names.tidy(plain(name)) for name in (row.authors or "").split(";"))
    return Paper(
        id=doi,
        aliases=(identifiers.canonical(published),) if published and published != doi else (),
        title=_text(row.title or ""),
        abstract=_text(_HEADING.sub(r"\g<0> ", row.abstract or "")),
        authors=tuple(Author(name) for name in authors if name),
        date=_first_posted(doi, row),
        kind=PREPRINT,
        venue=_SERVERS[server],
        categories=(f"{server}.{subject}",) if subject else (),
        withdrawn=(row.type or "").lower() == "withdrawn",
        fresh=row.version == 1,
    )


def _first_posted(doi: str, row: _Row) -> str:
    """Return the date of a first version. For a later one, return the year in its DOI, if any."""
    if row.version == 1:
        with suppress(InputError):
            return parse_date(row.date)
    match = _DOI.fullmatch(doi)
    return match["date"][:4] if match and match["date"] else ""


def _text(text: str) -> str:
    """Remove the server's layout codes and figures, and restore symbols such as `{beta}`."""
    text = _SMALL_CAPITALS.sub("", _LAYOUT.sub(" ", _FIGURE.sub(" ", text)))
    return strip_markup(_NAMED_SYMBOL.sub(_symbol, text))


def _symbol(found: re.Match[str]) -> str:
    name = found[1] or found[2]
    case = "CAPITAL" if name[0].isupper() else "SMALL"
    with suppress(KeyError):  # Unicode spells it "lamda".
        return unicodedata.lookup(f"GREEK {case} LETTER {name.upper().replace('MB', 'M')}")
    return _SYMBOLS.get(name, found[0])
