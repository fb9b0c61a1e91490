"""A digest, as its reader sees it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from enum import StrEnum
from itertools import groupby
from typing import NamedTuple

from citewire.model.alerts import AlertHits
from citewire.model.paper import Paper
from citewire.model.people import Author


class Match(StrEnum):
    """How likely a reader is to want a paper, whatever else has arrived with it."""

    STRONG = "strong"
    GOOD = "good"
    LOOSE = "loose"


@dataclass(frozen=True, slots=True)
class Item:
    paper: Paper
    score: float
    why: str
    interest: str | None = None
    marks: tuple[str, ...] = ()
    """Facts worth a label, such as that it cites the reader."""
    shares: tuple[tuple[str, float], ...] = ()
    """Each kind of evidence, and its share in the paper's score."""
    behind: tuple[str, ...] = ()
    """The titles of the reader's papers that added most to its score."""
    match: Match | None = None
    """None where it was not judged, as for a classic."""
    people: tuple[str, ...] = ()
    """The names of its authors who added most to its score."""
    summary: str | None = None
    """One sentence by a language model. It is untrusted, and always shown as machine-written."""
    collection: int | None = None
    """The id of the collection that it was chosen for. `interest` is then that one's name."""


class CollectionSection(NamedTuple):
    """The papers of a digest that were chosen for one collection."""

    id: int
    name: str
    items: list[Item]


@dataclass(frozen=True, slots=True)
class Introduction:
    """A person to meet."""

    author: Author
    score: float
    why: str
    paper: Paper
    """Their paper that is closest to the reader's work."""


@dataclass(frozen=True, slots=True)
class Digest:
    period: str
    created_at: datetime
    items: tuple[Item, ...]
    considered: int
    """How many new papers the items were chosen from."""
    unavailable: tuple[str, ...] = ()
    """The sources that could not be asked, so that a failure never looks like a quiet week."""
    runners_up: tuple[Item, ...] = ()
    """The next best papers. They are shown on the site, and do not count as sent."""
    classic: Item | None = None
    person: Introduction | None = None
    much_read: Item | None = None
    """A paper near the reader's field that many have voted for. It gets one line."""
    alerts: tuple[AlertHits, ...] = ()
    """The alerts that have hits, "Cited you" first. Only a whole category's can be `items` too."""
    alerts_only: bool = False
    """Whether it is the mail of daily alerts between two digests, which has no other papers."""
    unmatched: tuple[str, ...] = ()
    """In a first digest, what happens next for each topic that no paper matches well."""
    stopped_alerts: tuple[str, ...] = ()
    """The names of the alerts whose queries could not be run. It is not stored."""
    collection_items: tuple[Item, ...] = ()
    """The papers for the reader's collections, one collection after the other."""

    @property
    def collections(self) -> list[CollectionSection]:
        grouped = groupby(self.collection_items, lambda item: (item.collection, item.interest))
        return [CollectionSection(n or 0, name or "", [*its]) for (n, name), its in grouped]

    @property
    def chosen(self) -> tuple[Item, ...]:
        """The new papers that were chosen for the reader, and then those for their collections."""
        return (*self.items, *self.collection_items)

    @property
    def is_empty(self) -> bool:
        return not (self.chosen or self.alerts)

    @property
    def all_items(self) -> list[Item]:
        """Its papers, apart from alerts' hits. The much read one can be a runner-up as well."""
        return list(filter(None, (*self.chosen, *self.runners_up, self.classic, self.much_read)))

    def with_each_item(self, change: Callable[[Item], Item]) -> "Digest":
        """Return a copy in which `change` is applied to each of `all_items`."""
        return replace(
            self,
            items=tuple(map(change, self.items)),
            collection_items=tuple(map(change, self.collection_items)),
            runners_up=tuple(map(change, self.runners_up)),
            classic=self.classic and change(self.classic),
            much_read=self.much_read and change(self.much_read),
        )
