"""Arranges a digest for skimming: the best papers first and in full, and the rest by interest."""

from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from citewire.model.alerts import HANDFUL, AlertHits
from citewire.model.digest import Item
from citewire.model.preferences import LONGEST_DIGEST

_BEST = 3


class Room(NamedTuple):
    """How much of a digest a mail shows. What is left out is counted, with a link to it."""

    papers: int = LONGEST_DIGEST
    cards: int = LONGEST_DIGEST
    """The papers after so many get only their titles."""
    alerts: int = 30
    hits: int = HANDFUL
    """For each alert but "Cited you"."""
    citers: int = HANDFUL
    notes: int = 20
    """On topics that no paper has matched."""
    collections: int = 30
    collection_cards: int = LONGEST_DIGEST
    """In each collection's section, the papers after so many get only their titles."""


ROOMS = (
    Room(),
    Room(hits=3),
    Room(cards=10, hits=3, collection_cards=3),
    Room(cards=10, hits=1, collection_cards=2),
    Room(cards=_BEST, hits=1, collection_cards=2),
    Room(cards=_BEST, hits=0, collections=10, collection_cards=1),
    Room(cards=0, alerts=10, hits=0, citers=1, notes=3, collections=10, collection_cards=0),
    Room(papers=1, cards=0, alerts=1, hits=0, citers=0, notes=0, collections=0),
)
"""A mail takes the first in which it is small enough. The last holds any digest."""


class Size(StrEnum):
    FULL = "full"
    SHORT = "short"
    TITLE = "title"


class Section(NamedTuple):
    heading: str
    is_best: bool
    cards: list[tuple[Item, Size]]


def sections(items: Sequence[Item], room: Room = ROOMS[0]) -> list[Section]:
    """Return the best papers, then each interest in the order of its best, then the others."""
    sizes = ([Size.FULL] * _BEST + [Size.SHORT] * room.cards)[: room.cards]
    sizes += [Size.TITLE] * room.papers
    cards = list(zip(items[: room.papers], sizes, strict=False))
    interests: dict[str | None, list[tuple[Item, Size]]] = {}
    for item, size in cards[_BEST:]:
        interests.setdefault(item.interest, []).append((item, size))
    others = interests.pop(None, [])
    found = [
        Section("Top picks", True, cards[:_BEST]),
        *(Section(str(name), False, its) for name, its in interests.items()),
        Section("More papers", False, others),
    ]
    return [section for section in found if section.cards]


def paper_count(alerts: Sequence[AlertHits]) -> int:
    """Return how many papers the alerts bring. One that fits several of them counts once."""
    listed = {hit.paper.id for alert in alerts for hit in alert.hits}
    return len(listed) + sum(alert.omitted for alert in alerts)
