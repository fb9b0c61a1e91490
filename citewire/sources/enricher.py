"""The interface of a service that provides abstracts and citations."""

from collections.abc import Iterable
from typing import Protocol

from citewire.model.paper import Paper
from citewire.model.records import Origin
from citewire.sources.rate_limits import Source


class Enricher(Protocol):
    """Looks papers up by canonical identifiers, and skips those that it does not accept."""

    source: Source
    origin: Origin
    batch: int
    """How many papers one request usually covers."""

    def knows(self, identifier: str) -> bool:
        """Return whether the service accepts this kind of identifier."""

    def papers(self, identifiers: Iterable[str]) -> dict[str, Paper]:
        """Return the papers that the service has, keyed by the identifier asked for."""
