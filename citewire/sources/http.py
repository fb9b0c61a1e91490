"""The HTTP client of all sources. It obeys rate limits, and returns whole replies or raises."""

import gzip
import io
import re
import time
import zlib
from collections.abc import Collection, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from email.utils import mktime_tz, parsedate_tz
from http.cookiejar import CookieJar, DefaultCookiePolicy
from importlib.metadata import version
from typing import cast
from urllib.parse import quote

import httpx
from pydantic import ValidationError

from citewire.model.errors import InputError, SourceUnavailableError
from citewire.sources import address_guard
from citewire.sources.rate_limits import RateLimitedError, RateLimiter, Source

_MAX_BYTES = 32 << 20  # A full OAI page of 2,500 records is about 5 MB.
_MAX_REDIRECTS = 4
_MAX_SECONDS = 120.0  # Read timeouts alone do not stop a reply that arrives a byte at a time.
_MAX_RETRY_AFTER = 86_400.0
_TIMEOUT = httpx.Timeout(60.0, connect=10.0)

_WEB_PAGE = re.compile(rb"(?:\xef\xbb\xbf)?\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype html|html)", re.I)
_CHALLENGE = re.compile(rb"not a bot|/\.within\.website/|_cf_chl_opt")
_MODIFIED = "modified:"
_STATUSES = {
    401: "it refused the key or asks for one",
    403: "it refused access",
    404: "there is nothing at its address",
    429: "it asks for fewer requests",
}


@dataclass(frozen=True, slots=True)
class Reply:
    status: int
    body: bytes
    etag: str | None
    """Send this with the next request to get status 304 if nothing has changed."""
    headers: Mapping[str, str] = field(default_factory=dict)


class BadReplyError(Exception):
    """A reply is unusable. Inside `Http.request` this is recorded as a failure of the source."""


class Http:
    def __init__(
        self,
        limiter: RateLimiter,
        *,
        offline: bool,
        contact: str | None = None,
        transport: httpx.BaseTransport | None = None,
        resolve: address_guard.Resolver = address_guard.resolve,
    ) -> None:
        self._limiter = limiter
        self._offline = offline
        self._resolve = resolve
        agent = f"Citewire/{version('citewire')}"
        if contact:
            agent += f" ({quote(contact, safe='@:/+')})"
        self._client = httpx.Client(
            headers={"User-Agent": agent, "Accept-Encoding": "gzip"},
            cookies=CookieJar(DefaultCookiePolicy(allowed_domains=[])),
            timeout=_TIMEOUT,
            transport=transport,
        )

    def close(self) -> None:
        self._client.close()

    @contextmanager
    def request(
        self,
        source: Source,
        url: str,
        *,
        params: Mapping[str, str | int] | None = None,
        content: str | None = None,
        headers: Mapping[str, str] | None = None,
        credentials: Mapping[str, str] | None = None,
        etag: str | None = None,
        expect: Collection[int] = (),
        public_only: bool = False,
        web_page: bool = False,
    ) -> Iterator[Reply]:
        """GET the URL, or POST `content` to it, and keep the source locked during the block.

        The block gets status 200, 304 if there is an `etag`, and the statuses in `expect`. A
        parsing error in the block counts as a failure of the source. `credentials` are headers that
        are never sent to another host. With `public_only`, the name of the host must
        resolve to public addresses. A web page is a failure, unless `web_page` is set.
        """
        if self._offline:
            raise SourceUnavailableError(source.name, "Citewire is set to work offline")
        headers = {**(headers or {}), **_condition(etag)}
        credentials = credentials or {}
        expected = {200, *expect, *([304] if etag else [])}
        while True:
            try:
                with self._limiter.turn(source) as turn:
                    with _sending(source):
                        home = _with_query(url, params)
                        trusted = not public_only or address_guard.is_literal(home)
                        response, body = self._follow(home, content, headers, credentials, trusted)
                    _check(source, response, body, expected, web_page)
                    received = response.headers
                    turn.pause = _pause(received)
                    with _parsing(source):
                        yield Reply(response.status_code, body, _validator(received), received)
                    return
            except RateLimitedError as error:
                if not error.retry:
                    raise

    def _follow(
        self,
        home: httpx.URL,
        content: str | None,
        headers: Mapping[str, str],
        credentials: Mapping[str, str],
        trusted: bool,
    ) -> tuple[httpx.Response, bytes]:
        url, deadline = home, time.monotonic() + _MAX_SECONDS
        for _ in range(1 + _MAX_REDIRECTS):
            if not _same_server(home, url):
                credentials, trusted = {}, False
            method = "GET" if content is None else "POST"
            request = self._client.build_request(
                method, url, content=content, headers={**headers, **credentials}
            )
            if not trusted:
                self._require_public(request)
            with closing(self._client.send(request, stream=True)) as response:
                if response.next_request is None:
                    return response, _body(response, deadline)
            url = url.join(response.headers["Location"])
            content = content if response.next_request.method == "POST" else None
        raise BadReplyError("it redirects too many times")

    def _require_public(self, request: httpx.Request) -> None:
        if request.url.scheme not in ("http", "https"):
            raise BadReplyError("it redirects to something other than a web address")
        if not address_guard.pin_to_public_address(request, self._resolve):
            raise BadReplyError("its name or a redirect leads to a private address")


@contextmanager
def _sending(source: Source) -> Iterator[None]:
    """Report an error of the network as a failure of the source."""
    try:
        yield
    except (httpx.HTTPError, httpx.InvalidURL, OSError, ValueError, BadReplyError) as error:
        # The cause is dropped: httpx quotes a malformed header, which may be a key.
        raise SourceUnavailableError(source.name, _describe(error)) from None


@contextmanager
def _parsing(source: Source) -> Iterator[None]:
    """Report an unreadable reply as a failure of the source."""
    try:
        yield
    except BadReplyError as error:
        raise SourceUnavailableError(source.name, str(error)) from error
    except (InputError, ValidationError) as error:
        reason = "its reply is cut short or not in the expected format"
        raise SourceUnavailableError(source.name, reason) from error


def _check(
    source: Source, response: httpx.Response, body: bytes, expected: Collection[int], web_page: bool
) -> None:
    if fault := _fault(response.status_code, body, expected, web_page):
        error = RateLimitedError if response.status_code == 429 else SourceUnavailableError
        raise error(source.name, fault, _retry_after(response.headers))


def rate_limited(source: Source, reply: Reply) -> RateLimitedError:
    """Return the usual error for status 429, for a client that had to read the reply first."""
    return RateLimitedError(
        source.name, f"{_STATUSES[429]} (HTTP 429)", _retry_after(reply.headers)
    )


def _with_query(url: str, params: Mapping[str, str | int] | None) -> httpx.URL:
    return httpx.URL(url).copy_merge_params(params) if params else httpx.URL(url)


def _same_server(home: httpx.URL, url: httpx.URL) -> bool:
    return url.netloc == home.netloc and url.scheme in (home.scheme, "https")


def _body(response: httpx.Response, deadline: float) -> bytes:
    # Read raw, because httpx would inflate a chunk in full before its size could be checked.
    received = io.BytesIO()
    for chunk in cast(httpx.SyncByteStream, response.stream):
        received.write(chunk)
        if received.tell() > _MAX_BYTES:
            break
        if time.monotonic() > deadline:
            raise BadReplyError("it did not answer in time")
    body = received.getvalue()
    if len(body) <= _MAX_BYTES and "gzip" in response.headers.get("Content-Encoding", "").lower():
        try:
            body = gzip.GzipFile(fileobj=io.BytesIO(body)).read(_MAX_BYTES + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise BadReplyError("its reply is cut short or damaged") from error
    if len(body) > _MAX_BYTES:
        raise BadReplyError(f"its reply is larger than {_MAX_BYTES >> 20} MB")
    return body


def _describe(error: Exception) -> str:
    match error:
        case BadReplyError():
            return str(error)
        case httpx.TimeoutException():
            return "it did not answer in time"
        case httpx.ConnectError() | httpx.ProxyError() | OSError():
            return "no connection could be made"
        case httpx.NetworkError() | httpx.RemoteProtocolError():
            return "the connection broke before the reply was whole"
    return "its address or key is malformed"


def _fault(status: int, body: bytes, expected: Collection[int], web_page: bool) -> str | None:
    is_page = _WEB_PAGE.match(body)
    # A client that wants pages judges them itself, since a paper may say "not a bot" too.
    if is_page and not web_page and _CHALLENGE.search(body):
        return "it answers scripts with a challenge page"
    if status not in expected:
        return f"{_STATUSES.get(status, 'it answered with an error')} (HTTP {status})"
    if is_page and not web_page and status == 200:
        return "it sent a web page in place of data"
    return None


def _pause(headers: Mapping[str, str]) -> float:
    """Return the seconds for which a good reply asks us to wait, as Zotero and Crossref say it."""
    period = _seconds(headers.get("X-Rate-Limit-Interval", "").removesuffix("s"))
    allowed = _seconds(headers.get("X-Rate-Limit-Limit", ""))
    return _seconds(headers.get("Backoff", "")) or (period / allowed if period and allowed else 0)


def _retry_after(headers: Mapping[str, str]) -> float | None:
    """Return Retry-After in seconds. A date is compared with the server's own clock."""
    value = headers.get("Retry-After", "").strip()
    if (seconds := _seconds(value or headers.get("Backoff", ""))) is not None:
        return seconds
    then, now = parsedate_tz(value), parsedate_tz(headers.get("Date", ""))
    if then and now and max(then[0], now[0]) <= 9999:
        return min(max(mktime_tz(then) - mktime_tz(now), 0), _MAX_RETRY_AFTER)
    return None


def _seconds(value: str) -> float | None:
    is_number = re.fullmatch(r"\d+(\.\d+)?", value, re.ASCII)
    return min(float(value), _MAX_RETRY_AFTER) if is_number else None


def _validator(headers: httpx.Headers) -> str | None:
    etag, modified = headers.get("ETag", ""), headers.get("Last-Modified", "")
    validator: str = etag or (modified and _MODIFIED + modified)
    return validator if validator and validator.isascii() else None


def _condition(etag: str | None) -> dict[str, str]:
    if not etag:
        return {}
    if etag.startswith(_MODIFIED):
        return {"If-Modified-Since": etag.removeprefix(_MODIFIED)}
    return {"If-None-Match": etag}
