"""All that the catalog knows about one paper, and what connects it to a subscriber's work."""

from dataclasses import dataclass, replace

import numpy as np
from sqlmodel import Session

from citewire.discovery.literature import Literature, highest
from citewire.discovery.nearby import by_wording
from citewire.index import matrices
from citewire.index.index import Index
from citewire.index.matrices import Ints, Sparse
from citewire.model.paper import Paper
from citewire.model.records import ONLY_REFERENCES, Origin
from citewire.ranking.explain.links import reasons_for
from citewire.service.discovery.search import scores_by_meaning
from citewire.service.discovery.search_scope import Catalog
from citewire.service.indexing.live_index import as_indexed, papers_of
from citewire.service.installation import Installation
from citewire.service.privacy import visible_paper
from citewire.service.subscribers.profile import profile_of
from citewire.store import catalog
from citewire.store.tables.subscribers import SubscriberRow

_SIMILAR = 6
_LINKED = 50
_ON_TOPIC = 0.05
"""The cosine with an interest's words from which a paper is said to match it."""


@dataclass(frozen=True, slots=True)
class Linked:
    """The papers at the other end of a paper's citations."""

    newest: list[Paper]
    total: int
    outside: int
    """How many more there are, which the catalog cannot show."""


@dataclass(frozen=True, slots=True)
class Details:
    paper: Paper
    versions: list[Paper]
    """The preprint and each published version, the oldest first."""
    references: Linked
    citations: Linked
    similar: list[Paper]
    connection: str | None
    """How it relates to the subscriber's papers and topics, if a subscriber was given."""


def details(app: Installation, paper_id: str, subscriber: SubscriberRow | None = None) -> Details:
    """Return a paper by any of its identifiers, or raise `NotFoundError`."""
    with app.database.read() as session:
        paper = visible_paper(session, paper_id)
        literature = Catalog(app, session).literature
        index = literature.index
        # Empty for a paper that has only just come, or one of DBLP's dump that nobody is near.
        row = index.rows(as_indexed(session, index, [paper.id]))
        return Details(
            paper,
            _versions(session, paper),
            _linked(session, index, matrices.cells_of(index.references, row)[1]),
            _linked(session, index, matrices.cells_of(index.cited_by, row)[1]),
            papers_of(session, index, _similar(app, index, paper, row)),
            _connection(session, literature, subscriber, row) if subscriber else None,
        )


def _versions(session: Session, paper: Paper) -> list[Paper]:
    [records] = catalog.records(session, catalog.row_ids(session, [paper.id]).values()).values()
    # Semantic Scholar and OpenAlex merge a paper's versions, so their records show none.
    merging = (
        Origin.SEMANTIC_SCHOLAR,
        Origin.OPENALEX,
        Origin.OPENALEX_LIST,
        *ONLY_REFERENCES,
        Origin.UPLOAD,
    )
    versions: list[Paper] = []
    for record in sorted(records, key=lambda r: (list(Origin).index(r.origin), r.paper.date)):
        same = (v for v in versions if v.kind == record.paper.kind)
        seen = any(not v.identifiers.isdisjoint(record.paper.identifiers) for v in same)
        if record.origin not in merging and not seen:
            versions.append(replace(record.paper, references=None))
    return sorted(versions, key=lambda version: version.date[:4]) or [paper]


def _linked(session: Session, index: Index, works: Ints) -> Linked:
    rows = works[works < len(index)]
    rows = rows[index.recommendable[rows] & ~index.uploaded[rows]]
    newest = rows[np.argsort(-np.nan_to_num(index.years[rows]), kind="stable")[:_LINKED]]
    return Linked(papers_of(session, index, newest), len(rows), len(works) - len(rows))


def _similar(app: Installation, index: Index, paper: Paper, row: Ints) -> Ints:
    text = f"{paper.title}. {paper.abstract}"
    scores = scores_by_meaning(app, index, text)
    near, cosines = by_wording(
        index, index.vector_of(text), index.public, also=np.flatnonzero(scores > 0)
    )
    scores[near] += cosines
    scores[row] = 0
    return highest(scores, np.flatnonzero(index.public & (scores > 0)), _SIMILAR)


def _closest(paper: Sparse, others: Sparse) -> float:
    return float(matrices.dot_products(paper, others).max(initial=0))


def _connection(
    session: Session, literature: Literature, subscriber: SubscriberRow, row: Ints
) -> str:
    index = literature.index
    profile = profile_of(session, index, subscriber, (), exclude_sent=False)
    if np.isin(row, index.rows(profile.own)).any():
        return "This is one of your papers."
    sentences = [
        f"Matches your interest “{interest.name}”."
        for interest in profile.interests
        if _closest(index.vectors[row], index.vector_of(interest.words)) >= _ON_TOPIC
    ]
    chosen = (paper for interest in profile.interests for paper in interest.papers)
    seeds = np.setdiff1d(
        index.rows([*profile.own, *profile.liked, *profile.relevant, *chosen]), row
    )
    is_close = _closest(index.vectors[row], index.vectors[seeds]) >= _ON_TOPIC
    if len(seeds) and len(row) and (is_close or not sentences):
        sentences += reasons_for(literature, seeds, row)
    return " ".join(sentences) or "No direct link to your interests."
