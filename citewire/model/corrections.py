"""Why a subscriber marked a paper irrelevant."""

from dataclasses import dataclass
from enum import StrEnum


class Reason(StrEnum):
    SUBJECT = "subject"
    """They do not want one of its subjects, which is muted."""
    AUTHOR = "author"
    """They do not want one of its authors, who is muted."""
    KNOWN = "known"
    """They know the paper already."""


@dataclass(frozen=True, slots=True)
class Correction:
    reason: Reason
    about: str = ""
    """The subject or the author's name. It is empty for a paper that is known already."""

    @property
    def is_title_only(self) -> bool:
        """Whether its subject is muted only in titles, as abstracts use one word in passing."""
        return self.reason is Reason.SUBJECT and " " not in self.about

    @property
    def spares_subject(self) -> bool:
        """Whether the rating says nothing against the papers that are like this one."""
        return self.reason is not Reason.SUBJECT
