"""Suggestions for papers that the index lacks, and that are known only by their text."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import vstack

from citewire.discovery.literature import Literature
from citewire.discovery.nearby import by_wording
from citewire.index import matrices
from citewire.index.index import Index
from citewire.index.matrices import Ints
from citewire.model.paper import Paper

_SEPARATOR = " | "
_KEYWORDS = 12
_LONGEST_TITLE = 200


def summary(index: Index, paper: Paper) -> str | None:
    """Return a line with a paper's title and its abstract's main words, or None if none is known.

    The line is short enough to travel in a form or a link, and can be read again as a title.
    Of a very long title it has the start, and the main words of the whole.
    """
    title = " ".join(paper.title.split())
    is_cut = len(title) > 2 * _LONGEST_TITLE
    vector = index.vector_of(f"{title} {paper.abstract}" if is_cut else paper.abstract)
    title = _shortened(title) if is_cut else title
    single = ~index.terms.are_phrases(vector.indices)
    main = vector.indices[single][np.argsort(-vector.data[single], kind="stable")[:_KEYWORDS]]
    line = _SEPARATOR.join(filter(None, [title, " ".join(index.terms[term] for term in main)]))
    return line if index.vector_of(line).nnz > 1 else None


def title_of(line: str) -> str:
    return _shortened(line.partition(_SEPARATOR)[0])


def _shortened(title: str) -> str:
    return title if len(title) <= _LONGEST_TITLE else f"{title[: _LONGEST_TITLE - 1]}…"


def closest(
    literature: Literature, lines: Sequence[str], seeds: Ints, top: int
) -> list[tuple[int, float, str]]:
    """Return the rows closest in wording to all the lines, each with its cosine and reason."""
    index = literature.index
    vectors = vstack([index.vector_of(line) for line in lines], format="csr")
    mean = matrices.shares(matrices.incidence([range(len(lines))], len(lines))) @ vectors
    scores, (near, cosines) = np.zeros(len(index)), by_wording(index, mean, literature.offered)
    scores[near] = cosines
    rows = literature.best(scores, seeds, top)
    nearest = (index.vectors[rows] @ vectors.T).toarray().argmax(axis=1)
    return [
        (row, float(scores[row]), f"Close in wording to “{title_of(lines[line]).rstrip('.')}”.")
        for row, line in zip(rows.tolist(), nearest.tolist(), strict=True)
    ]
