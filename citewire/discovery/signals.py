"""The signals from which the blend scores a candidate. After a change, retrain the network.

Most signals are relative to the query's strongest candidate, so that one network serves fields with
many citations and fields with few. Some counts are also given unscaled, because they show how much
evidence there is. The names are the keys of `network.json`.
"""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from citewire.discovery.seed_links import SeedLinks, output, rarity
from citewire.index import matrices
from citewire.index.matrices import Floats, Sparse, reciprocal, row_sizes

_Signals: TypeAlias = Iterator[tuple[str, Floats | float]]

_FEEDBACK_PAPERS = 15
_REBUILT_FROM = 100
_MOST_SEEDS = 60
"""Few training queries have more seeds, so the network is given at most this number."""


def signals_of(links: SeedLinks) -> dict[str, Floats]:
    """Return each signal by name, with a value for every candidate."""
    kinds = (_citations, _peers, _cited_together, _wording, _authors, _double_links, _dates, _query)
    return {
        name: np.broadcast_to(np.asarray(values, np.float32), links.candidates.shape)
        for kind in kinds
        for name, values in kind(links)
    }


def _citations(links: SeedLinks) -> _Signals:
    """Yield signals from the candidate's own citations and references."""
    literature, rows, citers = links.literature, links.candidates, links.citers
    citations, lengths = literature.citations[rows], literature.lengths[rows]
    yield "citations", np.log1p(citations)
    yield "relative citations", _relative(citations)
    yield "timely citations", _relative(citers @ links.timely)
    yield "references", np.log1p(lengths)
    yield "walk", _relative(links.walk[rows])
    yield "walk per link", _relative(links.walk[rows] / (citations + lengths + 2))
    yield "cited by seeds", np.log1p(citers @ links.query)
    focus = links.query * links.timely * reciprocal(np.sqrt(literature.lengths))
    yield "cited by recent seeds", _relative(citers @ focus)
    yield "cites seeds", np.log1p(links.overlap[rows])
    yield "is a peer", _relative(links.likeness[rows])
    theirs = literature.references_of(rows)
    of_seeds = literature.references_of(links.seeds).sum(axis=0)
    shared = np.sqrt(of_seeds) * literature.derived(rarity)
    yield "coupling", _relative(theirs @ shared / np.sqrt(row_sizes(theirs) + 3))


def _peers(links: SeedLinks) -> _Signals:
    """Yield signals from what papers with a similar bibliography cite."""
    literature, rows, citers = links.literature, links.candidates, links.citers
    likeness = links.likeness
    yield "co-citations", np.log1p(citers @ links.overlap)
    yield "peers cite", _relative(links.peers_cite[rows])
    yield "close peers cite", _relative(citers @ likeness**5)
    yield "timely peers cite", _relative(citers @ (likeness**2 * links.timely))
    yield "peers on the topic cite", _relative(citers @ (likeness * links.text) ** 2)
    yield "likeness of its citers", _relative(citers @ likeness / (literature.citations[rows] + 2))
    yield "closest citer", _strongest(citers, likeness)

    # A ridge regression reconstructs the bibliography from those of the peers. Ten peers that copy
    # one list then count once, and the only peer that cites an unusual seed counts in full.
    peers = links.top(likeness * links.timely**0.25, _REBUILT_FROM)
    weights, cited = literature.derived(rarity)[: len(likeness)], literature.cites[peers]
    lists = matrices.scale_columns(cited, weights)
    scale = reciprocal(matrices.row_lengths(lists))
    gram = (lists @ lists.T).toarray() * np.outer(scale, scale)
    target = lists @ (links.query * weights) * scale
    for name, ridge in (("closely", 0.5), ("loosely", 3)):
        mix = np.linalg.solve(gram + ridge * np.eye(len(peers)), target)
        rebuilt = ((mix * scale) @ cited)[rows]
        yield f"rebuilt {name}", np.tanh(rebuilt)
        yield f"rebuilt {name}, relative", _relative(np.maximum(rebuilt, 0))


def _cited_together(links: SeedLinks) -> _Signals:
    """Yield signals from how often the candidate is cited together with single seeds."""
    literature = links.literature
    pairs = (links.citers @ literature.cited_by[links.seeds].T).toarray()
    given_seed = pairs / (literature.citations[links.seeds] + 2)
    given_it = pairs / (literature.citations[links.candidates, None] + 2)
    yield "cited with the seeds", _relative(given_seed.sum(axis=1))
    yield "cited with one seed", given_seed.max(axis=1)
    yield "one seed given it", given_it.max(axis=1)
    yield "companion", np.sqrt(given_seed * given_it).max(axis=1)
    yield "companions", _relative((given_seed * given_it).sum(axis=1))
    yield "seeds cited with it", (pairs > 0).mean(axis=1)


def _wording(links: SeedLinks) -> _Signals:
    """Yield signals from the candidate's title, abstract and venue."""
    index, rows, text = links.literature.index, links.candidates, links.text
    vectors, cosines = index.vectors[rows], np.sort(links.cosines, axis=1)
    yield "text", _relative(text[rows])
    yield "nearest seed", np.sqrt(cosines[:, -1])
    yield "nearest seeds", _relative(cosines[:, -3:].mean(axis=1))
    yield "seeds near it", _relative(np.sqrt(cosines).mean(axis=1))
    yield "length of text", np.log1p(row_sizes(vectors))
    yield "text peers cite", _relative(links.text_peers_cite[rows])
    citations = links.literature.citations[rows]
    yield "topic of its citers", _relative(links.citers @ text / (citations + 1))
    peers = links.top(text * (links.likeness + 0.05) * links.timely, _FEEDBACK_PAPERS)
    yield "wording of peers", _relative(vectors @ index.vectors[peers].sum(axis=0))
    outlets = index.outlets[links.seeds].sum(axis=0) / len(links.seeds)
    yield "outlet", _strongest(index.outlets[rows], outlets)


def _authors(links: SeedLinks) -> _Signals:
    """Yield signals from the candidate's authors."""
    literature, rows, signatures = links.literature, links.candidates, links.signatures
    authors, papers = literature.index.authors, literature.derived(output)
    bylines = authors[rows]

    def best_author(of_papers: Floats, per: Floats | float = 1) -> Floats:
        return _relative(_strongest(bylines, (of_papers * literature.present) @ authors / per))

    yield "same authors", _relative(links.same_authors[rows])
    yield "seeds by one author", np.log1p(_strongest(bylines, signatures))
    yield "share of an author's work", _strongest(bylines, signatures / (papers + 2))
    yield "share of its authors", bylines @ np.sign(signatures) * reciprocal(row_sizes(bylines))
    yield "productivity", np.log1p(_strongest(bylines, papers))
    yield "standing", best_author(literature.citations, per=papers + 2)
    yield "authors on the topic", best_author(links.text**3)
    yield "authors whom peers cite", best_author(links.peers_cite)
    yield "coauthors", best_author(links.same_authors, per=np.sqrt(papers + 2))
    yield "same authors cite", _relative(links.citers @ links.same_authors**2)
    by_peers = links.written_by((links.likeness**4 * links.timely) @ authors)
    yield "by the authors of peers", _relative(by_peers[rows])
    yield "authors of peers cite", _relative(links.citers @ (by_peers**2 * links.likeness))


def _double_links(links: SeedLinks) -> _Signals:
    """Yield signals of being linked to one seed in two ways at once, as a follow-up paper is."""
    literature, rows, seeds = links.literature, links.candidates, links.seeds
    close, authors = np.sqrt(links.cosines), literature.index.authors
    team = (matrices.unit_rows(authors[rows]) @ matrices.unit_rows(authors[seeds]).T).toarray()
    apart = np.abs(links.years[rows, None] - links.years[seeds]) / links.span
    linked = (literature.cites[rows] + links.citers)[:, seeds].toarray()
    yield "same team", team.max(axis=1)
    yield "same team and topic", (team * close).max(axis=1)
    yield "same time and topic", (np.exp(-4 * apart) * close).max(axis=1)
    yield "linked and on the topic", (linked * close).max(axis=1)
    yield "linked to a rare seed", (linked / np.sqrt(literature.citations[seeds] + 1)).max(axis=1)


def _dates(links: SeedLinks) -> _Signals:
    """Yield signals from the candidate's date."""
    years, of_seeds = links.years[links.candidates], np.sort(links.years[links.seeds])
    yield "age", np.arcsinh(2 * (links.written - years))
    yield "later", (years > links.written).astype(np.float32)
    yield "time to be cited", np.arcsinh(2 * (links.literature.today - years))
    yield "seeds before it", np.searchsorted(of_seeds, years) / len(of_seeds)
    yield "from the typical seed", np.arcsinh((years - np.median(of_seeds)) / links.span)


def _query(links: SeedLinks) -> _Signals:
    """Yield signals of the query itself, which tell the network how far to trust the others."""
    literature, seeds = links.literature, links.seeds
    yield "draft", float(links.draft)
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
