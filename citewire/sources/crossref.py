"""Journals, their new papers and retractions from Crossref."""

import datetime
import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from pydantic import BaseModel, ConfigDict, Field

from citewire.formats.text import authors_named, strip_markup
from citewire.model import identifiers as ids
from citewire.model.journals import Journal
from citewire.model.paper import NOTICE, PREPRINT, PROCEEDINGS, Paper
from citewire.model.records import Origin
from citewire.sources.batches import in_batches
from citewire.sources.http import Http
from citewire.sources.paging import Place
from citewire.sources.rate_limits import Source

# Lists allow one request a second. Crossref sets no daily limit, so the budget is our own.
CROSSREF = Source("Crossref", interval=1.0, daily_requests=10_000)

_WORKS_A_PAGE = 100  # With their references, these come to a few megabytes.
_MOST_ROWS = 1000
_KINDS = {
    "journal-article": "journal",
    "proceedings-article": "conference",
    "posted-content": PREPRINT,
    "book-chapter": "chapter",
    "dissertation": "thesis",
    **dict.fromkeys(["journal", "journal-volume", "journal-issue", "proceedings"], PROCEEDINGS),
}
_RETRACTIONS = ("retraction", "withdrawal", "removal")
_CORRECTIONS = ("correction", "corrigendum", "erratum", "addendum", "clarification")
_NOTICES = (*_RETRACTIONS, *_CORRECTIONS, "partial_retraction", "expression_of_concern")
_SUPPLEMENT = re.compile(r"suppl|^S-?\d{1,4}(?:-S?-?\d+)?$", re.I)
"""Fits a supplement's issue or pages. A paper in press can have a longer id in place of pages."""
_MOST_MONTHS_LATE = 6
_VERSIONS = ("is-preprint-of", "has-preprint")
_ABSTRACT_HEADING = re.compile(r"^\s*<(jats:)?title>\s*(abstract|summary)\W*</(jats:)?title>", re.I)
_HEADING_END = re.compile(r"(?<=[^\s.:])\s*(?=</(?:jats:)?title>)")

_Item = TypeVar("_Item")
_Read = TypeVar("_Read")


class _Fields(BaseModel):
    model_config = ConfigDict(alias_generator=lambda name: name.replace("_", "-"))


class _Date(_Fields):
    date_parts: list[list[int | None]] = []

    @property
    def parts(self) -> tuple[int, ...]:
        """The year, month and day, as far as they are known."""
        return tuple(filter(None, self.date_parts[0])) if self.date_parts else ()


class _Author(_Fields):
    given: str = ""
    family: str = ""
    name: str = ""


class _Link(_Fields):
    """A reference or an update."""

    doi: str = Field("", alias="DOI")
    type: str = ""


class _Relation(_Fields):
    id: str = ""


class _Work(_Fields):
    doi: str = Field(alias="DOI")
    type: str = ""
    title: list[str] = []
    subtitle: list[str] = []
    abstract: str = ""
    author: list[_Author] = []
    container_title: list[str] = []
    issns: list[str] = Field([], alias="ISSN")
    issue: str = ""
    page: str = ""
    issued: _Date = _Date()
    created: _Date = _Date()
    reference: list[_Link] = []
    relation: dict[str, list[_Relation]] = {}
    updated_by: list[_Link] = []
    update_to: list[_Link] = []


class _Counts(_Fields):
    current_dois: int | None = None


class _Journal(_Fields):
    title: str | None = None
    publisher: str | None = None
    issns: list[str | None] = Field([], alias="ISSN")
    counts: _Counts | None = None


class _List(_Fields, Generic[_Item]):
    items: list[_Item]
    total_results: int
    next_cursor: str | None = None


class _Reply(_Fields, Generic[_Item]):
    message: _Item


@dataclass(frozen=True, slots=True)
class Page(Generic[_Item]):
    items: list[_Item]
    token: str | None
    """Send this, with the same other arguments, for the next page. None on the last."""


class Crossref:
    origin = Origin.CROSSREF
    batch = 40

    def __init__(
        self, http: Http, *, url: str, contact: str | None = None, source: Source = CROSSREF
    ) -> None:
        self.source = source
        self._http = http
        self._url = url.rstrip("/")
        address = re.search(r"[\w.+-]+@[\w.-]+\w", contact or "")
        self._mailto = {"mailto": address[0]} if address else {}

    def knows(self, identifier: str) -> bool:
        # A comma would end the filter, and nothing escapes it.
        return bool(ids.doi(identifier)) and "," not in identifier

    def papers(self, identifiers: Iterable[str]) -> dict[str, Paper]:
        """Return the papers that Crossref has, by the DOI asked for."""
        found: dict[str, Paper] = {}
        for dois in in_batches(filter(self.knows, identifiers), self.batch):
            works = self._works("works", ",".join(f"doi:{doi}" for doi in dois), None, _paper).items
            found |= {paper.id: paper for paper in works if paper.id in dois}
        return found

    def registered(
        self, issn: str, since: datetime.date, until: datetime.date, token: str | None
    ) -> Page[Paper]:
        """Return one page of what a journal first registered between two dates, inclusive.

        Only its new papers are `fresh`.
        """
        dates = f"from-created-date:{since},until-created-date:{until}"
        return self._works(f"journals/{issn}/works", dates, token, _announced)

    def journal(self, issn: str) -> Journal | None:
        """Return the journal that has this print or electronic ISSN, if Crossref knows it."""
        url = f"{self._url}/journals/{issn}"
        with self._http.request(self.source, url, params=self._mailto, expect=[404]) as reply:
            if reply.status == 404:
                return None
            return _journal(_Reply[_Journal].model_validate_json(reply.body).message)

    def journals(self, token: str | None) -> Page[Journal]:
        """Return one page of the list of all journals."""
        return self._page(
            "journals", {"rows": _MOST_ROWS}, token, _Reply[_List[_Journal]], _journal
        )

    def retracted(self, since: datetime.date, token: str | None) -> Page[str]:
        """Return one page of the DOIs of retracted papers whose notices were indexed since a day.

        Retraction Watch reports old notices too, so the day of registration would miss some.
        """
        conditions = [*(f"update-type:{kind}" for kind in _RETRACTIONS), f"from-index-date:{since}"]
        params = {"filter": ",".join(conditions), "select": "DOI,update-to", "rows": _MOST_ROWS}
        page = self._page("works", params, token, _Reply[_List[_Work]], lambda work: work)
        updates = (u for notice in page.items for u in notice.update_to if u.type in _RETRACTIONS)
        return Page(list(_dois(update.doi for update in updates)), page.token)

    def _works(
        self, path: str, conditions: str, token: str | None, read: Callable[[_Work], Paper | None]
    ) -> Page[Paper]:
        params = {"filter": conditions, "rows": _WORKS_A_PAGE}
        return self._page(path, params, token, _Reply[_List[_Work]], read)

    def _page(
        self,
        path: str,
        params: Mapping[str, object],
        token: str | None,
        shape: type[_Reply[_List[_Item]]],
        read: Callable[[_Item], _Read | None],
    ) -> Page[_Read]:
        place = Place.of(token)
        sent = {name: str(value) for name, value in params.items()} | self._mailto
        url = f"{self._url}/{path}"
        with self._http.request(self.source, url, params=sent | {"cursor": place.cursor}) as reply:
            listed = shape.model_validate_json(reply.body).message
        token = place.token_after(len(listed.items), listed.total_results, listed.next_cursor)
        return Page([item for item in map(read, listed.items) if item], token)


def _journal(journal: _Journal) -> Journal | None:
    name, issns = strip_markup(journal.title or ""), ids.issns(journal.issns)
    if not name or not issns:
        return None
    recent = (journal.counts.current_dois if journal.counts else None) or 0
    return Journal(name, issns, strip_markup(journal.publisher or ""), recent)


def _announced(work: _Work) -> Paper | None:
    paper = _paper(work)
    return paper and replace(paper, fresh=_is_paper(work) and not _is_registered_late(work))


def _is_paper(work: _Work) -> bool:
    """Return False for data, reviewers' reports, front matter and a meeting's abstracts.

    A supplement can hold thousands of abstracts. Unlike its articles, they list no references.
    """
    in_supplement = any(map(_SUPPLEMENT.search, (work.issue, work.page)))
    has_substance = work.reference or (not in_supplement and (work.author or work.abstract))
    return work.type in _KINDS and bool(has_substance)


def _is_registered_late(work: _Work) -> bool:
    """Such a paper often has a month but no day. Its `date` is then a year, which hides its age."""
    match work.issued.parts, work.created.parts:
        case (year, month, *_), (year_registered, month_registered, *_):
            return 12 * (year_registered - year) + month_registered - month > _MOST_MONTHS_LATE
    return False


def _paper(work: _Work) -> Paper | None:
    doi, title = ids.doi(work.doi), _title(work)
    if not doi or not title:
        return None
    versions = (related.id for kind in _VERSIONS for related in work.relation.get(kind, ()))
    # Some publishers retract a paper in place, so that it is its own notice.
    own = [update for update in work.update_to if ids.doi(update.doi) == doi]
    is_notice = any(update.type in _NOTICES for update in work.update_to if update not in own)
    names = (f"{a.given} {a.family}" if a.family else a.name for a in work.author)
    return Paper(
        id=doi,
        aliases=tuple(sorted(set(_dois(versions)) - {doi})),
        title=title,
        abstract=strip_markup(_HEADING_END.sub(":", _ABSTRACT_HEADING.sub("", work.abstract))),
        authors=authors_named(names),
        date=_date(work.issued.parts, work.created.parts),
        kind=NOTICE if is_notice else _KINDS.get(work.type, "other"),
        venue=strip_markup(work.container_title[0]) if work.container_title else None,
        references=_dois(reference.doi for reference in work.reference) or None,
        url=None if _KINDS.get(work.type) == PREPRINT else ids.address(doi),
        issns=ids.issns(work.issns),
        withdrawn=any(update.type in _RETRACTIONS for update in (*work.updated_by, *own)),
    )


def _title(work: _Work) -> str:
    title, subtitle = (strip_markup("".join(texts[:1])) for texts in (work.title, work.subtitle))
    return title if subtitle in title else f"{title.removesuffix(':')}: {subtitle}"


def _dois(texts: Iterable[str]) -> tuple[str, ...]:
    """Return the canonical form of each DOI or arXiv id, once."""
    return tuple(dict.fromkeys(filter(None, (ids.arxiv_id(t) or ids.doi(t) for t in texts))))


def _date(issued: tuple[int, ...], created: tuple[int, ...]) -> str:
    """Return the day of publication, or else its year.

    An issue's date may lack the day, or lie months ahead. The paper was out when it was registered.
    """
    if not issued:
        return ""
    known = created if created and created[: len(issued)] <= issued else issued
    with suppress(ValueError, TypeError):
        return datetime.date(*known).isoformat()
    return str(known[0]) if 1000 <= known[0] < 3000 else ""
