"""Who wrote each paper, and how far a name can be taken for one person."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import connected_components

from citewire.model.people import NAME_ONLY, Author
from citewire.ranking import matrices
from citewire.ranking.matrices import Floats, Ints, Sparse

# In vis, where few names are shared, hardly anyone joins more unconnected teams than this.
_TEAMS_A_YEAR = 2
# Nobody can be told apart by a byline longer than this, and its pairs grow with the square.
_LONGEST_TEAM = 15


@dataclass(frozen=True)
class People:
    keys: list[str]
    names: list[str]
    as_listed: Sparse
    """(papers, people)."""
    person: Ints
    """(people,): for a bare name, the one holder of a pid who is so named; else the key itself."""
    authors: Sparse
    """(papers, people), with each key's papers moved to its `person`."""


def identify(bylines: Sequence[Sequence[Author]]) -> People:
    """arXiv lists names and DBLP lists pids. Only the name can join a coauthor's two records."""
    columns: dict[str, int] = {}
    names: list[str] = []
    holders: defaultdict[str, set[int]] = defaultdict(set)
    column_of: dict[Author, int] = {}
    for author in dict.fromkeys(author for byline in bylines for author in byline):
        column_of[author] = columns.setdefault(author.key, len(columns))
        if len(names) < len(columns):
            names.append(author.name)
        if author.pid:
            holders[Author(author.name).key].add(column_of[author])

    person = np.arange(len(columns), dtype=np.int32)
    for key, holder in holders.items():
        if key in columns and len(holder) == 1:
            person[columns[key]] = holder.pop()
    listed = matrices.incidence([map(column_of.__getitem__, b) for b in bylines], len(columns))
    moves = matrices.incidence(person[:, None].tolist(), len(columns))
    return People(list(columns), names, listed, person, (listed @ moves).sign())


def certainty(people: People, years: Floats) -> Floats:
    """One person's papers hang together through coauthors; namesakes' papers fall into teams."""
    by_name = np.array([key.startswith(NAME_ONLY) for key in people.keys], bool)
    since_first = np.nan_to_num(years - np.fmin.reduce(years, initial=np.inf))
    last = np.zeros(len(by_name))
    papers, authors = people.as_listed.nonzero()
    np.maximum.at(last, authors, since_first[papers])
    first = last.copy()
    np.minimum.at(first, authors, since_first[papers])

    plausible = _TEAMS_A_YEAR * (last - first + 1)
    of_key = np.minimum(plausible / np.maximum(_teams(people.as_listed), 1), 1) ** 2
    result = np.ones(len(by_name), np.float32)
    np.minimum.at(result, people.person[by_name], of_key[by_name])
    return result


def _teams(authors: Sparse) -> Ints:
    """For each person, the groups of their joint papers that share no other author."""
    sizes = matrices.row_sizes(authors)
    joint = matrices.scale_rows(authors, (sizes > 1) & (sizes <= _LONGEST_TEAM))
    papers, signers = joint.nonzero()
    signatures, partners = joint[papers].nonzero()
    others = signers[signatures] != partners
    signatures, partners = signatures[others], partners[others]

    # A graph that joins each signature to the pairs (signer, partner) on its paper.
    codes = signers[signatures].astype(np.int64) * authors.shape[1] + partners
    distinct, pairs = np.unique(codes, return_inverse=True)
    nodes = len(signers) + len(distinct)
    graph = matrices.from_cells(
        np.ones(len(pairs)), signatures, len(signers) + pairs, (nodes, nodes)
    )
    team = connected_components(graph, directed=False)[1][: len(signers)]
    one_of_each = np.unique(team, return_index=True)[1]
    return np.bincount(signers[one_of_each], minlength=authors.shape[1])
