"""What a subscriber's Zotero library holds, and which part of it describes them."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Collection:
    key: str
    path: tuple[str, ...]
    """The names of its parent collections, outermost first, and then its own."""
    parents: tuple[str, ...] = ()
    """The keys of its parent collections."""


@dataclass(frozen=True, slots=True)
class Choices:
    """What a subscriber wants read from their Zotero library, and written to it."""

    whole_library: bool = False
    collections: tuple[str, ...] = ()
    """The keys of the collections to read, unless the whole library is read."""
    save_to: str | None = None
    """The key of the collection that receives their saved papers."""
    notes_to_group: bool = False
    """Whether their notes are sent too, although the library is a group's."""

    def has_lost_one(self, existing: Iterable[Collection]) -> bool:
        """Return whether a collection that describes the subscriber has been deleted."""
        return not self.whole_library and not {*self.collections} <= {one.key for one in existing}

    def covered(self, existing: Iterable[Collection]) -> list[str]:
        """Return the keys of the chosen collections that still exist, and of those inside them."""
        chosen = set(self.collections)
        return [one.key for one in existing if chosen & {one.key, *one.parents}]
