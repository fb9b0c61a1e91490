"""Parses the URL of an SMTP or IMAP server."""

from collections.abc import Mapping
from urllib.parse import unquote, urlsplit

from citewire.model.errors import InputError

LOOPBACK = ("localhost", "127.0.0.1", "::1")


def parse_server_url(url: str, ports: Mapping[str, int]) -> tuple[str, str, int, str, str]:
    """Return the scheme, host, port, user and password.

    `ports` gives the default port of three schemes: plain, STARTTLS and TLS, in that order.
    """
    plain, starttls, tls = ports
    try:
        parts = urlsplit(url)
        default_port = ports[parts.scheme]
        port = parts.port or default_port
    except (KeyError, ValueError):
        port = 0
    if not port or not parts.hostname:
        raise InputError(
            f"write {plain}://host:{ports[plain]}, "
            f"{starttls}://user:password@host:{ports[starttls]} or "
            f"{tls}://user:password@host:{ports[tls]}, with special characters percent-encoded"
        )
    if parts.scheme == plain and parts.username and parts.hostname not in LOOPBACK:
        raise InputError(
            f"{plain}:// would send the password unencrypted; write {starttls}:// or {tls}://"
        )
    user, password = unquote(parts.username or ""), unquote(parts.password or "")
    return parts.scheme, parts.hostname, port, user, password
