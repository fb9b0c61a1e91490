"""The interface of a service that knows which papers cite a paper."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, Protocol

from citewire.model.paper import Paper
from citewire.model.records import Origin
from citewire.sources.rate_limits import Source


class CitationCount(NamedTuple):
    own_id: str
    """The service's own identifier of the paper."""
    citers: int
    paper: Paper
    """It has no abstract and no references."""


class CiterPage(NamedTuple):
    citers: Mapping[str, Sequence[Paper]]
    """By the service's own id of the cited paper. They have no abstracts and no references."""
    cursor: str | None = None
    """Pass it to get the next page. None on the last."""


class CiterService(Protocol):
    source: Source
    origin: Origin
    count_batch: int
    """How many papers one request can name."""
    citer_page: int
    """How many citing papers one request brings."""

    def knows(self, identifier: str) -> bool:
        """Return whether the service accepts this kind of identifier."""

    def citation_counts(self, identifiers: Iterable[str]) -> list[CitationCount]:
        """Return how often each of the service's records of these papers is cited."""

    def citers(self, own_ids: Sequence[str], cursor: str | None = None) -> CiterPage:
        """Return one page of the papers that cite one paper, starting with the newest.

        Several papers can be asked for together if all their citers fit on one page.
        """
