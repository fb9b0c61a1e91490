"""The venues and arXiv categories that the catalog has papers from."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from sqlmodel import Session

from citewire.index import matrices
from citewire.index.index import Index
from citewire.index.matrices import Ints
from citewire.model import arxiv_categories, names
from citewire.store import catalog


@dataclass(frozen=True, slots=True, eq=False)
class Venue:
    key: str
    """A DBLP key such as `conf/acl`, an arXiv category, or else the name."""
    name: str
    is_category: bool
    rows: Ints
    """Its papers in the index."""


def venues(session: Session, index: Index) -> list[Venue]:
    """Return every venue and category, the largest first. The list is made once for each index."""
    if "venues" not in index.cache:
        index.cache["venues"] = sorted(_read(session, index), key=lambda v: (-len(v.rows), v.key))
    listed: list[Venue] = index.cache["venues"]
    return listed


def named(session: Session, index: Index, typed: str) -> list[Venue]:
    """Return the venue with exactly this key or name, or else those that have these words."""
    wanted, every = names.fold(typed), venues(session, index)
    spelt = [(venue, names.fold(venue.key), names.fold(venue.name)) for venue in every]
    exact = [venue for venue, *spellings in spelt if wanted in spellings]
    words = set(wanted.split())
    return exact or [v for v, key, name in spelt if words and words <= set(f"{key} {name}".split())]


def _read(session: Session, index: Index) -> list[Venue]:
    """The index numbers venues without naming them, so each is matched to a name by a sample.

    A number and a name belong together if the same papers of the sample have them.
    """
    papers_of = matrices.scale_rows(index.outlets, index.public).T.tocsr()
    columns = np.flatnonzero(matrices.row_sizes(papers_of)).tolist()
    groups = [matrices.columns_of(papers_of, column) for column in columns]
    listings = matrices.row_sizes(index.outlets)
    # The paper that is listed in the fewest places tells a venue apart best.
    sample = {int(r) for rows in groups for r in (rows[0], rows[-1], rows[listings[rows].argmin()])}
    papers = catalog.papers(session, (index.ids[row] for row in sample))
    having: dict[tuple[str, str, bool], set[int]] = defaultdict(set)
    shown_as: dict[str, str] = {}
    for row in sorted(sample):
        paper = papers[index.ids[row]]
        if key := paper.stream or paper.venue:
            having[key, shown_as.setdefault(key, paper.venue or key), False].add(row)
        for code in paper.categories:
            having[code, arxiv_categories.names().get(code, code), True].add(row)
    by_sample = defaultdict(list)
    for venue, rows_with_it in having.items():
        by_sample[frozenset(rows_with_it)].append(venue)
    sampled = np.zeros(len(index), bool)
    sampled[list(sample)] = True
    matched = ((by_sample[frozenset(rows[sampled[rows]].tolist())], rows) for rows in groups)
    return [Venue(*found.pop(), rows) for found, rows in matched if found]
