"""Hugging Face's Daily Papers: the arXiv papers that its readers vote for."""

import datetime
from typing import NamedTuple

from pydantic import BaseModel, Field, NonNegativeInt, TypeAdapter

from citewire.formats.text import authors_named, plain
from citewire.model import identifiers
from citewire.model.paper import PREPRINT, Paper, Votes
from citewire.sources.http import Http
from citewire.sources.rate_limits import Source

HUGGING_FACE = Source("Hugging Face", interval=1.0)  # It allows 500 requests in five minutes.
_PAGE = 100


class _Author(BaseModel):
    name: str | None = None


class _Paper(BaseModel):
    id: str
    title: str
    summary: str = ""
    authors: list[_Author] = []
    upvotes: NonNegativeInt = 0
    published: datetime.datetime = Field(alias="publishedAt")
    listed: datetime.datetime | None = Field(None, alias="submittedOnDailyAt")


class _Listing(BaseModel):
    paper: _Paper


_LISTINGS = TypeAdapter(list[_Listing])


class Page(NamedTuple):
    papers: list[Paper]
    is_last: bool


class HuggingFace:
    def __init__(self, http: Http, *, url: str, source: Source = HUGGING_FACE) -> None:
        self.source = source
        self._http = http
        self._url = url.rstrip("/")

    def week(self, day: datetime.date, page: int) -> Page:
        """Return a page, from 0, of the papers that were listed in the week of that day."""
        params: dict[str, str | int] = {"week": f"{day:%G-W%V}", "limit": _PAGE, "p": page}
        with self._http.request(self.source, f"{self._url}/daily_papers", params=params) as reply:
            listed = [listing.paper for listing in _LISTINGS.validate_json(reply.body)]
        papers = [_record(paper) for paper in listed if identifiers.arxiv_id(paper.id)]
        return Page(papers, len(listed) < _PAGE)


def _record(paper: _Paper) -> Paper:
    """Return a paper with its votes. The other fields serve until arXiv describes it."""
    return Paper(
        id=identifiers.canonical(paper.id),
        title=plain(paper.title),
        abstract=plain(paper.summary),
        authors=authors_named(author.name for author in paper.authors),
        date=str(paper.published.year),
        kind=PREPRINT,
        votes=Votes(paper.upvotes, str((paper.listed or paper.published).date())),
    )
