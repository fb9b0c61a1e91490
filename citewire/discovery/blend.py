"""The default method: a learned blend of citations, wording, authors and dates."""

import numpy as np
from scipy.special import softmax

from citewire.discovery.literature import Literature
from citewire.discovery.network import shipped
from citewire.discovery.seed_links import DEPTH, SeedLinks
from citewire.discovery.signals import signals_of
from citewire.index.matrices import Floats, Ints

NEUTRAL = 0.5
"""The κ that favours neither classics nor recent work."""
_TILT = 3.0
"""What κ = 1 adds to the log odds for each standard deviation of a candidate's rank by date."""


def blend(
    literature: Literature, seeds: Ints, *, draft: bool, kappa: float, at_least: int
) -> Floats:
    """Return each paper's probability of being the next one that belongs with the seeds.

    With `draft`, the seeds are the bibliography of a new paper, which may lack the latest work.
    `at_least` so many papers get a score, however weakly they are linked.
    """
    links = SeedLinks(literature, seeds, draft, kappa, max(at_least, DEPTH))
    rows, scores = links.candidates, np.zeros(len(literature.index))
    if len(rows):
        odds = shipped().scores(signals_of(links)).astype(float)
        odds += _TILT * (kappa - NEUTRAL) / NEUTRAL * _recency(links.years[rows])
        scores[rows] = softmax(odds)
    return scores


def _recency(years: Floats) -> Floats:
    """Return each paper's rank by date, in standard deviations from the mean."""
    order = np.searchsorted(np.sort(years), years)
    standard: Floats = (order - order.mean()) / (order.std() or 1)
    return standard
