"""What a new subscriber provides to describe their work."""

from dataclasses import dataclass
from enum import StrEnum

from citewire.model.interests import Interest
from citewire.model.paper import Paper
from citewire.model.people import Person


class Role(StrEnum):
    """Whether the subscriber wrote a set of papers, or only likes them."""

    OWN = "own"
    LIKED = "liked"


@dataclass(frozen=True, slots=True)
class Screening:
    """The papers of a file that records decisions. Those that were decided become ratings."""

    relevant: tuple[Paper, ...]
    irrelevant: tuple[Paper, ...]
    undecided: tuple[Paper, ...]

    def __str__(self) -> str:
        return (
            f"{len(self.relevant):,} rated relevant, {len(self.irrelevant):,} rated irrelevant, "
            f"{len(self.undecided):,} undecided and left out"
        )


@dataclass(frozen=True, slots=True)
class Applicant:
    """A person's publication list, a library of papers, topics, or several of these."""

    role: Role = Role.OWN
    person: Person | None = None
    papers: tuple[Paper, ...] = ()
    names: tuple[str, ...] = ()
    """The spellings of their name on papers, so that their own papers are never recommended."""
    ticked: bool = True
    """False if the papers are those of several people, and each must be ticked to count."""
    interests: tuple[Interest, ...] = ()
    """The topics that they typed. `service.subscribers.topics.interests_for` makes them."""
    screening: Screening | None = None
