"""What is known about a reader."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from citewire.model.interests import Interest, Tuning


@dataclass(frozen=True, slots=True)
class Profile:
    """Papers are given by id, and those that the index lacks are ignored.

    No paper named here is recommended, nor any by `author`.
    """

    author: str | None
    """The reader's `Author.key`."""
    own: Sequence[str]
    liked: Sequence[str] = ()
    """Papers that describe the reader but are not theirs: a library, an advisor's papers."""
    relevant: Sequence[str] = ()
    irrelevant: Sequence[str] = ()
    excluded: Collection[str] = ()
    """Papers that say nothing about the reader, such as those already sent."""
    interests: Sequence[Interest] = ()
    """Those that the reader has named, changed or added. The others are found from the papers."""
    tuning: Tuning = field(default_factory=Tuning)
    drafts: Mapping[str, str] = field(default_factory=dict)
    """The text of the draft behind an interest, by the interest's name.

    It is no part of the `Interest`, which is stored and shown. No reason quotes it.
    """

    @property
    def wanted(self) -> list[str]:
        """The papers that they wrote, like or marked relevant."""
        return [*self.own, *self.liked, *self.relevant]
