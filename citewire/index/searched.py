"""Asks the search engine about some of its papers, at a cost that follows their number.

Arrivals are mostly the last rows, which a range selects at no cost. The others are strays: papers
that the catalog has long known. A query lists them, until an engine of their own is cheaper.
"""

from collections.abc import Collection

import numpy as np
from tantivy import FieldType, Query, Searcher

from citewire.index.matrices import Flags, Floats, Ints
from citewire.index.search_engine import ROW, SCHEMA, SearchEngine, in_outlets

_USUAL_HITS = 1000
# Measured on a million papers: listing a row costs as much as searching 300 more rows, and
# indexing it as much as listing it 40 times.
_COST_OF_LISTING, _COST_OF_INDEXING = 300, 40


class Searched:
    """The papers that are marked in `among`. The engine also holds old rows of changed papers."""

    def __init__(self, engine: SearchEngine, among: Flags, outlets: Collection[str] = ()) -> None:
        """If all of the papers are from certain venues or categories, naming those saves time."""
        self._engine, self.among, self._asked = engine, among, 0
        self._strays: Ints = np.zeros(0, int)
        self._bounds = [in_outlets(outlets)] if outlets else []
        if not outlets and 2 * np.count_nonzero(among) < len(among):
            rows = np.append(np.flatnonzero(among), len(among))
            split = int((_COST_OF_LISTING * np.arange(len(rows)) - rows).argmin())
            self._strays = rows[:split]
            last = Query.range_query(SCHEMA, ROW, FieldType.Unsigned, rows.item(split), len(among))
            self._bounds = [last]
        self._of_strays: Searcher | None = None

    def best(self, query: Query, most: int) -> tuple[Ints, Floats]:
        """Returns the rows of up to `most` hits, the best first, and their scores."""
        self._asked += 1
        if self._asked == _COST_OF_INDEXING and len(self._strays):
            self._of_strays = self._engine.in_memory(self._strays.tolist())
        bounds = self._bounds
        if len(self._strays) and not self._of_strays:
            bounds = [bounds[0].or_should_match(listed(self._strays))]
        bounded = query.and_must_match(*(Query.const_score_query(bound, 0) for bound in bounds))
        rows, scores = self._best(self._engine.searcher, bounded, most)
        if self._of_strays:
            more, their_scores = self._best(self._of_strays, query, most)
            rows, scores = np.append(rows, more), np.append(scores, their_scores)
        best = np.argsort(-scores, kind="stable")[:most]
        return rows[best], scores[best]

    def _best(self, searcher: Searcher, query: Query, most: int) -> tuple[Ints, Floats]:
        asked = min(most + most // 4, _USUAL_HITS)
        while True:
            found = searcher.search(query, max(asked, 1))
            hits, count = found.hits, found.count  # type: ignore[attr-defined]  # Not in the stubs.
            addresses = [address for _, address in hits]
            rows = np.array(searcher.fast_field_values(ROW, addresses), np.int32)
            kept = np.flatnonzero(self.among[rows])
            if len(kept) >= most or len(rows) == count:
                return rows[kept], np.array([score for score, _ in hits], np.float32)[kept]
            asked = min(2 * asked * most // max(len(kept), 1), count)


def listed(rows: Ints) -> Query:
    """Returns a query for just these rows."""
    return Query.term_set_query(SCHEMA, ROW, rows.tolist())
