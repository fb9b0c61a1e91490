"""Limits how often the whole installation sends Zotero a wrong key.

After six wrong keys in five minutes, Zotero refuses every key that comes from the same address.
Each wrong key therefore adds to a debt, which time pays off. Four can go at once and one more
within five minutes, which makes five.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from citewire.service.installation import Installation
from citewire.service.rate_limits import SourcePausedError
from citewire.sources.zotero import ZOTERO, RefusedError
from citewire.store import sources

_ROW = "Zotero keys"
"""The row among the sources whose `free_at` says when the debt is paid off."""
_COST = timedelta(seconds=155)
_AT_ONCE = 4


@contextmanager
def trying(app: Installation, *, has_worked: bool) -> Iterator[None]:
    """Allow requests with one key, or raise `SourcePausedError`.

    The last try is kept for a key that `has_worked`, so that typing wrong keys stops nobody's sync.
    """
    with app.database.write() as session:
        row, now = sources.lock(session, _ROW), app.clock.now()
        debt = max((row.free_at or now) - now, timedelta(0))
        if debt > _AT_ONCE * _COST:  # The clock has been set back.
            debt = timedelta(0)
        excess = debt + _COST - (_AT_ONCE if has_worked else _AT_ONCE - 1) * _COST
        if excess > timedelta(0):
            reason = "it has been sent too many wrong keys from this site"
            raise SourcePausedError(ZOTERO.name, reason, excess.total_seconds())
        # The cost is paid in advance, so that keys which are tried at the same time all count.
        row.free_at = now + debt + _COST
    refund = _COST
    try:
        yield
    except RefusedError:
        refund = timedelta(0)
        raise
    finally:
        with app.database.write() as session:
            row = sources.lock(session, _ROW)
            row.free_at = row.free_at and row.free_at - refund
