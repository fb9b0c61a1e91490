"""Combines the records that sources gave for one paper into a single description."""

from collections.abc import Iterable, Sequence
from dataclasses import astuple, dataclass
from enum import StrEnum
from typing import TypeVar

from citewire.model import identifiers, names, titles
from citewire.model.paper import NOTICE, PREPRINT, Paper
from citewire.model.people import Author

_T = TypeVar("_T")


class Origin(StrEnum):
    """Where a record came from, most trusted first."""

    DBLP = "dblp"
    DUMP = "dump"
    ARXIV = "arxiv"
    CROSSREF = "crossref"
    EUROPE_PMC = "epmc"
    BIORXIV = "biorxiv"
    IMPORT = "import"
    FEED = "feed"
    SEMANTIC_SCHOLAR = "s2"
    OPENALEX = "openalex"
    OPENALEX_LIST = "openalex-list"
    """An author's publication list at OpenAlex."""
    HUGGING_FACE = "hf"
    ARXIV_HTML = "html"
    """The references that could be read from a paper's own page, and nothing else."""
    CITATION = "citation"
    """Papers of the catalog that a paper is known to cite, and nothing else."""
    UPLOAD = "upload"


ONLY_REFERENCES = (Origin.ARXIV_HTML, Origin.CITATION)
_TRUST = {origin: place for place, origin in enumerate(Origin)}


@dataclass(frozen=True, slots=True)
class Record:
    origin: Origin
    paper: Paper


def combine(records: Sequence[Record]) -> Paper:
    """Return a paper that takes each field from the most trusted record that has it.

    The records' order does not matter. Anyone can upload, so uploads are ignored once a source has
    described the paper.
    """
    vouched = [record for record in records if record.origin is not Origin.UPLOAD] or records
    ranked = sorted(vouched, key=_precedence) if len(vouched) > 1 else vouched
    papers = [record.paper for record in ranked]
    published = _first(p for p in papers if p.kind != PREPRINT and p.venue)
    known_as = frozenset().union(*(paper.identifiers for paper in papers))
    key = identifiers.preferred(known_as)
    uploaded_as = (r.paper.id for r in records if r.origin is Origin.UPLOAD)
    whole = _whole_references(ranked)
    references = _references(ranked, whole)
    return Paper(
        id=key,
        aliases=tuple(sorted(known_as.union(uploaded_as) - {key})),
        title=_first(p.title for p in papers) or "",
        abstract=_abstract(ranked),
        authors=_authors(ranked),
        date=_earliest(p.date for p in papers),
        kind=NOTICE if any(p.kind == NOTICE for p in papers) else (published or papers[0]).kind,
        venue=published.venue if published else _first(p.venue for p in papers),
        references=references,
        references_partial=bool(references) and not whole,
        categories=tuple(dict.fromkeys(c for p in papers for c in p.categories)),
        url=_first(p.url for p in papers),
        stream=_first(p.stream for p in papers),
        issns=tuple(sorted({issn for p in papers for issn in p.issns})),
        openalex_authors=tuple(sorted({key for p in papers for key in p.openalex_authors})),
        withdrawn=any(p.withdrawn or titles.is_retracted(p.title) for p in papers),
        votes=max(filter(None, (p.votes for p in papers)), key=astuple, default=None),
    )


def is_cut_short(abstract: str) -> bool:
    """Return whether the text ends as a shortened abstract does, such as in “Read more”."""
    return abstract.endswith(("...", "…", "[...]", "[…]", "Read more", "more »"))


def _precedence(record: Record) -> tuple[int, bool, int, str]:
    paper = record.paper
    return _TRUST[record.origin], paper.kind == PREPRINT, -len(paper.abstract), repr(paper)


def _first(values: Iterable[_T]) -> _T | None:
    return next(filter(None, values), None)


def _abstract(ranked: Sequence[Record]) -> str:
    """Return the most trusted abstract, but prefer a whole one to a teaser."""
    longest = max(len(record.paper.abstract) for record in ranked)

    def is_teaser(record: Record) -> bool:
        text = record.paper.abstract
        return is_cut_short(text) or (record.origin is Origin.FEED and 2 * len(text) < longest)

    in_order = sorted(ranked, key=is_teaser) if len(ranked) > 1 else ranked
    return _first(record.paper.abstract for record in in_order) or ""


def _earliest(dates: Iterable[str]) -> str:
    """Return the earliest date, preferring a full date to a bare year of the same year."""
    return min(filter(None, dates), key=lambda d: (d[:4], len(d) == 4, d), default="")


def _authors(ranked: Sequence[Record]) -> tuple[Author, ...]:
    signed = [record for record in ranked if record.paper.authors]
    if len(signed) < 2:
        return signed[0].paper.authors if signed else ()
    identified = (
        r for r in signed if r.origin is Origin.DBLP or any(a.pid for a in r.paper.authors)
    )
    best = next(identified, signed[0])
    # DBLP often knows which namesake wrote one version, and files the other under the bare name.
    surer = {
        names.without_number(author.name): author
        for record in reversed(signed)
        for author in record.paper.authors
        if record.origin is best.origin and author.pid and author not in best.paper.authors
    }
    return tuple(max(a, surer.get(a.name, a), key=_sureness) for a in best.paper.authors)


def _sureness(author: Author) -> tuple[bool, bool]:
    return bool(author.pid), author.name != names.without_number(author.name)


def _whole_references(ranked: Sequence[Record]) -> Origin | None:
    """Return the most trusted source that gives the whole list of references."""
    listing = (record.origin for record in ranked if record.paper.references)
    whole = (origin for origin in listing if origin not in ONLY_REFERENCES)
    # These two leave out each reference that has no DOI, or no PMID.
    return min(
        whole, key=lambda origin: origin in (Origin.CROSSREF, Origin.EUROPE_PMC), default=None
    )


def _references(ranked: Sequence[Record], whole: Origin | None) -> tuple[str, ...] | None:
    """Return one source's list, and every citation of a paper in the catalog.

    Sources name one cited paper differently, so mixing their lists would count it twice. Only
    Semantic Scholar and arXiv's pages agree, in naming a preprint by its arXiv id.
    """

    def given_by(*origins: Origin) -> list[str]:
        return [ref for r in ranked if r.origin in origins for ref in r.paper.references or ()]

    cited = given_by(whole or Origin.ARXIV_HTML, Origin.CITATION)
    if whole is Origin.SEMANTIC_SCHOLAR:
        cited += filter(identifiers.arxiv_id, given_by(Origin.ARXIV_HTML))
    if not cited:
        return () if any(record.paper.references == () for record in ranked) else None
    return tuple(sorted(set(map(identifiers.canonical, cited))))
