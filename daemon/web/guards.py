"""Rate limits and request checks, which run before the routes."""

import ipaddress
from contextlib import suppress
from datetime import UTC, datetime

from fastapi import Request, params
from limits import RateLimitItem, RateLimitItemPerHour
from limits.errors import StorageError
from limits.storage import MemoryStorage, storage_from_string
from limits.strategies import MovingWindowRateLimiter
from starlette.exceptions import HTTPException

from citewire.daemon.web.sessions import MaybeSignedIn
from citewire.daemon.web.uploads import LongForm
from citewire.settings import Settings

_EVERYONE = 10
"""The limit for all clients together is this multiple of the limit for one."""


class Limiter:
    """Counts requests in Redis, or in this process when Redis is not configured or is down."""

    def __init__(self, settings: Settings) -> None:
        self._hourly = settings.requests_per_hour
        self._alone = MovingWindowRateLimiter(MemoryStorage())
        self._shared = None
        if settings.broker.startswith(("redis://", "rediss://")):
            storage = storage_from_string(settings.broker, wrap_exceptions=True, socket_timeout=2)
            self._shared = MovingWindowRateLimiter(storage)

    def admits(self, action: str, client: str, times: int, *, pooled: bool = True) -> bool:
        one = RateLimitItemPerHour(self._hourly * times)
        everyone = RateLimitItemPerHour(self._hourly * times * _EVERYONE)
        is_within_own = self._hit(one, action, _network(client))
        return is_within_own and (not pooled or self._hit(everyone, action))

    def _hit(self, limit: RateLimitItem, *names: str) -> bool:
        if self._shared:
            with suppress(StorageError):
                return self._shared.hit(limit, "citewire", *names)
        # Counted by day, so that hits from a clock that was ahead never block another day.
        return self._alone.hit(limit, *names, str(datetime.now(UTC).date()))


def limited(action: str, times: int = 1, *, pooled: bool = True) -> params.Depends:
    """Return a dependency that rate-limits a route. `times` multiplies the hourly limit.

    `pooled` adds a limit for all clients together. Subscribers are counted by account, and in a
    pool of their own, so that strangers cannot use up what they need.
    """

    def check(request: Request, account: MaybeSignedIn) -> None:
        # Behind a trusted proxy, uvicorn has already read the client's IP from X-Forwarded-For.
        address = request.client.host if request.client else ""
        counted_as = (f"account {action}", str(account.id)) if account else (action, address)
        if not request.app.state.limiter.admits(*counted_as, times, pooled=pooled):
            message = "There have been too many requests like this one. Try again within the hour."
            raise HTTPException(429, message, {"Retry-After": "900"})

    return params.Depends(check)


async def refuse_other_sites(request: Request) -> None:
    """Refuse a POST that the browser reports as coming from another site."""
    foreign = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
    if foreign and request.method == "POST":
        raise HTTPException(403, "This form was sent from another site, so nothing was done.")


async def refuse_nul(request: Request, form: LongForm) -> None:
    """Refuse NUL characters, which no browser sends and PostgreSQL rejects even in a query."""
    values = [*request.path_params.values(), *request.query_params.values()]
    values += [value for _, value in form.multi_items()]
    if any(isinstance(value, str) and "\0" in value for value in values):
        raise HTTPException(400, "The address or form holds a NUL character. Leave it out.")


def _network(client: str) -> str:
    """Return the client's IP address, or its /64 for IPv6, since one household has a whole /64."""
    with suppress(ValueError):
        address = ipaddress.ip_address(client)
        if address.version == 6 and not address.ipv4_mapped:
            return str(ipaddress.ip_network((address, 64), strict=False))
    return client
