"""Rate limits, backoff and daily budgets, kept in the database so that all processes share them."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta

from sqlmodel import Session

from citewire.model.backoff import Backoff
from citewire.model.clock import Clock
from citewire.model.errors import SourceUnavailableError
from citewire.service.budget import requests_today, tomorrow
from citewire.sources.rate_limits import RateLimitedError, Source, Turn
from citewire.store import sources
from citewire.store.database import Database
from citewire.store.tables.polling import SourceRow

_log = logging.getLogger(__name__)

_LONGEST_REQUEST = timedelta(minutes=3)
_IMPLAUSIBLE_WAIT = timedelta(minutes=10)
"""A turn that lies this far beyond the source's interval was set by a clock that was ahead."""
_LONGEST_INTERACTIVE_WAIT = timedelta(seconds=40)
_OUTAGE = Backoff(timedelta(seconds=15), timedelta(minutes=30))
_RECHECK_SECONDS = 0.25
_LONGEST_PAUSE_IN_PLACE = timedelta(seconds=10)
"""If a good reply asks for a longer pause, the next request is put off and frees its worker."""

_ROUTINE_429 = Backoff(timedelta(seconds=3), _OUTAGE.longest, growth=1.15)
"""If a share p of requests gets a 429, the mean wait stays short only while p * growth < 1.

Doubling would suit p < 0.5. Keyless users of Semantic Scholar see 0.8.
"""
_LONGEST_429_RETRY = timedelta(seconds=30)
"""A longer pause, which comes after 18 routine 429s in a row, counts as an outage."""


class RequestNotSentError(SourceUnavailableError):
    """The rate limiter refused a request, so the request itself is not at fault."""


class SourcePausedError(RequestNotSentError):
    """A good reply asked for a long pause, which has not ended. Nothing has failed."""


class SourceBusyError(RequestNotSentError):
    """An interactive request waited too long for other requests to end."""


class SharedRateLimiter:
    def __init__(self, database: Database, clock: Clock, *, interactive: bool) -> None:
        self._database = database
        self._clock = clock
        self._interactive = interactive

    @contextmanager
    def turn(self, source: Source) -> Iterator[Turn]:
        started = self._clock.now()
        while wait := self._enter(source, lock=True):
            if self._interactive and self._clock.now() - started > _LONGEST_INTERACTIVE_WAIT:
                raise SourceBusyError(source.name, "it is busy with other requests")
            self._clock.sleep(wait)
        try:
            yield (turn := Turn())
        except SourceUnavailableError as failure:
            with self._leaving(source) as row:
                if source.routine_429s and isinstance(failure, RateLimitedError):
                    _slow_down(row, source, failure, self._clock.now())
                else:
                    _back_off(row, failure, self._clock.now(), _OUTAGE.pause(row.failures))
            raise
        except BaseException:
            with self._leaving(source):  # A bug or Ctrl-C is not the source's failure.
                pass
            raise
        with self._leaving(source) as row:
            if row.failures:
                _log.info("%s is available again.", source.name)
            row.succeeded_at, row.failures, row.retry_at = self._clock.now(), 0, None
            row.throttled = None
            if (pause := timedelta(seconds=turn.pause)) > _LONGEST_PAUSE_IN_PLACE:
                row.retry_at = self._clock.now() + pause
            elif turn.pause > source.interval:
                row.free_at = self._clock.now() + pause

    def wait_for_turn(self, source: Source) -> None:
        """Sleep until the rate allows a request, for a source that takes several at once."""
        while wait := self._enter(source, lock=False):
            self._clock.sleep(wait)

    def _enter(self, source: Source, *, lock: bool) -> float:
        """Take the next turn and return 0, or return the seconds to wait before trying again."""
        with self._database.write() as session:
            row, now = sources.lock(session, source.name), self._clock.now()
            if row.retry_at and row.retry_at > now:
                pause = (row.retry_at - now).total_seconds()
                if not row.failures:
                    raise SourcePausedError(source.name, "it asks for fewer requests", pause)
                raise RequestNotSentError(source.name, row.error or "it failed", pause)
            used = requests_today(row, now) + source.cost
            if source.cost and source.daily_requests and used > source.daily_requests:
                pause = (tomorrow(now) - now).total_seconds()
                raise RequestNotSentError(source.name, "today's request budget is used up", pause)
            # Background work waits a little longer, so that interactive requests go first.
            courtesy = 0 if self._interactive else source.interval / 20
            wait = (row.free_at - now).total_seconds() + courtesy if row.free_at else 0
            if 0 < wait < source.interval + courtesy + _IMPLAUSIBLE_WAIT.total_seconds():
                in_use = wait > source.interval + courtesy + _LONGEST_429_RETRY.total_seconds()
                return _RECHECK_SECONDS if in_use else max(wait, 0.001)
            # Without a lock, the next turn counts from this one, and courtesy costs no speed.
            held = _LONGEST_REQUEST if lock else -timedelta(seconds=courtesy)
            row.free_at = now + held + timedelta(seconds=source.interval)
            row.day, row.requests = now.date(), used
            return 0

    @contextmanager
    def _leaving(self, source: Source) -> Iterator[SourceRow]:
        with self._database.write() as session:
            row = sources.lock(session, source.name)
            row.free_at = self._clock.now() + timedelta(seconds=source.interval)
            yield row


def excuse_source(session: Session, failure: SourceUnavailableError) -> bool:
    """End the backoff if the source answered the request before this one. Return whether it did.

    This is for work that has failed before. If it fails again straight after other work has
    succeeded, the fault is its own and must not hold up the rest.
    """
    if isinstance(failure, RequestNotSentError | RateLimitedError):
        return False
    row = sources.lock(session, failure.source)
    # A longer pause than the first is one that the source asked for.
    if row.failures != 1 or (failure.retry_after or 0) > _OUTAGE.first.total_seconds():
        return False
    row.failures, row.retry_at = 0, None
    return True


def _slow_down(row: SourceRow, source: Source, failure: RateLimitedError, now: datetime) -> None:
    """Handle a routine 429: retry soon, and report an outage only if it goes on."""
    pause = _ROUTINE_429.pause(row.throttled or 0)
    pause = max(pause, timedelta(seconds=failure.retry_after or 0))
    row.throttled = (row.throttled or 0) + 1
    row.requests = max(row.requests - source.cost, 0)  # A refused request uses no budget.
    if pause <= _LONGEST_429_RETRY:
        row.free_at = now + max(pause, timedelta(seconds=source.interval))
        failure.retry = True
    else:
        _back_off(row, failure, now, pause)


def _back_off(
    row: SourceRow, failure: SourceUnavailableError, now: datetime, pause: timedelta
) -> None:
    row.retry_at = now + max(pause, timedelta(seconds=failure.retry_after or 0))
    row.failed_at, row.error, row.failures = now, failure.reason, row.failures + 1
    failure.retry_after = (row.retry_at - now).total_seconds()
