"""Reads new mail from an IMAP folder, and changes nothing in it."""

import ssl
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from imaplib import IMAP4
from typing import TYPE_CHECKING, Self
from urllib.parse import unquote, urlsplit

from citewire.mail.oauth import OAuthClient
from citewire.mail.urls import parse_server_url
from citewire.model.errors import CitewireError, InputError
from citewire.model.text import one_line

if TYPE_CHECKING:
    from imap_tools import BaseMailBox

_PORTS = {"imap": 143, "imap+starttls": 143, "imaps": 993}
_TIMEOUT_SECONDS = 30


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
        if not folder.user or not folder.name.isprintable():
            raise InputError("write imaps://user:password@host/folder")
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
        from imap_tools import AND, U

        with self._open(oauth) as mailbox:
            validity = mailbox.folder.status(options=["UIDVALIDITY"])["UIDVALIDITY"]
            folder = f"{self.user}@{self.host}/{self.name} {validity}"
            known_folder, _, number = (cursor or "").rpartition(" ")
            last = int(number) if known_folder == folder else 0
            found = mailbox.uids(AND(uid=U(str(last + 1), "*"), date_gte=since), charset=None)
            # The range `n:*` always includes the newest message, even if that is before n.
            for uid in sorted(uid for uid in map(int, found) if uid > last):
                # `mailbox.fetch` would load a message whole, however large a stranger made it.
                reply = mailbox.client.uid("FETCH", str(uid), f"(BODY.PEEK[]<0.{most_bytes}>)")
                if reply[0] != "OK":
                    raise IMAP4.error(f"the server refused message {uid}")
                raw = next((part[1] for part in reply[1] if isinstance(part, tuple)), b"")
                yield raw, f"{folder} {uid}"

    @contextmanager
    def _open(self, oauth: OAuthClient | None) -> Iterator["BaseMailBox"]:
        # It is imported here because every command reads the settings that hold this class.
        import imap_tools

        tls = ssl.create_default_context()
        connect: dict[str, Callable[..., BaseMailBox]] = {
            "imaps": partial(imap_tools.MailBox, ssl_context=tls),
            "imap+starttls": partial(imap_tools.MailBoxStartTls, ssl_context=tls),
            "imap": imap_tools.MailBoxUnencrypted,
        }
        failures = (OSError, ValueError, IMAP4.error, imap_tools.ImapToolsError)
        try:
            mailbox = connect[self.scheme](self.host, self.port, _TIMEOUT_SECONDS)
            try:
                if oauth and not self.password:
                    log_in = partial(mailbox.xoauth2, self.user, initial_folder=None)
                    oauth.log_in(log_in, IMAP4.error)
                else:
                    mailbox.login(self.user, self.password, initial_folder=None)
                mailbox.folder.set(self.name, readonly=True)
                yield mailbox
            finally:
                with suppress(*failures):  # A server that has hung up must not hide why it did.
                    mailbox.logout()
        except failures as error:
            raise CitewireError(
                f"Cannot read the folder {self.name} at {self.host}:{self.port}: "
                f"{one_line(str(error))[:300].rstrip('.')}. Check CITEWIRE_BOUNCE_IMAP_URL."
            ) from None
