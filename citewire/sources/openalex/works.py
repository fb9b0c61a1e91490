"""OpenAlex's description of a work, and the paper that it stands for."""

from contextlib import suppress

from pydantic import BaseModel, Field

from citewire.formats.text import authors_named, strip_markup
from citewire.model import identifiers as ids
from citewire.model.errors import InputError
from citewire.model.paper import PREPRINT, Paper, parse_date

BRIEF_FIELDS = "id,doi,ids,title,authorships,publication_date,type,primary_location,is_retracted"
PAPER_FIELDS = f"{BRIEF_FIELDS},abstract_inverted_index,referenced_works"
_KINDS = {
    "article": "journal",
    "review": "journal",
    "letter": "journal",
    "conference-paper": "conference",
    "preprint": PREPRINT,
}


class _Author(BaseModel):
    id: str | None = None
    display_name: str | None = None


class _Venue(BaseModel):
    display_name: str | None = None
    type: str | None = None
    issn: list[str] | None = None


class _Ids(BaseModel):
    pmid: str | None = None


class _Authorship(BaseModel):
    author: _Author | None = None


class _Location(BaseModel):
    source: _Venue | None = None


class Work(BaseModel):
    id: str = Field(pattern=r"/W[0-9]+$")
    doi: str | None = None
    ids: _Ids | None = None
    title: str | None = None
    abstract_inverted_index: dict[str, list[int]] | None = None
    authorships: list[_Authorship] | None = None
    publication_date: str | None = None
    type: str | None = None
    primary_location: _Location | None = None
    referenced_works: list[str] | None = None
    is_retracted: bool | None = None
    cited_by_count: int | None = None

    @property
    def identifiers(self) -> set[str]:
        others = (ids.doi(self.doi or ""), ids.pmid((self.ids and self.ids.pmid) or ""))
        return {own_id(self.id), *map(ids.canonical, filter(None, others))}

    @property
    def author_ids(self) -> set[str]:
        authors = (authorship.author for authorship in self.authorships or ())
        return {own_id(author.id) for author in authors if author and author.id}

    @property
    def date(self) -> str:
        with suppress(InputError):
            return parse_date(self.publication_date or "")
        return ""


class _Meta(BaseModel):
    count: int
    next_cursor: str | None = None


class Page(BaseModel):
    meta: _Meta
    results: list[Work]


def own_id(address: str) -> str:
    """Return `openalex:W1` for `https://openalex.org/W1`, and the same for an author."""
    return ids.OPENALEX + address.rpartition("/")[2]


def as_paper(work: Work) -> Paper:
    identifier = ids.preferred(work.identifiers)
    words = {at: word for word, ats in (work.abstract_inverted_index or {}).items() for at in ats}
    authors = (authorship.author for authorship in work.authorships or ())
    venue = (work.primary_location and work.primary_location.source) or _Venue()
    kind = "conference" if venue.type == "conference" else _KINDS.get(work.type or "", "other")
    kind = PREPRINT if ids.arxiv_id(identifier) else kind
    issns = () if kind == PREPRINT else venue.issn  # Some preprint servers have one.
    return Paper(
        id=identifier,
        aliases=tuple(sorted(work.identifiers - {identifier})),
        title=strip_markup(work.title or ""),
        abstract=strip_markup(" ".join(words[at] for at in sorted(words))),
        authors=authors_named(author.display_name for author in authors if author),
        date=work.date,
        kind=kind,
        venue=None if kind == PREPRINT else strip_markup(venue.display_name or "") or None,
        issns=tuple(sorted(set(filter(None, map(ids.issn, issns or ()))))),
        # An empty list means that OpenAlex lacks the references, as it does for preprints.
        references=tuple(map(own_id, work.referenced_works or ())) or None,
        withdrawn=bool(work.is_retracted),
    )
