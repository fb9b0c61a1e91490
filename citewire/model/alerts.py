"""Alerts: queries whose every hit is delivered, or muted."""

from dataclasses import dataclass
from enum import StrEnum

from citewire.model.paper import Paper

CITES_ME = "cites:me"
CITED_YOU = "Cited you"
"""The name of the alert `CITES_ME`, which every subscriber has until they remove it."""
HANDFUL = 5
"""So many of an alert's hits are shown where its full list is a link away."""


class Mode(StrEnum):
    """What is done with the papers that fit an alert."""

    DIGEST = "digest"
    """They come with the next digest."""
    DAILY = "daily"
    """They come within a day: in a mail of their own, unless a digest is due."""
    MUTE = "mute"
    """They are left out of everything except "Cited you"."""


@dataclass(frozen=True, slots=True)
class Alert:
    query: str
    name: str
    mode: Mode = Mode.DIGEST

    @property
    def is_mute(self) -> bool:
        return self.mode is Mode.MUTE

    @property
    def is_cited_you(self) -> bool:
        return self.query == CITES_ME and not self.is_mute


@dataclass(frozen=True, slots=True)
class Citation:
    """A paper that a hit cites, and that the reader wrote or watches."""

    id: str
    title: str
    sentence: str | None = None
    """The sentence of the hit that cites it, if known."""


@dataclass(frozen=True, slots=True)
class Hit:
    """A paper that fits an alert."""

    paper: Paper
    cites: tuple[Citation, ...] = ()
    """Empty unless the alert asks for citations."""
    is_repeat: bool = False
    """Whether another alert or a digest has brought it. A citation is never a repeat."""


@dataclass(frozen=True, slots=True)
class AlertHits:
    """What one alert brings."""

    name: str
    hits: tuple[Hit, ...]
    """In the order of the reader's ranking."""
    is_cited_you: bool = False
    omitted: int = 0
    """How many further hits there are. It is 0 unless the list was read only in part."""

    @property
    def count(self) -> int:
        return len(self.hits) + self.omitted

    @property
    def handful(self) -> list[Hit]:
        """The best hits that the reader has not been shown yet."""
        return [hit for hit in self.hits if not hit.is_repeat][:HANDFUL]
