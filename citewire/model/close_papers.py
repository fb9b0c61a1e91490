"""A paper that the watch found close to a draft, and what the two have in common."""

from dataclasses import dataclass
from datetime import datetime

from citewire.model.paper import Paper


@dataclass(frozen=True, slots=True)
class Comparison:
    sentences: tuple[tuple[str, str], ...]
    """Pairs of a sentence of the draft and one of the paper, the closest first."""
    shared_references: int = 0
    """How many of the draft's references the paper is known to cite too."""
    had_abstract: bool = True
    """False if only the paper's title was known."""


@dataclass(frozen=True, slots=True)
class ClosePaper:
    paper: Paper
    comparison: Comparison
    found_at: datetime
