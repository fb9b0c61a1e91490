"""What a draft misses: related papers that it does not cite, and news of those that it does."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from sqlmodel import Session

from citewire.discovery import by_draft
from citewire.discovery.query import MOST_PAPERS, Query
from citewire.model import identifiers, matching
from citewire.model.drafts import Draft
from citewire.model.paper import PREPRINT, Paper
from citewire.service.collections import drafts
from citewire.service.discovery.bibliography import Bibliography
from citewire.service.discovery.papers import Answer, answer
from citewire.service.discovery.search_scope import Catalog, SearchScope
from citewire.service.indexing.live_index import published_index
from citewire.service.installation import Installation
from citewire.store import catalog, decisions
from citewire.store.drafts import awaited
from citewire.store.tables.drafts import DraftRow

_POSSIBLE_VERSIONS = 5
_PUBLISHED_KINDS = ("journal", "conference", "book")


@dataclass(frozen=True, slots=True)
class Reference:
    entry: Paper
    """As the draft gives it."""
    paper: Paper | None
    """The paper that it was found to be."""
    is_retracted: bool
    """True if it was withdrawn or retracted."""
    is_awaited: bool = False
    """True while a source is asked about it, and until the index has its answer."""

    @property
    def cited(self) -> Paper:
        """The fullest description of it."""
        return self.paper or self.entry

    @property
    def is_published_since(self) -> bool:
        """Whether the draft cites the preprint of a paper that has appeared in a venue."""
        entry, paper = self.entry, self.paper
        if not paper or paper.kind not in _PUBLISHED_KINDS or self.is_retracted:
            return False
        # A printed reference to a preprint often names no place at all.
        is_unplaced = entry.kind == "other" and bool(entry.authors) and not entry.venue
        was_on_arxiv = any(map(identifiers.arxiv_id, paper.identifiers))
        is_preprint = entry.kind == PREPRINT or (is_unplaced and (was_on_arxiv or bool(entry.doi)))
        return is_preprint and paper.doi not in entry.identifiers


@dataclass(frozen=True, slots=True)
class Missed:
    answer: Answer
    references: list[Reference]
    versions: list[Paper]
    """The papers that seem to be the draft itself. They are not among the suggestions."""

    @property
    def retracted(self) -> list[Reference]:
        return [reference for reference in self.references if reference.is_retracted]

    @property
    def published(self) -> list[Reference]:
        return [reference for reference in self.references if reference.is_published_since]


def missed(scope: SearchScope, query: Query) -> Missed:
    """Answer a query that has a `manuscript`, whose references join the query's papers."""
    assert query.manuscript
    references = references_of(scope, query.manuscript.references)
    cited = dict.fromkeys([*(r.paper.id for r in references if r.paper), *query.papers])
    versions = _versions(scope, query.manuscript)
    # A thesis can cite more than a query takes. The others are kept out of the list all the same.
    seeds, others = tuple(cited)[:MOST_PAPERS], tuple(cited)[MOST_PAPERS:]
    ignored = (*query.irrelevant, *others, *(paper.id for paper in versions))
    found = answer(scope, replace(query, papers=seeds, irrelevant=ignored))
    return Missed(found, references, versions)


def in_catalog(
    app: Installation, session: Session, draft: Draft, top: int, rejected: Sequence[str] = ()
) -> Missed:
    query = Query(papers=(), draft=True, top=top, irrelevant=tuple(rejected), manuscript=draft)
    return missed(Catalog(app, session), query)


def of_collection(app: Installation, subscriber_id: int, collection_id: int, top: int) -> Missed:
    """Return what a collection's draft misses, for someone who may see it."""
    with app.database.read() as session:
        return of_stored(app, session, drafts.existing(session, subscriber_id, collection_id), top)


def of_stored(app: Installation, session: Session, row: DraftRow, top: int) -> Missed:
    """Like `of_collection`, for a caller who has checked the right to see this draft."""
    decided = decisions.of(session, row.collection_id)
    rejected = [key for key, decision in decided.items() if not decision.relevant]
    found = in_catalog(app, session, row.content, top, rejected)
    lacking = [reference.entry for reference in found.references if not reference.paper]
    index = published_index(app, session)
    stored = zip(lacking, catalog.recognised(session, lacking), strict=True)
    unindexed = {entry.id for entry, key in stored if key and key not in index}
    coming = awaited(session, row.collection_id) | unindexed
    references = [replace(r, is_awaited=r.entry.id in coming) for r in found.references]
    return replace(found, references=references)


def references_of(scope: SearchScope, entries: Sequence[Paper]) -> list[Reference]:
    """Return each entry with the paper that it is, if the scope has it."""
    found = _papers(scope, entries)
    # An author mistypes an identifier or a year, and a PDF garbles names. The title then decides.
    doubtful = {
        place: Paper(id=matching.TEXT_ONLY, title=entry.title)
        for place, (entry, paper) in enumerate(zip(entries, found, strict=True))
        if entry.title and (not paper or matching.different_papers(entry, paper))
    }
    for place, paper in zip(doubtful, _papers(scope, list(doubtful.values())), strict=True):
        found[place] = paper
    retracted = scope.retracted({key for entry in entries for key in entry.identifiers})
    return [
        Reference(entry, paper, bool((paper and paper.withdrawn) or entry.identifiers & retracted))
        for entry, paper in zip(entries, found, strict=True)
    ]


def _papers(scope: SearchScope, entries: Sequence[Paper]) -> list[Paper | None]:
    keys = Bibliography(scope).recognised(entries)
    papers = scope.papers(filter(None, keys))
    return [papers.get(key or "") for key in keys]


def _versions(scope: SearchScope, draft: Draft) -> list[Paper]:
    cosines = by_draft.nearest(scope.literature, draft, _POSSIBLE_VERSIONS)
    papers = scope.papers(cosines)
    return [paper for key, paper in papers.items() if draft.is_version(paper, cosines[key])]
