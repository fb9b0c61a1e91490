"""The catalog's latest papers, by which the watch judges what is unusually close."""

from typing import NamedTuple

import numpy as np

from citewire.index.index import Index
from citewire.index.matrices import Floats, Ints

_DAY, _MONTH = 1 / 366, 1 / 12
_LONGEST = 3 * _MONTH
_MOST = 6000
"""About a month of arXiv's computer science."""
_GOLDEN_RATIO = (5**0.5 - 1) / 2


class Recent(NamedTuple):
    rows: Ints
    """The oldest first."""
    a_month: float
    """How many papers arrive in a month, at their pace."""


def recent_papers(index: Index, today: float) -> Recent:
    """Returns the last three months of papers that the catalog has. `today` is as `Index.years`."""
    rows = np.flatnonzero(index.public & (index.years <= np.float32(today)))
    if not len(rows):
        return Recent(rows, 0)
    dates = index.years[rows].astype(float)
    # Papers that give only their year are spread evenly over it.
    dates += (dates % 1 == 0) * (rows * _GOLDEN_RATIO % 1) * (today - dates).clip(0, 1)
    order = np.argsort(dates, kind="stable")[-_MOST:]
    order = order[dates[order] > dates[order[-1]] - _LONGEST]
    return Recent(rows[order], _pace(dates[order]))


def _pace(dates: Floats) -> float:
    """Returns papers a month, going by the week around a typical paper. Gaps do not lower it."""
    half = 3.5 * _DAY
    in_its_week = dates.searchsorted(dates + half) - dates.searchsorted(dates - half)
    return float(np.median(in_its_week) / min(2 * half, np.ptp(dates) + _DAY) * _MONTH)
