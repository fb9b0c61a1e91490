"""The signals of the blend. A new one is a module here, a line below, and `citewire learn`."""

from collections.abc import Callable
from dataclasses import dataclass

from citewire.ranking.readers import Scorer
from citewire.ranking.reasons import Ground
from citewire.ranking.signals import (
    authors,
    coauthors,
    context,
    established,
    experience,
    freshness,
    frontier,
    likely_references,
    meaning,
    momentum,
    nearest,
    record,
    references,
    standing,
    text,
    topics,
    trend,
    venue,
    walk,
)
from citewire.ranking.window import Window


@dataclass(frozen=True)
class Signal:
    prepare: Callable[[Window], Scorer]
    grounds: tuple[Ground, ...] = ()
    """Where to look for a reason when it raises a paper. One that ignores the reader has none."""
    needs_references: bool = False
    """It says nothing of an arrival whose references are unknown."""


SIGNALS = {
    "text": Signal(text.prepare, (Ground.TEXT,)),
    "nearest": Signal(nearest.prepare, (Ground.TEXT,)),
    "context": Signal(context.prepare, (Ground.TEXT,)),
    "topics": Signal(topics.prepare, (Ground.TEXT,)),
    "meaning": Signal(meaning.prepare, (Ground.TEXT,)),
    "walk": Signal(walk.prepare, (Ground.CITATIONS, Ground.PEOPLE)),
    "references": Signal(references.prepare, (Ground.CITATIONS,), needs_references=True),
    "likely_references": Signal(likely_references.prepare, (Ground.PEOPLE, Ground.TEXT)),
    "record": Signal(record.prepare, (Ground.PEOPLE,)),
    "authors": Signal(authors.prepare, (Ground.PEOPLE,)),
    "coauthors": Signal(coauthors.prepare, (Ground.PEOPLE,)),
    "venue": Signal(venue.prepare),
    "standing": Signal(standing.prepare),
    "experience": Signal(experience.prepare),
    "established": Signal(established.prepare),
    "momentum": Signal(momentum.prepare, needs_references=True),
    "freshness": Signal(freshness.prepare, needs_references=True),
    "frontier": Signal(frontier.prepare),
    "trend": Signal(trend.prepare),
}
