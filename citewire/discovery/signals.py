"""The signals from which the blend scores a candidate. After a change, retrain the network.

Most signals are relative to the query's strongest candidate, so that one network serves fields with
many citations and fields with few. Some counts are also given unscaled, because they show how much
evidence there is. The names are the keys of `network.json`.
"""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from citewire.discovery.evidence import Evidence, output, rarity
from citewire.index import matrices
from citewire.index.matrices import Floats, Sparse, reciprocal, row_sizes

_Signals: TypeAlias = Iterator[tuple[str, Floats | float]]

_FEEDBACK_PAPERS = 15
_REBUILT_FROM = 100
_MOST_SEEDS = 60
"""Few training queries have more seeds, so the network is given at most this number."""


def signals_of(evidence: Evidence) -> dict[str, Floats]:
    """Return each signal by name, with a value for every candidate."""
    kinds = (_links, _peers, _companions, _wording, _people, _kinship, _dates, _circumstances)
    return {
        name: np.broadcast_to(np.asarray(values, np.float32), evidence.candidates.shape)
        for kind in kinds
        for name, values in kind(evidence)
    }


def _links(evidence: Evidence) -> _Signals:
    """Yield signals from the candidate's own citations and references."""
    literature, rows, citers = evidence.literature, evidence.candidates, evidence.citers
    citations, lengths = literature.citations[rows], literature.lengths[rows]
    yield "citations", np.log1p(citations)
    yield "relative citations", _relative(citations)
    yield "timely citations", _relative(citers @ evidence.timely)
    yield "references", np.log1p(lengths)
    yield "walk", _relative(evidence.walk[rows])
    yield "walk per link", _relative(evidence.walk[rows] / (citations + lengths + 2))
    yield "cited by seeds", np.log1p(citers @ evidence.query)
    focus = evidence.query * evidence.timely * reciprocal(np.sqrt(literature.lengths))
    yield "cited by recent seeds", _relative(citers @ focus)
    yield "cites seeds", np.log1p(evidence.overlap[rows])
    yield "is a peer", _relative(evidence.likeness[rows])
    theirs = literature.references_of(rows)
    shared = np.sqrt(literature.references_of(evidence.seeds).sum(axis=0)) * literature.derived(
        rarity
    )
    yield "coupling", _relative(theirs @ shared / np.sqrt(row_sizes(theirs) + 3))


def _peers(evidence: Evidence) -> _Signals:
    """Yield signals from what papers with a similar bibliography cite."""
    literature, rows, citers = evidence.literature, evidence.candidates, evidence.citers
    likeness = evidence.likeness
    yield "co-citations", np.log1p(citers @ evidence.overlap)
    yield "peers cite", _relative(evidence.peers_cite[rows])
    yield "close peers cite", _relative(citers @ likeness**5)
    yield "timely peers cite", _relative(citers @ (likeness**2 * evidence.timely))
    yield "peers on the topic cite", _relative(citers @ (likeness * evidence.text) ** 2)
    yield "likeness of its citers", _relative(citers @ likeness / (literature.citations[rows] + 2))
    yield "likest citer", _strongest(citers, likeness)

    # A ridge regression reconstructs the bibliography from those of the peers. Ten peers that copy
    # one list then count once, and the only peer that cites an unusual seed counts in full.
    peers = evidence.top(likeness * evidence.timely**0.25, _REBUILT_FROM)
    weights, cited = literature.derived(rarity)[: len(likeness)], literature.cites[peers]
    lists = matrices.scale_columns(cited, weights)
    scale = reciprocal(matrices.row_lengths(lists))
    gram = (lists @ lists.T).toarray() * np.outer(scale, scale)
    target = lists @ (evidence.query * weights) * scale
    for name, ridge in (("closely", 0.5), ("loosely", 3)):
        mix = np.linalg.solve(gram + ridge * np.eye(len(peers)), target)
        rebuilt = ((mix * scale) @ cited)[rows]
        yield f"rebuilt {name}", np.tanh(rebuilt)
        yield f"rebuilt {name}, relative", _relative(np.maximum(rebuilt, 0))


def _companions(evidence: Evidence) -> _Signals:
    """Yield signals from how often the candidate is cited together with single seeds."""
    literature = evidence.literature
    pairs = (evidence.citers @ literature.cited_by[evidence.seeds].T).toarray()
    given_seed = pairs / (literature.citations[evidence.seeds] + 2)
    given_it = pairs / (literature.citations[evidence.candidates, None] + 2)
    yield "cited given a seed", _relative(given_seed.sum(axis=1))
    yield "cited given one seed", given_seed.max(axis=1)
    yield "one seed given it", given_it.max(axis=1)
    yield "companion", np.sqrt(given_seed * given_it).max(axis=1)
    yield "companions", _relative((given_seed * given_it).sum(axis=1))
    yield "seeds cited with it", (pairs > 0).mean(axis=1)


def _wording(evidence: Evidence) -> _Signals:
    """Yield signals from the candidate's title, abstract and venue."""
    index, rows, text = evidence.literature.index, evidence.candidates, evidence.text
    vectors, cosines = index.vectors[rows], np.sort(evidence.cosines, axis=1)
    yield "text", _relative(text[rows])
    yield "nearest seed", np.sqrt(cosines[:, -1])
    yield "nearest seeds", _relative(cosines[:, -3:].mean(axis=1))
    yield "seeds near it", _relative(np.sqrt(cosines).mean(axis=1))
    yield "length of text", np.log1p(row_sizes(vectors))
    yield "text peers cite", _relative(evidence.text_peers_cite[rows])
    citations = evidence.literature.citations[rows]
    yield "topic of its citers", _relative(evidence.citers @ text / (citations + 1))
    peers = evidence.top(text * (evidence.likeness + 0.05) * evidence.timely, _FEEDBACK_PAPERS)
    yield "wording of peers", _relative(vectors @ index.vectors[peers].sum(axis=0))
    outlets = index.outlets[evidence.seeds].sum(axis=0) / len(evidence.seeds)
    yield "outlet", _strongest(index.outlets[rows], outlets)


def _people(evidence: Evidence) -> _Signals:
    """Yield signals from the candidate's authors."""
    literature, rows, signatures = evidence.literature, evidence.candidates, evidence.signatures
    authors, papers = literature.index.authors, literature.derived(output)
    bylines = authors[rows]

    def best_author(of_papers: Floats, per: Floats | float = 1) -> Floats:
        return _relative(_strongest(bylines, (of_papers * literature.present) @ authors / per))

    yield "same authors", _relative(evidence.same_authors[rows])
    yield "seeds by one author", np.log1p(_strongest(bylines, signatures))
    yield "share of an author's work", _strongest(bylines, signatures / (papers + 2))
    yield "share of its authors", bylines @ np.sign(signatures) * reciprocal(row_sizes(bylines))
    yield "productivity", np.log1p(_strongest(bylines, papers))
    yield "standing", best_author(literature.citations, per=papers + 2)
    yield "authors on the topic", best_author(evidence.text**3)
    yield "authors whom peers cite", best_author(evidence.peers_cite)
    yield "coauthors", best_author(evidence.same_authors, per=np.sqrt(papers + 2))
    yield "same authors cite", _relative(evidence.citers @ evidence.same_authors**2)
    by_peers = evidence.written_by((evidence.likeness**4 * evidence.timely) @ authors)
    yield "by the authors of peers", _relative(by_peers[rows])
    yield "authors of peers cite", _relative(evidence.citers @ (by_peers**2 * evidence.likeness))


def _kinship(evidence: Evidence) -> _Signals:
    """Yield signals of being linked to one seed in two ways at once, as a follow-up paper is."""
    literature, rows, seeds = evidence.literature, evidence.candidates, evidence.seeds
    close, authors = np.sqrt(evidence.cosines), literature.index.authors
    team = (matrices.unit_rows(authors[rows]) @ matrices.unit_rows(authors[seeds]).T).toarray()
    apart = np.abs(evidence.years[rows, None] - evidence.years[seeds]) / evidence.span
    linked = (literature.cites[rows] + evidence.citers)[:, seeds].toarray()
    yield "same team", team.max(axis=1)
    yield "same team and topic", (team * close).max(axis=1)
    yield "same time and topic", (np.exp(-4 * apart) * close).max(axis=1)
    yield "linked and on the topic", (linked * close).max(axis=1)
    yield "linked to a rare seed", (linked / np.sqrt(literature.citations[seeds] + 1)).max(axis=1)


def _dates(evidence: Evidence) -> _Signals:
    """Yield signals from the candidate's date."""
    years, of_seeds = evidence.years[evidence.candidates], np.sort(evidence.years[evidence.seeds])
    yield "age", np.arcsinh(2 * (evidence.written - years))
    yield "later", (years > evidence.written).astype(np.float32)
    yield "time to be cited", np.arcsinh(2 * (evidence.literature.today - years))
    yield "seeds before it", np.searchsorted(of_seeds, years) / len(of_seeds)
    yield "from the typical seed", np.arcsinh((years - np.median(of_seeds)) / evidence.span)


def _circumstances(evidence: Evidence) -> _Signals:
    """Yield signals of the query itself, which tell the network how far to trust the others."""
    literature, seeds = evidence.literature, evidence.seeds
    yield "draft", float(evidence.draft)
    yield "seeds", np.log(min(len(seeds), _MOST_SEEDS))
    yield "citations of seeds", np.log1p(literature.citations[seeds]).mean()
    yield "references of seeds", np.log1p(literature.lengths[seeds]).mean()
    yield "likest peer", evidence.likeness.max()
    yield "span", np.log(evidence.span)


def _relative(values: Floats) -> Floats:
    """Scale the values so that the largest is 1, logarithmically down to a hundredth of it."""
    scaled: Floats = np.log1p(100 * values / max(values.max(initial=0), 1e-30)) / np.log(101)
    return scaled


def _strongest(matrix: Sparse, values: Floats) -> Floats:
    """Return, for each row of the matrix, the highest of the values in its columns."""
    strongest, filled = np.zeros(matrix.shape[0], np.float32), row_sizes(matrix) > 0
    strongest[filled] = np.maximum.reduceat(values[matrix.indices], matrix.indptr[:-1][filled])
    return strongest
