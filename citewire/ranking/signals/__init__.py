"""The signals of the blend. A new one is a module here, a line below, and new weights."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from citewire.index.matrices import Floats
from citewire.ranking.arrivals.window import Window
from citewire.ranking.families import Family
from citewire.ranking.reader.readers import Readers, Scorer
from citewire.ranking.signals import (
    authors,
    context,
    keywords,
    likely_references,
    references,
    subject,
    traits,
    venue,
    votes,
)


class Signal(NamedTuple):
    prepare: Callable[[Window], Scorer]
    """Its scorer gives 0 where nothing is known, and more in proportion to what is."""
    family: Family


def _unless_rejected(prepare: Callable[[Window], Scorer]) -> Callable[[Window], Scorer]:
    """Returns the same signal, which adds less on a subject that the reader keeps rejecting.

    Their papers on that subject still start the walk, so it would otherwise always come first.
    """

    def prepared(window: Window) -> Scorer:
        scorer = prepare(window)

        def score(readers: Readers) -> Floats:
            scores = scorer(readers)
            return np.minimum(scores, scores * readers.approval)

        return score

    return prepared


SIGNALS = {
    "subject": Signal(subject.prepare, Family.TEXT),
    "keywords": Signal(keywords.prepare, Family.TEXT),
    "context": Signal(_unless_rejected(context.prepare), Family.TEXT),
    "references": Signal(references.prepare, Family.CITATIONS),
    "likely_references": Signal(_unless_rejected(likely_references.prepare), Family.CITATIONS),
    "authors": Signal(_unless_rejected(authors.prepare), Family.PEOPLE),
    "venue": Signal(_unless_rejected(venue.prepare), Family.VENUE),
    "votes": Signal(votes.prepare, Family.VOTES),
    "team": Signal(traits.team, Family.TRAITS),
    "brevity": Signal(traits.brevity, Family.TRAITS),
    "trend": Signal(traits.trend, Family.TRAITS),
    "standing": Signal(traits.standing, Family.TRAITS),
}
