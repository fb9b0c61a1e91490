"""The signals of the blend. A new one is a module here, a line below, and new weights."""

from collections.abc import Callable
from typing import NamedTuple

from citewire.ranking.arrivals.window import Window
from citewire.ranking.families import Family
from citewire.ranking.reader.readers import Scorer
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


SIGNALS = {
    "subject": Signal(subject.prepare, Family.TEXT),
    "keywords": Signal(keywords.prepare, Family.TEXT),
    "context": Signal(context.prepare, Family.TEXT),
    "references": Signal(references.prepare, Family.CITATIONS),
    "likely_references": Signal(likely_references.prepare, Family.CITATIONS),
    "authors": Signal(authors.prepare, Family.PEOPLE),
    "venue": Signal(venue.prepare, Family.VENUE),
    "votes": Signal(votes.prepare, Family.VOTES),
    "team": Signal(traits.team, Family.TRAITS),
    "brevity": Signal(traits.brevity, Family.TRAITS),
    "trend": Signal(traits.trend, Family.TRAITS),
    "standing": Signal(traits.standing, Family.TRAITS),
}
