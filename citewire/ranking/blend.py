"""The default method: a weighted sum of the signals, with one set of weights for every reader."""

import tomllib
from collections.abc import Mapping
from dataclasses import replace
from functools import reduce
from importlib.resources import files
from operator import add

import numpy as np

from citewire.index.matrices import Floats, shares
from citewire.ranking.arrivals.window import Window
from citewire.ranking.families import Family
from citewire.ranking.profile import Profile
from citewire.ranking.reader.readers import Readers
from citewire.ranking.signals import SIGNALS

Weights = Mapping[str, float]
LEVEL, NARROWNESS = "level", "narrowness"
"""The two weights that change no order. With them, a score is the log odds of being wanted."""
_BROAD, _NARROWEST = 0.026, 0.052
"""Mean cosines of a reader's papers with all arrivals: on arXiv in their field, and in a review."""


def shipped_weights() -> Weights:
    return tomllib.loads((files(__package__) / "weights.toml").read_text(encoding="utf-8"))


def narrowness(readers: Readers) -> Floats:
    """Returns (readers,): from 0 to 1, how far the arrivals as a whole are on each one's subject.

    Signals compare a paper with the usual arrival, and that one is then more often wanted too.
    """
    model = readers.model
    cosines = shares(model.evidence) @ (model.texts.words @ readers.window.similarity.usual_words)
    doublings: Floats = np.log2(cosines.clip(_BROAD, _NARROWEST) / _BROAD)
    return doublings


class Blend:
    def __init__(self, window: Window) -> None:
        self._weights = shipped_weights()
        self._scorers = {name: signal.prepare(window) for name, signal in SIGNALS.items()}

    def __call__(self, readers: Readers) -> dict[Family, Floats]:
        """Returns what each family adds to the scores, as (readers, arrivals)."""
        families = dict.fromkeys(signal.family for signal in SIGNALS.values())
        parts = {family: self._part(family, readers) for family in families}
        # A topic adds to a paper only as far as the paper is about it.
        if fits := readers.model.on_topic:
            asking = list(fits)
            unasked = [_without_words(readers.profiles[reader]) for reader in asking]
            otherwise = self._part(Family.TEXT, Readers(readers.window, unasked))
            gain = (parts[Family.TEXT][asking] - otherwise).clip(0)
            parts[Family.TEXT][asking] -= (
                1 - np.array([fit.overall for fit in fits.values()])
            ) * gain
        return parts

    def _part(self, family: Family, readers: Readers) -> Floats:
        names = [name for name, signal in SIGNALS.items() if signal.family is family]
        return reduce(add, (self._weights[name] * self._scorers[name](readers) for name in names))

    def level(self, readers: Readers) -> Floats:
        """Returns (readers,): the log odds that each wants an arrival to which no signal adds."""
        return self._weights[LEVEL] + self._weights[NARROWNESS] * narrowness(readers)


def _without_words(profile: Profile) -> Profile:
    return replace(profile, interests=[replace(one, words="") for one in profile.interests])
