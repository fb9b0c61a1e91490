"""A request for a reading list or for related work."""

from dataclasses import dataclass

from citewire.model.drafts import Draft
from citewire.model.errors import InputError

BLEND = "blend"
MOST_PAPERS = 1000
LONGEST_LIST = 1000
MOST_VARIETY = 10


@dataclass(frozen=True, slots=True, kw_only=True)
class Query:
    """The papers to start from, by their ids in the index, and how to choose suggestions."""

    papers: tuple[str, ...]
    draft: bool
    """Whether to find what this bibliography misses, and not an introduction to its field."""
    top: int = 10
    method: str = BLEND
    kappa: float | None = None
    """From 0 for classics to 1 for recent work. None leaves it to the method."""
    gamma: int = 1
    """Above 1, the list is spread over the best γ·top papers."""
    relevant: tuple[str, ...] = ()
    irrelevant: tuple[str, ...] = ()
    texts: tuple[str, ...] = ()
    """A `by_text.summary` of each paper that the index lacks."""
    manuscript: Draft | None = None
    """The draft whose bibliography the papers are. Its wording counts too."""

    def __post_init__(self) -> None:
        check_size(len(self.seeds) + len(self.texts))
        if not 1 <= self.top <= LONGEST_LIST:
            raise InputError(f"Ask for 1 to {LONGEST_LIST:,} papers.")
        if self.kappa is not None and not 0 <= self.kappa <= 1:
            raise InputError("Kappa runs from 0, for classics, to 1, for recent work.")
        if not 1 <= self.gamma <= MOST_VARIETY:
            raise InputError(f"Gamma runs from 1, for no added variety, to {MOST_VARIETY}.")
        if not (self.seeds or self.texts or self.manuscript):
            raise InputError("Every paper is marked irrelevant. Keep at least one to start from.")

    @property
    def seeds(self) -> list[str]:
        unwanted = set(self.irrelevant)
        return [key for key in dict.fromkeys(self.papers + self.relevant) if key not in unwanted]


def check_size(papers: int) -> None:
    if papers > MOST_PAPERS:
        raise InputError(f"A query takes {MOST_PAPERS:,} papers at most. Keep those that matter.")
