"""What a subscriber has chosen. It is stored as JSON, so a new field needs a default."""

from dataclasses import dataclass, field
from enum import StrEnum

from citewire.model.interests import Interest, Tuning
from citewire.model.schedule import Schedule

LONGEST_DIGEST = 20
"""With more papers, a mail would have no room for their cards."""


class Channel(StrEnum):
    BOTH = "both"
    MAIL = "mail"
    FEED = "feed"


@dataclass(frozen=True, slots=True)
class Preferences:
    schedule: Schedule = field(default_factory=Schedule)
    length: int = 10
    paused: bool = False
    channel: Channel = Channel.BOTH
    classic: bool = False
    """Whether each digest ends with an older paper that the subscriber has never cited."""
    person: bool = False
    """Whether each digest suggests a researcher to meet."""
    interests: tuple[Interest, ...] = ()
    """The interests that the subscriber has added or changed."""
    tuning: Tuning = field(default_factory=Tuning)
