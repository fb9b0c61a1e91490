"""No test here opens a socket: replies are canned and names are resolved from a table."""

import gzip
import itertools
import logging
import os
import traceback

import httpx
import pytest

from citewire.model.errors import SourceUnavailableError
from citewire.sources import http
from citewire.sources.rate_limits import Source
from tests.standins.wiring import OpenLimiter, canned

SOURCE = Source("Example", 1.0)
HOME = "https://service.example/data"


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)


def ask(clients, **options):
    with clients.http.request(SOURCE, HOME, **options) as reply:
        return reply


def failure(clients, **options):
    with pytest.raises(SourceUnavailableError) as caught:
        ask(clients, **options)
    assert clients.limiter.failures == [caught.value]
    return caught.value


def redirect(location):
    return httpx.Response(302, headers={"Location": location})


def streamed(chunks, **headers):
    return httpx.Response(200, content=iter(chunks), headers=headers)


def test_offline_touches_neither_limiter_nor_network():
    limiter, requests = OpenLimiter(), []
    client = http.Http(limiter, offline=True, transport=httpx.MockTransport(requests.append))
    with pytest.raises(SourceUnavailableError, match="offline"), client.request(SOURCE, HOME):
        pass
    assert (limiter.turns, requests) == (0, [])


def test_requests_name_the_product_and_its_operator_and_carry_no_cookies():
    clients = canned(httpx.Response(200, headers={"Set-Cookie": "a=b"}), contact="zoë@example.org")
    ask(clients)
    ask(clients)
    headers = clients.requests[1].headers
    assert headers["User-Agent"].startswith("Citewire/")
    assert headers["User-Agent"].endswith("(zo%C3%AB@example.org)")
    assert "Cookie" not in headers


@pytest.mark.parametrize(
    ("validator", "condition", "value"),
    [
        ("ETag", "If-None-Match", 'W/"1"'),
        ("Last-Modified", "If-Modified-Since", "Thu, 13 Aug 2026 04:00:00 GMT"),
    ],
)
def test_a_validator_makes_the_next_request_conditional(validator, condition, value):
    clients = canned(httpx.Response(200, headers={validator: value}), httpx.Response(304))
    assert ask(clients, etag=ask(clients).etag).status == 304
    assert clients.requests[1].headers[condition] == value


def test_not_modified_is_no_answer_to_an_unconditional_request():
    assert "304" in failure(canned(httpx.Response(304))).reason


@pytest.mark.parametrize(
    ("value", "seconds"),
    [
        ("120", 120),
        ("Thu, 13 Aug 2026 04:05:00 GMT", 300),
        ("Thu, 13 Aug 2026 03:00:00 GMT", 0),
        ("9" * 400, 86_400),
        ("-5", None),
        ("nan", None),
        ("", None),
    ],
)
def test_retry_after_is_read_in_both_forms(value, seconds):
    headers = {"Retry-After": value, "Date": "Thu, 13 Aug 2026 04:00:00 GMT"}
    assert failure(canned(httpx.Response(429, headers=headers))).retry_after == seconds


@pytest.mark.parametrize("status", [200, 202, 404, 500])
def test_a_challenge_is_a_failure_under_any_status(status):
    clients = canned(httpx.Response(status, html="<!DOCTYPE html><p>Sure you're not a bot?"))
    assert "challenge" in failure(clients, expect=[404]).reason
    assert len(clients.requests) == 1


def test_a_paper_about_bots_is_no_challenge():
    body = b"<rss><title>I am not a bot</title></rss>"
    assert ask(canned(body)).body == body


@pytest.mark.parametrize(
    ("error", "words"),
    [
        (httpx.ReadTimeout(""), "in time"),
        (httpx.ConnectError(""), "no connection"),
        (httpx.RemoteProtocolError(""), "broke"),
    ],
)
def test_network_errors_get_plain_reasons(error, words):
    assert words in failure(canned(error)).reason


def test_a_key_shows_in_no_error_or_log(caplog):
    key = "-".join(["fictional", "key"])
    caplog.set_level(logging.DEBUG)
    for reply in (httpx.LocalProtocolError(f"Illegal header {key}"), httpx.Response(401, text=key)):
        error = failure(canned(reply), credentials={"x-api-key": key})
        assert key not in "".join(traceback.format_exception(error)) + caplog.text


def test_an_endless_reply_is_cut_off():
    assert "32 MB" in failure(canned(streamed(itertools.repeat(bytes(1 << 20))))).reason


def test_a_dripping_reply_is_cut_off(monkeypatch):
    monkeypatch.setattr(http.time, "monotonic", itertools.count().__next__)
    assert "in time" in failure(canned(streamed(itertools.repeat(b"x")))).reason


def test_compressed_replies_must_be_whole_and_within_the_limit():
    def packed(data):
        return canned(streamed([data], **{"Content-Encoding": "gzip"}))

    assert ask(packed(gzip.compress(b"whole"))).body == b"whole"
    assert "cut short" in failure(packed(gzip.compress(b"whole")[:-4])).reason
    assert "32 MB" in failure(packed(gzip.compress(bytes(1 << 20)) * 10_000)).reason


@pytest.mark.parametrize(
    "address",
    [
        *["127.0.0.1", "10.0.0.1", "169.254.0.1", "100.64.0.1", "224.0.0.1", "::1"],
        *["::ffff:10.0.0.1", "64:ff9b::10.0.0.1", "2002:a00:1::"],
    ],
)
@pytest.mark.parametrize("target", ["https://inside.example/", "https://service.example:8443/"])
def test_a_redirect_to_a_private_address_is_not_followed(target, address):
    clients = canned(redirect(target), resolve=lambda host: ["1.2.3.4", address])
    assert "private" in failure(clients).reason
    assert len(clients.requests) == 1


def rebinding():
    """A name server that gives a public address once, and a private one ever after."""
    answers = iter([["1.2.3.4"]])
    return lambda host: next(answers, ["10.0.0.1"])


def test_a_redirect_goes_to_the_address_that_was_checked_and_keeps_its_name_for_tls():
    clients = canned(redirect("https://other.example/a?b"), b"found", resolve=rebinding())
    assert ask(clients).body == b"found"
    sent = clients.requests[1]
    assert sent.url == "https://1.2.3.4/a?b"
    assert sent.headers["Host"] == sent.extensions["sni_hostname"] == "other.example"


def test_an_untrusted_name_is_checked_again_at_each_step():
    clients = canned(redirect("/moved"), b"secret", resolve=rebinding())
    assert "private" in failure(clients, public_only=True).reason
    assert [request.url.host for request in clients.requests] == ["1.2.3.4"]


def test_a_relative_redirect_stays_with_the_name():
    clients = canned(redirect("/moved"), b"found", resolve=lambda host: ["2600::1"])
    ask(clients, public_only=True)
    sent = clients.requests[1]
    assert (sent.url, sent.headers["Host"]) == ("https://[2600::1]/moved", "service.example")


def test_a_proxy_is_given_the_name_once_it_has_been_checked(monkeypatch):
    monkeypatch.setenv("https_proxy", "http://proxy.example")
    clients = canned(b"found", resolve=rebinding())
    ask(clients, public_only=True)
    assert [request.url for request in clients.requests] == [HOME]


@pytest.mark.parametrize("target", ["file:///notes.txt", "ftp://other.example/", "mailto:a@b"])
def test_a_redirect_to_another_scheme_is_not_followed(target):
    clients = canned(redirect(target), resolve=lambda host: ["1.2.3.4"])
    failure(clients)
    assert len(clients.requests) == 1


@pytest.mark.parametrize("target", ["https://other.example/", "http://service.example/"])
def test_a_key_follows_redirects_only_within_its_own_server(target):
    clients = canned(redirect("/moved"), redirect(target), b"found", resolve=lambda _: ["1.2.3.4"])
    assert ask(clients, credentials={"x-api-key": "k"}).body == b"found"
    assert [request.headers.get("x-api-key") for request in clients.requests] == ["k", "k", None]


def test_a_redirect_loop_ends():
    clients = canned(redirect("/data"))
    assert "too many" in failure(clients).reason
    assert len(clients.requests) == 5
