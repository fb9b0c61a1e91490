"""Puts a signal on a scale that is the same for all readers and any number of arrivals."""

import numpy as np

from citewire.index.matrices import Floats

_FEW_ARRIVALS = 50
"""With so many arrivals, what is usual among them is taken into account by half."""


def above_the_usual(values: Floats) -> Floats:
    """Returns how far each of (readers, arrivals) is above its reader's mean."""
    above: Floats = values - values.sum(axis=1, keepdims=True) / (values.shape[1] + _FEW_ARRIVALS)
    return above


def compressed(cosines: Floats, scale: float) -> Floats:
    """Returns how far each is above the usual, in units of `scale`, and ever less beyond one unit.

    The scale does not adapt to a reader, so one whom nothing suits gets no high value.
    """
    values: Floats = 2 * np.arcsinh(above_the_usual(cosines) / scale)
    return values
