"""Posts JSON to a webhook. Its address is a secret, so no error here quotes it."""

import httpx

from citewire.model.errors import InputError
from citewire.sources import address_guard
from citewire.sources.http import Http
from citewire.sources.rate_limits import Source

_LONGEST_URL = 2000
_ACCEPTED = (200, 201, 202, 204)
_REFUSALS = {
    400: "it rejected the post; check that the right service is chosen",
    401: "it refused access",
    403: "it refused access",
    404: "the webhook does not exist",
    410: "the webhook or its channel was removed",
}


def checked_url(typed: str, *, allow_private: bool) -> httpx.URL:
    """Returns the address, or raises InputError. Host names are checked when they are used."""
    try:
        url = httpx.URL(typed.strip() if len(typed) <= _LONGEST_URL else "")
    except httpx.InvalidURL:
        url = httpx.URL()
    if url.scheme not in ("http", "https") or not url.host:
        raise InputError("That is not a webhook's address. Copy all of it, from https:// on.")
    if not allow_private and (url.scheme != "https" or address_guard.is_literal(url)):
        raise InputError(
            "A webhook needs https:// and a public host name. "
            "Only the operator can allow another address, with --allow-private."
        )
    return url


def post(http: Http, source: Source, url: str, content: str, *, allow_private: bool) -> str | None:
    """Returns None if the post was accepted, or why it was refused for good.

    Raises SourceUnavailableError if another try may succeed.
    """
    with http.request(
        source,
        url,
        content=content,
        headers={"Content-Type": "application/json"},
        expect=[*_ACCEPTED, *_REFUSALS],
        public_only=not allow_private,
    ) as reply:
        return (
            None
            if reply.status in _ACCEPTED
            else f"{_REFUSALS[reply.status]} (HTTP {reply.status})"
        )
