"""PubMed's papers, and preprints in the life sciences, from Europe PMC."""

import datetime
import html
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TypeVar
from urllib.parse import quote

from pydantic import AliasPath, BaseModel, ConfigDict, Field
from pydantic.alias_generators import to_camel

from citewire.formats.text import authors_named, strip_markup
from citewire.model import identifiers as ids
from citewire.model.errors import InputError
from citewire.model.paper import NOTICE, PREPRINT, Paper, parse_date
from citewire.model.records import Origin
from citewire.sources.batches import in_batches
from citewire.sources.http import BadReplyError, Http
from citewire.sources.paging import Place
from citewire.sources.rate_limits import Source

# It publishes no limit, so both are our own.
EUROPE_PMC = Source("Europe PMC", interval=1.0, daily_requests=10_000)

_PAGE = 100
_MOST_REFERENCES = 1000
_TRIES = 5
"""About one good request in five gets a reply that holds nothing but the API's version."""
_PUBMED, _PREPRINTS = "MED", "PPR"
_RETRACTED = {"retracted publication", "preprint-withdrawal", "preprint-removal"}
_NOTICES = {
    "retraction of publication",
    "retraction notice",
    "published erratum",
    "expression of concern",
}
_VERSIONS = ("Preprint in", "Preprint of")
_HEADING_END = re.compile(r"(?<=[^\s.:])\s*(?=</h4>)")


class _Fields(BaseModel):
    model_config = ConfigDict(alias_generator=to_camel)


class _Author(_Fields):
    first_name: str = ""
    initials: str = ""
    last_name: str = ""
    collective_name: str = ""

    @property
    def name(self) -> str:
        given = self.first_name or " ".join(f"{letter}." for letter in self.initials)
        return f"{given} {self.last_name}" if self.last_name else self.collective_name


class _Journal(_Fields):
    title: str = ""
    issn: str = ""
    essn: str = ""


class _Link(_Fields):
    """A reference, or a related record such as a preprint."""

    source: str = ""
    id: str = ""
    doi: str = ""
    type: str = ""

    @property
    def identifiers(self) -> set[str]:
        pmid = ids.pmid(ids.PUBMED + self.id) if self.source == _PUBMED else None
        return set(filter(None, [ids.arxiv_id(self.doi) or ids.doi(self.doi), pmid]))


class _Result(_Link):
    title: str = ""
    abstract_text: str = ""
    first_publication_date: str = ""
    pub_year: str = ""
    has_references: str = "N"
    authors: list[_Author] = Field([], validation_alias=AliasPath("authorList", "author"))
    journal: _Journal = Field(_Journal(), validation_alias=AliasPath("journalInfo", "journal"))
    server: str = Field("", validation_alias=AliasPath("bookOrReportDetails", "publisher"))
    types: list[str] = Field([], validation_alias=AliasPath("pubTypeList", "pubType"))
    related: list[_Link] = Field(
        [], validation_alias=AliasPath("commentCorrectionList", "commentCorrection")
    )


class _Reply(_Fields):
    version: str
    hit_count: int | None = None


class _Results(_Reply):
    next_cursor_mark: str | None = None
    results: list[_Result] = Field([], validation_alias=AliasPath("resultList", "result"))


class _References(_Reply):
    references: list[_Link] = Field([], validation_alias=AliasPath("referenceList", "reference"))


_Shape = TypeVar("_Shape", bound=_Reply)


@dataclass(frozen=True, slots=True)
class Page:
    papers: list[Paper]
    total: int
    token: str | None
    """Send this, with the same other arguments, for the next page. None on the last."""


class EuropePmc:
    origin = Origin.EUROPE_PMC
    batch = 20

    def __init__(self, http: Http, *, url: str, source: Source = EUROPE_PMC) -> None:
        self.source = source
        self._http = http
        self._url = url.rstrip("/")

    def knows(self, identifier: str) -> bool:
        return bool(ids.pmid(identifier) or ids.doi(identifier))

    def papers(self, identifiers: Iterable[str]) -> dict[str, Paper]:
        """Return the papers by the PMID or DOI asked for. Each list of references is a request."""
        found: dict[str, Paper] = {}
        for asked in in_batches(filter(self.knows, identifiers), self.batch):
            results = self._named(asked)
            if len(asked) > 1:  # A query with OR sometimes misses a record.
                missing = set(filter(ids.pmid, asked)).difference(*(r.identifiers for r in results))
                results += (result for pmid in sorted(missing) for result in self._named([pmid]))
            results = [result for result in results if result.title]
            for result, paper in zip(results, self._papers(results), strict=True):
                cited = self._references(result) if result.has_references == "Y" else None
                for identifier in result.identifiers.intersection(asked):
                    found[identifier] = replace(paper, references=cited)
        return found

    def indexed(
        self, query: str, since: datetime.date, until: datetime.date, token: str | None
    ) -> Page:
        """Return one page of a query's hits that were first indexed between two dates."""
        place = Place.of(token)
        page = self._search(f"({query}) AND FIRST_IDATE:[{since} TO {until}]", place.cursor)
        papers = self._papers([r for r in page.results if r.title and r.identifiers])
        total = page.hit_count or 0
        token = place.token_after(len(page.results), total, page.next_cursor_mark)
        return Page(papers, total, token)

    def _named(self, identifiers: Iterable[str]) -> list[_Result]:
        clauses = (
            f"(EXT_ID:{i.removeprefix(ids.PUBMED)} AND SRC:{_PUBMED})"
            if ids.pmid(i)
            else f"DOI:{quoted(i)}"
            for i in identifiers
        )
        return [
            result for result in self._search(" OR ".join(clauses)).results if result.identifiers
        ]

    def _papers(self, results: Sequence[_Result]) -> list[Paper]:
        """Read the results. A link to a preprint lacks its DOI, which one more request finds."""
        linked = {v.id for r in results for v in _versions(r) if re.fullmatch(r"PPR\d+", v.id)}
        preprints: dict[str, _Link] = {}
        for some in in_batches(sorted(linked), _PAGE):
            query = " OR ".join(f"EXT_ID:{key}" for key in some)
            preprints |= {result.id: result for result in self._search(query).results}
        return [_paper(result, preprints) for result in results]

    def _references(self, result: _Result) -> tuple[str, ...] | None:
        path = f"{result.source}/{quote(result.id, safe='')}/references"
        listed = self._get(path, {"pageSize": _MOST_REFERENCES}, _References).references
        return tuple(ids.preferred(r.identifiers) for r in listed if r.identifiers) or None

    def _search(self, query: str, cursor: str = "*") -> _Results:
        params: dict[str, str | int] = {
            "query": f"({query}) AND (SRC:{_PUBMED} OR SRC:{_PREPRINTS})",
            "resultType": "core",
            "pageSize": _PAGE,
            "cursorMark": cursor,
        }
        return self._get("search", params, _Results)

    def _get(self, path: str, params: Mapping[str, str | int], shape: type[_Shape]) -> _Shape:
        url, tries = f"{self._url}/{path}", 0
        while True:
            with self._http.request(self.source, url, params={**params, "format": "json"}) as reply:
                answer, tries = shape.model_validate_json(reply.body), tries + 1
                if answer.hit_count is not None:
                    return answer
                if tries == _TRIES:
                    raise BadReplyError("it keeps sending empty replies")


def quoted(text: str) -> str:
    """Return the text as a phrase. Europe PMC reports no error for bad syntax, but drops it."""
    return '"' + " ".join(re.sub(r'["\\*?]', " ", text).split()) + '"'


def _versions(result: _Result) -> list[_Link]:
    return [link for link in result.related if link.type in _VERSIONS]


def _paper(result: _Result, preprints: Mapping[str, _Link]) -> Paper:
    identifier, types = ids.preferred(result.identifiers), {kind.lower() for kind in result.types}
    versions = (preprints.get(link.id, link).identifiers for link in _versions(result))
    kind = PREPRINT if result.source == _PREPRINTS or "preprint" in types else "journal"
    retracted = bool(types & _RETRACTED)
    return Paper(
        id=identifier,
        aliases=tuple(sorted(result.identifiers.union(*versions) - {identifier})),
        title=strip_markup(html.unescape(result.title)).removesuffix("."),
        abstract=strip_markup(_HEADING_END.sub(":", result.abstract_text)),
        authors=authors_named(author.name for author in result.authors),
        date=_date(result),
        kind=NOTICE if types & _NOTICES and not retracted else kind,
        venue=strip_markup(result.journal.title or result.server) or None,
        url=None if kind == PREPRINT else ids.address(identifier),
        issns=() if kind == PREPRINT else ids.issns([result.journal.issn, result.journal.essn]),
        withdrawn=retracted,
    )


def _date(result: _Result) -> str:
    for text in (result.first_publication_date, result.pub_year):
        with suppress(InputError):
            return parse_date(text)
    return ""
