"""The signals from which the blend scores a candidate. After a change, retrain the network.

Most signals are relative to the query's strongest candidate, so that one network serves fields with
many citations and fields with few. The names are the keys of `network.json`.
"""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from citewire.discovery.seed_links import SeedLinks, output, rarity
from citewire.index import matrices
from citewire.index.matrices import Floats, Sparse, reciprocal, row_sizes

_Signals: TypeAlias = Iterator[tuple[str, Floats | float]]

_REBUILT_FROM, _RIDGE = 100, 3
_MOST_SEEDS = 60
"""Few training queries have more seeds, so the network is given at most this number."""


def signals_of(links: SeedLinks) -> dict[str, Floats]:
    """Return each signal by name, with a value for every candidate."""
    return {
        name: np.broadcast_to(np.asarray(values, np.float32), links.candidates.shape)
        for kind in (_citations, _wording, _authors, _dates, _query)
        for name, values in kind(links)
    }


def _citations(links: SeedLinks) -> _Signals:
    """Yield signals from what the candidate cites, and from the papers that cite it."""
    literature, rows, seeds = links.literature, links.candidates, links.seeds
    citers = literature.cited_by[rows]
    yield "timely citations", _relative(citers @ links.timely)
    yield "references", np.log1p(literature.lengths[rows])
    yield "walk", _relative(links.walk[rows])
    focus = links.query * links.timely * reciprocal(np.sqrt(literature.lengths))
    yield "cited by recent seeds", _relative(citers @ focus)
    yield "cites seeds", np.log1p(literature.cited_by[seeds].sum(axis=0)[rows])
    yield "closest citer", _strongest(citers, links.likeness)
    yield "rebuilt from peers", np.tanh(_rebuilt(links)[rows])

    together = (citers @ literature.cited_by[seeds].T).toarray()
    given_seed = together / (literature.citations[seeds] + 2)
    yield "cited with the seeds", _relative(given_seed.sum(axis=1))
    yield "cited with one seed", given_seed.max(axis=1)
    yield "seeds cited with it", (together > 0).mean(axis=1)


def _rebuilt(links: SeedLinks) -> Floats:
    """Return (papers,): the seeds, as a ridge regression rebuilds them from the peers' references.

    Ten peers that copy one list then count once, and the only peer that cites an unusual seed
    counts in full.
    """
    literature = links.literature
    peers = links.top(links.likeness * links.timely**0.25, _REBUILT_FROM)
    weights, cited = literature.derived(rarity)[: len(literature.index)], literature.cites[peers]
    lists = matrices.scale_columns(cited, weights)
    scale = reciprocal(matrices.row_lengths(lists))
    gram = (lists @ lists.T).toarray() * np.outer(scale, scale)
    target = lists @ (links.query * weights) * scale
    rebuilt: Floats = (np.linalg.solve(gram + _RIDGE * np.eye(len(peers)), target) * scale) @ cited
    return rebuilt


def _wording(links: SeedLinks) -> _Signals:
    """Yield signals from the candidate's title, abstract and venue."""
    index, rows = links.literature.index, links.candidates
    yield "text", _relative(links.text[rows])
    yield "nearest seed", np.sqrt(links.cosines.max(axis=1))
    yield "length of text", np.log1p(row_sizes(index.vectors[rows]))
    yield "text peers cite", _relative(links.text_peers_cite[rows])
    outlets = index.outlets[links.seeds].sum(axis=0) / len(links.seeds)
    yield "outlet", _strongest(index.outlets[rows], outlets)


def _authors(links: SeedLinks) -> _Signals:
    """Yield signals from the candidate's authors."""
    literature, rows = links.literature, links.candidates
    authors, papers = literature.index.authors, literature.derived(output)
    bylines = authors[rows]

    def best_author(of_papers: Floats, per: Floats | float = 1) -> Floats:
        return _relative(_strongest(bylines, (of_papers * literature.present) @ authors / per))

    yield "share of an author's work", _strongest(bylines, links.signatures / (papers + 2))
    yield "authors on the topic", best_author(links.text**3)
    yield "coauthors", best_author(links.same_authors, per=np.sqrt(papers + 2))
    by_peers = links.written_by((links.likeness**4 * links.timely) @ authors)
    yield "by the authors of peers", _relative(by_peers[rows])
    teams = matrices.unit_rows(bylines) @ matrices.unit_rows(authors[links.seeds]).T
    yield "same team", teams.toarray().max(axis=1)


def _dates(links: SeedLinks) -> _Signals:
    """Yield signals from the candidate's date."""
    years = links.years[links.candidates]
    apart = np.abs(years[:, None] - links.years[links.seeds]) / links.span
    yield "same time and topic", (np.exp(-4 * apart) * np.sqrt(links.cosines)).max(axis=1)
    yield "age", np.arcsinh(2 * (links.written - years))
    yield "later", (years > links.written).astype(np.float32)


def _query(links: SeedLinks) -> _Signals:
    """Yield signals of the query itself, which tell the network how far to trust the others."""
    literature, seeds = links.literature, links.seeds
    yield "seeds", np.log(min(len(seeds), _MOST_SEEDS))
    yield "citations of seeds", np.log1p(literature.citations[seeds]).mean()
    yield "references of seeds", np.log1p(literature.lengths[seeds]).mean()
    yield "closest peer", links.likeness.max()
    yield "span", np.log(links.span)


def _relative(values: Floats) -> Floats:
    """Scale the values so that the largest is 1, logarithmically down to a hundredth of it."""
    scaled: Floats = np.log1p(100 * values / max(values.max(initial=0), 1e-30)) / np.log(101)
    return scaled


def _strongest(matrix: Sparse, values: Floats) -> Floats:
    """Return, for each row of the matrix, the highest of the values in its columns."""
    return matrices.row_maxima(matrices.with_values(matrix, values[matrix.indices]))
