"""A classic of a researcher's field that none of their papers cites."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from citewire.discovery import nearby
from citewire.discovery.blend import blend
from citewire.discovery.literature import Literature
from citewire.discovery.suggestions import Suggestion
from citewire.index.matrices import Floats
from citewire.ranking.explain.links import reasons_for
from citewire.ranking.profile import Profile

_YEARS_OLD = 3
_FEWEST_CITATIONS = 3
_CITED_QUANTILE = 0.75
_CANDIDATES = 300
_KAPPA = 0.25
_OFFERED = 20


def classics(literature: Literature, profile: Profile) -> Iterator[Suggestion]:
    """Yield old, much-cited papers that the researcher neither wrote nor cites, best first."""
    index = literature.index
    own = index.rows(profile.own)
    theirs = index.rows([*profile.own, *profile.liked, *profile.relevant])
    if not len(theirs) or not literature.citations.any():
        return
    seeds = np.union1d(theirs, literature.cites[own].indices)
    method = partial(blend, draft=True, kappa=_KAPPA, at_least=_CANDIDATES)
    scores = nearby.scores(method, literature, seeds, ignored=seeds[:0])
    scores *= literature.derived(_fame)
    scores[index.rows([*profile.excluded, *profile.irrelevant])] = 0
    rows = literature.best(scores, seeds, _OFFERED)
    reasons = reasons_for(literature, own if len(own) else theirs, rows)
    for row, reason in zip(rows.tolist(), reasons, strict=True):
        fame = f"Cited by {literature.citations[row]:,.0f} papers in the catalog"
        why = f"{fame}{', none of them yours' if len(own) else ''}. {reason}"
        yield Suggestion(index.ids[row], float(scores[row]), why)


def _fame(literature: Literature) -> Floats:
    """Return the square root of each classic's citations, and zero for every other paper."""
    citations = literature.citations
    least = max(float(np.quantile(citations[citations > 0], _CITED_QUANTILE)), _FEWEST_CITATIONS)
    old = literature.index.years <= literature.today - _YEARS_OLD
    fame: Floats = np.sqrt(citations) * (old & (citations >= least))
    return fame
