"""Reads new mail from an IMAP folder, and changes nothing in it."""

import imaplib
import ssl
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Self
from urllib.parse import unquote, urlsplit

from citewire.mail.faults import one_line
from citewire.mail.oauth import OAuthClient
from citewire.mail.urls import parse_server_url
from citewire.model.errors import CitewireError, InputError

_PORTS = {"imap": 143, "imap+starttls": 143, "imaps": 993}
_TIMEOUT_SECONDS = 30
_MONTHS = "JanFebMarAprMayJunJulAugSepOctNovDec"  # `strftime` would use the locale's names.


@dataclass(frozen=True, slots=True)
class ImapFolder:
    scheme: str
    host: str
    port: int
    user: str
    password: str = field(repr=False)
    name: str

    @classmethod
    def from_url(cls, url: str) -> Self:
        server = parse_server_url(url, _PORTS)
        folder = cls(*server, unquote(urlsplit(url).path).strip("/") or "INBOX")
        if not folder.user or not (folder.name.isascii() and folder.name.isprintable()):
            raise InputError("write imaps://user:password@host/folder, with the folder in ASCII")
        return folder

    def check(self, oauth: OAuthClient | None) -> None:
        """Log in and open the folder, or raise an error that says why that failed."""
        with self._open(oauth):
            pass

    def new_mail(
        self, oauth: OAuthClient | None, cursor: str | None, since: date, most_bytes: int
    ) -> Iterator[tuple[bytes, str]]:
        """Yield the start of each message after `cursor`, with the cursor that follows it.

        Read marks are ignored, because a person may use the same mailbox.
        """
        with self._open(oauth) as connection:
            validity = (connection.response("UIDVALIDITY")[1][0] or b"").decode()
            folder = f"{self.user}@{self.host}/{self.name} {validity}"
            known_folder, _, number = (cursor or "").rpartition(" ")
            last = int(number) if known_folder == folder else 0
            day = f"{since.day}-{_MONTHS[since.month * 3 - 3 :][:3]}-{since.year}"
            found = _data(connection.uid("SEARCH", "UID", f"{last + 1}:*", "SINCE", day))
            # The range `n:*` always includes the newest message, even if that is before n.
            for uid in sorted(uid for uid in map(int, (found[0] or b"").split()) if uid > last):
                parts = _data(connection.uid("FETCH", str(uid), f"(BODY.PEEK[]<0.{most_bytes}>)"))
                raw = next((part[1] for part in parts if isinstance(part, tuple)), b"")
                yield raw, f"{folder} {uid}"

    @contextmanager
    def _open(self, oauth: OAuthClient | None) -> Iterator[imaplib.IMAP4]:
        try:
            connection = (
                imaplib.IMAP4_SSL(
                    self.host,
                    self.port,
                    ssl_context=ssl.create_default_context(),
                    timeout=_TIMEOUT_SECONDS,
                )
                if self.scheme == "imaps"
                else imaplib.IMAP4(self.host, self.port, _TIMEOUT_SECONDS)
            )
            try:
                if self.scheme == "imap+starttls":
                    connection.starttls(ssl.create_default_context())
                self._log_in(connection, oauth)
                _data(connection.select(f'"{self.name}"', readonly=True))
                yield connection
            finally:
                with suppress(OSError, imaplib.IMAP4.error):
                    connection.logout()
        except (OSError, ValueError, imaplib.IMAP4.error) as error:
            raise CitewireError(
                f"Cannot read the folder {self.name} at {self.host}:{self.port}: "
                f"{one_line(str(error))[:300].rstrip('.')}. Check CITEWIRE_BOUNCE_IMAP_URL."
            ) from None

    def _log_in(self, connection: imaplib.IMAP4, oauth: OAuthClient | None) -> None:
        def authenticate(secret: str) -> None:
            # A challenge that is not empty is an error report, and needs an empty answer.
            connection.authenticate("XOAUTH2", lambda error: b"" if error else secret.encode())

        if oauth and not self.password:
            oauth.log_in(self.user, authenticate, imaplib.IMAP4.error)
        else:
            connection.login(self.user, self.password)


def _data(reply: tuple[str, list[Any]]) -> list[Any]:
    status, data = reply
    if status != "OK":
        raise imaplib.IMAP4.error((data[0] or b"").decode(errors="replace"))
    return data
