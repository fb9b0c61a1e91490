"""Abstracts, references and citing papers from OpenAlex."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import islice
from typing import TypeVar
from urllib.parse import quote

from pydantic import BaseModel

from citewire.model import identifiers as ids
from citewire.model.errors import InputError
from citewire.model.paper import Paper
from citewire.sources.http import Http, rate_limited
from citewire.sources.openalex.works import PAPER_FIELDS, Page, Work, as_paper, own_id
from citewire.sources.rate_limits import Source

_Reply = TypeVar("_Reply", bound=BaseModel)

# Without a key the allowance is 1,000 credits a day. A free key gives ten times that.
OPENALEX = Source("OpenAlex", interval=0.2, daily_requests=1000)
FREE, LIST, SEARCH = 0, 1, 10
"""The credits that each kind of request costs. One record and autocompletion are free."""

_PAGE = 100  # Also the most values that a filter takes.
_MAX_FILTER_BYTES = 7000  # A request line may have 8,190.


class OpenAlex:
    batch = _PAGE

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
        works = [
            work
            for condition in (
                *_filters("doi", map(_doi, asked)),
                *_filters("pmid", map(_pmid, asked)),
                *_filters("openalex", map(_work_id, asked)),
            )
            for work in self.works(condition, PAPER_FIELDS)
            if work.title
        ]
        # Where one DOI has two records, the one with more references comes last and stays.
        works.sort(key=lambda work: len(work.referenced_works or ()))
        return {i: as_paper(work) for work in works for i in sorted(work.identifiers) if i in asked}

    def citing(self, identifiers: Iterable[str], limit: int) -> list[str]:
        """Return the newest citing papers. Each DOI must first be resolved to an OpenAlex id."""
        if limit <= 0:
            return []
        asked = list(identifiers)
        cited = [_work_id(identifier) for identifier in asked]
        dois, pmids = _filters("doi", map(_doi, asked)), _filters("pmid", map(_pmid, asked))
        for condition in (*dois, *pmids):
            cited += [_work_id(own_id(work.id)) for work in self.works(condition, "id")]
        works = [
            work
            for condition in _filters("cites", cited)
            for work in islice(self.works(condition, "id,doi,publication_date"), limit)
        ]
        works.sort(key=lambda work: work.date, reverse=True)
        return list(dict.fromkeys(ids.preferred(work.identifiers) for work in works))[:limit]

    def works(self, condition: str, fields: str) -> Iterator[Work]:
        """Yield the matching works, newest first, fetching each page when it is needed."""
        params = {"filter": condition, "select": fields, "sort": "publication_date:desc"}
        cursor, seen = "*", 0
        while page := self.get(Page, "works", {**params, "per_page": _PAGE, "cursor": cursor}):
            yield from page.results
            seen += len(page.results)
            # The last page can carry a cursor, and following it would cost a request.
            if not page.meta.next_cursor or not page.results or seen >= page.meta.count:
                return
            cursor = page.meta.next_cursor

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
