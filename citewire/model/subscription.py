"""What someone gives us to know their work by."""

from dataclasses import dataclass
from enum import StrEnum

from citewire.model.paper import Paper
from citewire.model.people import Person


class Role(StrEnum):
    """What a set of papers is to a subscriber."""

    OWN = "own"
    LIKED = "liked"


@dataclass(frozen=True, slots=True)
class Applicant:
    """A person's publication list, a library of papers, or a list that came with its papers."""

    role: Role = Role.OWN
    person: Person | None = None
    papers: tuple[Paper, ...] = ()
    names: tuple[str, ...] = ()
    """How bylines spell the applicant, so that their own new papers are kept from them."""
    ticked: bool = True
    """False if the papers are those of several people, and each must be ticked to count."""
