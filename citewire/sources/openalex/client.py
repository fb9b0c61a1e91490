"""Abstracts, references and citing papers from OpenAlex."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar, cast
from urllib.parse import quote

from pydantic import BaseModel

from citewire.model import identifiers as ids
from citewire.model.errors import InputError
from citewire.model.paper import Paper
from citewire.model.records import Origin
from citewire.sources.citers import CitationCount, CiterPage
from citewire.sources.http import Http, rate_limited
from citewire.sources.openalex.works import BRIEF_FIELDS, PAPER_FIELDS, Page, Work, as_paper, own_id
from citewire.sources.rate_limits import Source

_Reply = TypeVar("_Reply", bound=BaseModel)

# Without a key the allowance is 1,000 credits a day. A free key gives ten times that.
OPENALEX = Source("OpenAlex", interval=0.2, daily_requests=1000)
FREE, LIST, SEARCH = 0, 1, 10
"""The credits that each kind of request costs. One record and autocompletion are free."""

_PAGE = 100  # Also the most values that a filter takes.
_MAX_FILTER_BYTES = 7000  # A request line may have 8,190.


class OpenAlex:
    batch = count_batch = citer_page = _PAGE
    origin = Origin.OPENALEX

    def __init__(
        self, http: Http, *, url: str, key: str | None = None, source: Source = OPENALEX
    ) -> None:
        self.source = source
        self._http = http
        self._url = url.rstrip("/")
        self._credentials = {"Authorization": f"Bearer {key.strip()}"} if key else {}

    def knows(self, identifier: str) -> bool:
        return bool(_doi(identifier) or _pmid(identifier) or _work_id(identifier))

    def papers(self, identifiers: Iterable[str]) -> dict[str, Paper]:
        """Return the papers by identifier. Each kind of identifier needs its own request."""
        asked = dict.fromkeys(identifiers)
        works = self._find(asked, PAPER_FIELDS)
        # Where one DOI has two records, the one with more references comes last and stays.
        works.sort(key=lambda work: len(work.referenced_works or ()))
        return {i: as_paper(work) for work in works for i in sorted(work.identifiers) if i in asked}

    def citation_counts(self, identifiers: Iterable[str]) -> list[CitationCount]:
        works = self._find(list(identifiers), f"{BRIEF_FIELDS},cited_by_count")
        return [
            CitationCount(own_id(work.id), work.cited_by_count, as_paper(work))
            for work in works
            if work.cited_by_count is not None
        ]

    def citers(self, own_ids: Sequence[str], cursor: str | None = None) -> CiterPage:
        [condition] = _filters("cites", map(_work_id, own_ids))
        if len(own_ids) == 1:
            page = self._page(condition, BRIEF_FIELDS, cursor or "*")
            citers = [as_paper(work) for work in page.results if work.title]
            is_last = len(page.results) < _PAGE or page.meta.count <= _PAGE
            return CiterPage({own_ids[0]: citers}, None if is_last else page.meta.next_cursor)
        found: dict[str, list[Paper]] = {cited: [] for cited in own_ids}
        for work in self.works(condition, f"{BRIEF_FIELDS},referenced_works"):
            paper = as_paper(work)
            for cited in found.keys() & (paper.references or ()) if work.title else ():
                found[cited].append(replace(paper, references=None))
        return CiterPage(found)

    def _find(self, identifiers: Collection[str], fields: str) -> list[Work]:
        conditions = (
            *_filters("doi", map(_doi, identifiers)),
            *_filters("pmid", map(_pmid, identifiers)),
            *_filters("openalex", map(_work_id, identifiers)),
        )
        return [work for c in conditions for work in self.works(c, fields) if work.title]

    def works(self, condition: str, fields: str) -> Iterator[Work]:
        """Yield the matching works, newest first, fetching each page when it is needed."""
        cursor, seen = "*", 0
        while True:
            page = self._page(condition, fields, cursor)
            yield from page.results
            seen += len(page.results)
            # The last page can carry a cursor, and following it would cost a request.
            if not page.meta.next_cursor or not page.results or seen >= page.meta.count:
                return
            cursor = page.meta.next_cursor

    def _page(self, condition: str, fields: str, cursor: str) -> Page:
        params = {"filter": condition, "select": fields, "sort": "publication_date:desc"}
        page = self.get(Page, "works", {**params, "per_page": _PAGE, "cursor": cursor})
        return cast("Page", page)  # Only a request for one record can give None.

    def get(
        self, shape: type[_Reply], path: str, params: Mapping[str, str | int], cost: int = LIST
    ) -> _Reply | None:
        """Make one request. Return None if it is for one record, and OpenAlex has no such record.

        Raises `InputError` if the request needs a paid plan. That comes as status 429, but waiting
        does not mend it, and it must not hold up other requests.
        """
        is_one_record = "results" not in shape.model_fields
        with self._http.request(
            replace(self.source, cost=cost),
            f"{self._url}/{path}",
            params=params,
            credentials=self._credentials,
            expect=[404, 429] if is_one_record else [429],
        ) as reply:
            if reply.status != 429:
                return shape.model_validate_json(reply.body) if reply.status == 200 else None
            if b"plan upgrade required" not in reply.body.lower():
                raise rate_limited(self.source, reply)
        raise InputError(
            "OpenAlex answers this request only on a paid plan (“Plan upgrade required”). "
            "Set CITEWIRE_OPENALEX_KEY to such a plan's key, or update Citewire."
        )


def _doi(identifier: str) -> str | None:
    doi = f"10.48550/arxiv.{identifier}" if ids.arxiv_id(identifier) else ids.doi(identifier)
    # These characters are operators in a filter, and nothing escapes them.
    return doi if doi and not re.search(r"[|,+]", doi) and len(doi) < 500 else None


def _pmid(identifier: str) -> str | None:
    return (ids.pmid(identifier) or "").removeprefix(ids.PUBMED) or None


def _work_id(identifier: str) -> str | None:
    match = re.fullmatch(rf"{ids.OPENALEX}(W[0-9]+)", identifier)
    return match[1] if match else None


def _filters(name: str, values: Iterable[str | None]) -> list[str]:
    """Pack the values into as few filter expressions as the API's limits allow."""
    groups: list[list[str]] = []
    room = 0
    for value in dict.fromkeys(filter(None, values)):
        size = len(quote(f"{value}|", safe=""))
        if size > room or len(groups[-1]) == _PAGE:
            groups.append([])
            room = _MAX_FILTER_BYTES
        groups[-1].append(value)
        room -= size
    return [f"{name}:{'|'.join(group)}" for group in groups]
