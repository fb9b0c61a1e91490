"""A source's rate limits, and the interface of the limiter that enforces them."""

from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Protocol

from citewire.model.errors import SourceUnavailableError


@dataclass(frozen=True, slots=True)
class Source:
    """An outside service and the limits that it sets."""

    name: str
    """Unique, and shown to users: `arXiv`, `DBLP`, or a feed's host."""
    interval: float
    """Seconds between requests."""
    daily_requests: int | None = None
    cost: int = 1
    """How much of `daily_requests` a request uses. OpenAlex's requests differ in price."""
    routine_429s: bool = False
    """It answers many requests with 429 when all is well, so a 429 is no outage."""


class RateLimitedError(SourceUnavailableError):
    """The source answered 429."""

    retry = False
    """The rate limiter sets this if the request should wait for its next turn and be sent again."""


@dataclass(slots=True)
class Turn:
    """The right to send one request, during which nobody else may ask that source."""

    pause: float = 0
    """Set this to the seconds for which a good reply asks that no request follow."""


class RateLimiter(Protocol):
    def turn(self, source: Source) -> AbstractContextManager[Turn]:
        """Wait until the rate limit allows a request, and lock the source during the block.

        Raises SourceUnavailableError while the source is backed off or its daily budget is spent.
        The same error raised inside the block is recorded as a failure and starts a backoff, so
        callers parse the reply inside the block.
        """
