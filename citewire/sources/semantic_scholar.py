"""Abstracts, references and citing papers from Semantic Scholar's Graph API."""

import json
from collections.abc import Iterable, Sequence
from contextlib import suppress

from pydantic import BaseModel, ConfigDict, TypeAdapter
from pydantic.alias_generators import to_camel

from citewire.formats.text import authors_named, strip_markup
from citewire.model import identifiers as ids
from citewire.model.errors import InputError
from citewire.model.paper import PREPRINT, Paper, parse_date
from citewire.model.records import Origin
from citewire.sources.citers import CitationCount, CiterPage
from citewire.sources.http import BadReplyError, Http
from citewire.sources.rate_limits import Source

# Users without a key share one pool of no stated size, so these limits are our own choice.
SEMANTIC_SCHOLAR = Source("Semantic Scholar", interval=3.0, daily_requests=2000, routine_429s=True)

_MAX_IDS = 500
_MAX_LINKS = 9999  # References or citations in one reply. The rest are dropped without notice.
_PAGE = 1000
_BRIEF_FIELDS = (
    "externalIds,title,authors,year,publicationDate,venue,publicationVenue,publicationTypes"
)
_OWN_FIELDS = f"{_BRIEF_FIELDS},abstract"
_PAPER_FIELDS = f"{_OWN_FIELDS},references.paperId,references.externalIds"
_MAX_TITLE = 300
_CITERS_FIELDS = ",".join(f"citations.{field}" for field in f"paperId,{_BRIEF_FIELDS}".split(","))


class _Part(BaseModel):
    """An author or a venue."""

    name: str | None = None
    type: str | None = None


class _Record(BaseModel):
    model_config = ConfigDict(alias_generator=to_camel)

    paper_id: str | None = None
    external_ids: dict[str, str | int | None] | None = None
    title: str | None = None
    abstract: str | None = None
    authors: list[_Part] | None = None
    year: int | None = None
    publication_date: str | None = None
    venue: str | None = None
    publication_venue: _Part | None = None
    publication_types: list[str] | None = None
    references: "list[_Record] | None" = None
    citations: "list[_Record] | None" = None
    citation_count: int | None = None

    @property
    def identifiers(self) -> set[str]:
        external = {key: str(value) for key, value in (self.external_ids or {}).items() if value}
        found = (
            self.paper_id and ids.SEMANTIC_SCHOLAR + self.paper_id,
            ids.arxiv_id(external.get("ArXiv", "")),
            ids.doi(external.get("DOI", "")),
            ids.pmid(ids.PUBMED + external.get("PubMed", "")),
            "DBLP" in external and ids.DBLP + external["DBLP"],
        )
        return {ids.canonical(identifier) for identifier in found if identifier}

    @property
    def date(self) -> str:
        for text in (self.publication_date, self.year):
            with suppress(InputError):
                return parse_date(str(text))
        return ""


class _Citations(BaseModel):
    data: list[dict[str, _Record]] | None = None
    offset: int
    next: int | None = None


class _Matches(BaseModel):
    data: list[_Record]


_BATCH = TypeAdapter(list[_Record | None])


class SemanticScholar:
    batch = 100  # At some 50 references a paper, half of what a reply can hold.
    count_batch, citer_page = _MAX_IDS, _PAGE
    origin = Origin.SEMANTIC_SCHOLAR

    def __init__(
        self, http: Http, *, url: str, key: str | None = None, source: Source = SEMANTIC_SCHOLAR
    ) -> None:
        self.source = source
        self._http = http
        self._url = url.rstrip("/")
        self._credentials = {"x-api-key": key.strip()} if key else {}

    def knows(self, identifier: str) -> bool:
        return _api_id(identifier) is not None

    def papers(self, identifiers: Iterable[str]) -> dict[str, Paper]:
        return {
            asked: _paper(record, asked)
            for batch in self._batches(identifiers, self.batch)
            for asked, record in self._whole(batch, _PAPER_FIELDS).items()
            if record.title
        }

    def citation_counts(self, identifiers: Iterable[str]) -> list[CitationCount]:
        return [
            CitationCount(ids.SEMANTIC_SCHOLAR + r.paper_id, r.citation_count, _paper(r, asked))
            for batch in self._batches(identifiers, self.count_batch)
            for asked, r in self._whole(batch, f"{_BRIEF_FIELDS},citationCount").items()
            if r.paper_id and r.title and r.citation_count is not None
        ]

    def citers(self, own_ids: Sequence[str], cursor: str | None = None) -> CiterPage:
        if len(own_ids) > 1:
            records = self._whole(list(own_ids), _CITERS_FIELDS)
            return CiterPage({cited: _titled(r.citations or ()) for cited, r in records.items()})
        # The newest come first in practice, and only the first 9,999 can be had.
        offset = int(cursor or 0)
        limit = min(_PAGE, _MAX_LINKS - offset)
        with self._http.request(
            self.source,
            f"{self._url}/paper/{_api_id(own_ids[0])}/citations",
            params={"fields": f"paperId,{_BRIEF_FIELDS}", "offset": offset, "limit": limit},
            credentials=self._credentials,
            expect=[404],
        ) as reply:
            if reply.status == 404:
                return CiterPage({})
            page = _Citations.model_validate_json(reply.body)
        citers = _titled(record for citation in page.data or () for record in citation.values())
        goes_on = page.next is not None and offset < page.next < _MAX_LINKS
        return CiterPage({own_ids[0]: citers}, str(page.next) if goes_on else None)

    def titled(self, title: str) -> Paper | None:
        """Return the paper with the closest title, without references. It may be a wrong match."""
        # The search is reported to find nothing for a hyphenated word.
        query = " ".join(title.replace("-", " ").split())[:_MAX_TITLE]
        with self._http.request(
            self.source,
            f"{self._url}/paper/search/match",
            params={"query": query, "fields": _OWN_FIELDS},
            credentials=self._credentials,
            expect=[400, 404],  # A title that it refuses must not block other lookups.
        ) as reply:
            matches = _Matches.model_validate_json(reply.body).data if reply.status == 200 else []
        return next((_paper(m) for m in matches if m.title and m.identifiers), None)

    def _batches(self, identifiers: Iterable[str], size: int) -> list[list[str]]:
        known = list(dict.fromkeys(filter(self.knows, identifiers)))
        return [known[start : start + size] for start in range(0, len(known), size)]

    def _whole(self, batch: list[str], fields: str) -> dict[str, _Record]:
        """Fetch a batch, halving it until the replies fit.

        A single paper that is still too large is fetched without its references or citations.
        """
        records = self._ask(batch, fields)
        if records is not None:
            return records
        if len(batch) > 1:
            half = len(batch) // 2
            return self._whole(batch[:half], fields) | self._whole(batch[half:], fields)
        flat = ",".join(field for field in fields.split(",") if "." not in field)
        return self._ask(batch, flat or "paperId") or {}

    def _ask(self, batch: list[str], fields: str) -> dict[str, _Record] | None:
        """Make one request. Return None if the result is too large for one reply."""
        with self._http.request(
            self.source,
            f"{self._url}/paper/batch",
            params={"fields": fields},
            content=json.dumps({"ids": [_api_id(identifier) for identifier in batch]}),
            headers={"Content-Type": "application/json"},
            credentials=self._credentials,
            expect=[400],
        ) as reply:
            if reply.status == 400:
                if b"No valid paper ids" in reply.body:
                    return {}
                if b"maximum size" in reply.body:
                    return None
                raise BadReplyError("it refused the request (HTTP 400)")
            records = _BATCH.validate_json(reply.body)
            if len(records) != len(batch):
                raise BadReplyError("its reply does not match the papers asked for")
        found = {asked: record for asked, record in zip(batch, records, strict=True) if record}
        links = sum(len(record.references or record.citations or ()) for record in found.values())
        return found if links < _MAX_LINKS else None


def _api_id(identifier: str) -> str | None:
    if ids.arxiv_id(identifier):
        return f"ARXIV:{identifier}"
    if ids.doi(identifier):
        return f"DOI:{identifier}"
    if ids.pmid(identifier):
        return identifier.upper()
    if identifier.startswith(ids.SEMANTIC_SCHOLAR):
        return identifier.removeprefix(ids.SEMANTIC_SCHOLAR)
    return None


def _preferred(records: Iterable[_Record]) -> list[str]:
    """Return one identifier for each paper, skipping references that have none."""
    known = (record.identifiers for record in records)
    return list(dict.fromkeys(ids.preferred(identifiers) for identifiers in known if identifiers))


def _titled(records: Iterable[_Record]) -> list[Paper]:
    return [_paper(record) for record in records if record.title and record.identifiers]


def _paper(record: _Record, *asked: str) -> Paper:
    known = record.identifiers.union(asked)
    identifier = ids.preferred(known)
    venue = strip_markup(record.venue or "")
    venue = "" if venue.lower() in ("arxiv", "arxiv.org") else venue
    return Paper(
        id=identifier,
        aliases=tuple(sorted(known - {identifier})),
        title=strip_markup(record.title or ""),
        abstract=strip_markup(record.abstract or ""),
        authors=authors_named(author.name for author in record.authors or ()),
        date=record.date,
        kind=PREPRINT if ids.arxiv_id(identifier) and not venue else _kind(record),
        venue=venue or None,
        # An empty list usually means "not parsed yet" or "withheld", so it is read as unknown.
        references=tuple(_preferred(record.references or ())) or None,
    )


def _kind(record: _Record) -> str:
    # Conference papers are typed JournalArticle too, so that type is the last resort.
    types = record.publication_types or []
    venue_type = record.publication_venue.type if record.publication_venue else None
    if "Conference" in types or venue_type == "conference":
        return "conference"
    return "journal" if "JournalArticle" in types or venue_type == "journal" else "other"
