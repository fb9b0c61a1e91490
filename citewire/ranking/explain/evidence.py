"""What links the papers that were picked for a block of readers to those readers' seeds."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from citewire.index import matrices
from citewire.index.matrices import Floats, Ints, columns_of, values_of
from citewire.ranking.reader.readers import Readers

NO_SEED = -1
_MEANING = 0.3
_BEHIND = 3
_SIMILAR = 3
_NEARLY_NEAREST = 0.75


class Evidence(NamedTuple):
    """The links of one picked paper. A seed is given by its row, or is `NO_SEED`."""

    cited: int = NO_SEED
    """A paper of the reader's that it cites."""
    sharing: int = NO_SEED
    """The seed with which it shares the most references, if at least two."""
    shared_references: int = 0
    """How many references it shares with `sharing`."""
    behind: Sequence[int] = ()
    """The seeds that it is most linked to, by subject, citation and shared references together."""
    similar: Sequence[tuple[int, float]] = ()
    """The nearest seed by words and meaning and those nearly as near, with the cosines of words."""


def evidence_for(readers: Readers, picks: Sequence[Ints]) -> Iterator[list[Evidence]]:
    """Yield the evidence for each reader's picks, which are positions among the arrivals."""
    window, model = readers.window, readers.model
    pairs = [
        (window.arrivals[theirs], columns_of(model.seeds, n)) for n, theirs in enumerate(picks)
    ]
    places = model.over_texts(model.seeds)
    by_text = matrices.products(window.index.vectors, pairs)
    by_references = matrices.products(window.index.references, pairs)
    for reader, (rows, seeds) in enumerate(pairs):
        # These are (picks, seeds).
        cosines, shared = next(by_text), next(by_references)
        if not len(seeds):
            yield [Evidence()] * len(rows)
            continue
        citing, works, _ = matrices.cells_of(window.index.references, rows)
        cells, cited = np.nonzero(works[:, None] == seeds)
        cites = np.zeros_like(cosines)
        cites[citing[cells], cited] = 1
        theirs = model.texts.meaning[columns_of(places, reader)]
        likeness = cosines + _MEANING * window.similarity.arrivals.meaning[picks[reader]] @ theirs.T

        # Of two papers that serve equally well, the more recent is named.
        weights = values_of(model.seeds, reader)
        preference = (weights / weights.max()) ** 0.1
        kinds = np.array([cites, shared * (shared > 1)]) * preference
        best = kinds.argmax(axis=2)
        named = np.where(kinds.max(axis=2) > 0, seeds[best], NO_SEED).tolist()
        counts = shared[np.arange(len(rows)), best[1]].astype(int).tolist()
        behind = _strongest((likeness + 0.3 * cites + 0.05 * np.sqrt(shared)) * preference, seeds)
        similar = _most_similar(likeness * preference, cosines, seeds)
        yield list(map(Evidence, *named, counts, behind, similar))


def _most_similar(
    likeness: Floats, cosines: Floats, seeds: Ints
) -> Iterator[list[tuple[int, float]]]:
    order = np.argsort(-likeness, kind="stable")[:, :_SIMILAR]
    nearest = np.take_along_axis(likeness, order, axis=1)
    counts = (nearest > _NEARLY_NEAREST * nearest[:, :1].clip(0)).sum(axis=1).tolist()
    values = np.take_along_axis(cosines, order, axis=1).tolist()
    for rows, theirs, count in zip(seeds[order].tolist(), values, counts, strict=True):
        yield [*zip(rows, theirs, strict=True)][:count]


def _strongest(links: Floats, seeds: Ints) -> Iterator[list[int]]:
    strongest = seeds[np.argsort(-links, kind="stable")[:, :_BEHIND]].tolist()
    counts = (links > 0).sum(axis=1).tolist()
    return (rows[:count] for rows, count in zip(strongest, counts, strict=True))
