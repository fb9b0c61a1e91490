"""What a subscriber can tell the ranking, beyond their papers and clicks."""

import re
from dataclasses import dataclass
from enum import StrEnum


@dataclass(frozen=True, slots=True)
class Interest:
    """One of a reader's topics: found from their papers, or stated in words or papers."""

    name: str
    papers: tuple[str, ...] = ()
    words: str = ""
    strength: float = 1
    """0 mutes it, and more than 1 strengthens it."""
    brought: tuple[str, ...] = ()
    """Its papers that are in the subscriber's library only because of this interest."""
    categories: tuple[str, ...] = ()
    """The arXiv categories that are watched for papers on its `words`."""
    pubmed: bool = False
    """Whether its owner lets its `words` be sent to Europe PMC, as a search of PubMed."""


def alternatives(words: str) -> list[str]:
    """Return the parts of a topic that lists several, such as "kites, gliders or sails"."""
    return re.split(r"(?i)[,;]|\bor\b", words)


class Level(StrEnum):
    LOW = "low"
    USUAL = "usual"
    HIGH = "high"


@dataclass(frozen=True, slots=True)
class Tuning:
    forgetting: Level = Level.USUAL
    """How fast old work stops counting."""
    recency: Level = Level.USUAL
    """Low favours classics and high favours recent work, when citations are followed."""
    variety: Level = Level.USUAL
