"""Follows a service's cursors. The last page has one too, so the records are counted instead."""

from typing import NamedTuple, Self


class Place(NamedTuple):
    """How many records the earlier pages held, and the cursor of the next page."""

    seen: int
    cursor: str

    @classmethod
    def of(cls, token: str | None) -> Self:
        """Return the place that a token stands for, or the start."""
        seen, _, cursor = (token or "0 *").partition(" ")
        return cls(int(seen), cursor)

    def token_after(self, received: int, total: int, cursor: str | None) -> str | None:
        """Return the token of the next page, or None if the one received here was the last."""
        seen = self.seen + received
        return f"{seen} {cursor}" if cursor and received and seen < total else None
