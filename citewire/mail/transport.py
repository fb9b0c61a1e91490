"""The two ways in which a finished message leaves: an SMTP server, or a Maildir."""

import smtplib
import ssl
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from email.parser import BytesHeaderParser
from pathlib import Path
from typing import Protocol, Self
from urllib.parse import unquote, urlsplit

from citewire.mail.faults import Fault, classify, one_line
from citewire.model.errors import CitewireError, InputError

_PORTS = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}
_LOOPBACK = ("localhost", "127.0.0.1", "::1")
_TIMEOUT_SECONDS = 30


class MailError(CitewireError):
    """The message did not leave."""

    def __init__(self, message: str, fault: Fault = Fault.PASSING) -> None:
        super().__init__(message)
        self.fault = fault


@dataclass(frozen=True, slots=True)
class Envelope:
    name: str
    """Unique to the message, and the same on every try."""
    sender: str
    recipient: str
    content: bytes


class Transport(Protocol):
    def send(self, envelope: Envelope) -> None: ...

    def close(self) -> None: ...


@dataclass(frozen=True, slots=True)
class SmtpServer:
    scheme: str
    host: str
    port: int
    user: str
    password: str = field(repr=False)

    @classmethod
    def from_url(cls, url: str) -> Self:
        try:
            parts = urlsplit(url)
            default_port = _PORTS[parts.scheme]
            port = parts.port or default_port
        except (KeyError, ValueError):
            port = 0
        if not port or not parts.hostname:
            raise InputError(
                "write smtp://host:25, smtp+starttls://user:password@host:587 or "
                "smtps://user:password@host:465, with special characters percent-encoded"
            )
        if parts.scheme == "smtp" and parts.username and parts.hostname not in _LOOPBACK:
            raise InputError(
                "smtp:// would send the password unencrypted; write smtp+starttls:// or smtps://"
            )
        user, password = unquote(parts.username or ""), unquote(parts.password or "")
        return cls(parts.scheme, parts.hostname, port, user, password)


class Smtp:
    """Connects on first use, and keeps the connection for the next message."""

    def __init__(self, server: SmtpServer) -> None:
        self._server = server
        self._connection: smtplib.SMTP | None = None

    def send(self, envelope: Envelope) -> None:
        # smtplib lets go of its socket when the server says 421.
        connection = kept if (kept := self._connection) and kept.sock else self.connect()
        with self._explained():
            try:
                connection.sendmail(envelope.sender, [envelope.recipient], envelope.content)
            except smtplib.SMTPRecipientsRefused as error:
                raise _refusal(*error.recipients[envelope.recipient]) from None
            except smtplib.SMTPDataError as error:
                raise _refusal(error.smtp_code, error.smtp_error) from None

    def close(self) -> None:
        if connection := self._connection:
            self._connection = None
            with suppress(OSError):
                connection.quit()
            connection.close()

    def connect(self) -> smtplib.SMTP:
        server, tls = self._server, ssl.create_default_context()
        with self._explained():
            connection = self._connection = (
                smtplib.SMTP_SSL(server.host, server.port, timeout=_TIMEOUT_SECONDS, context=tls)
                if server.scheme == "smtps"
                else smtplib.SMTP(server.host, server.port, timeout=_TIMEOUT_SECONDS)
            )
            if server.scheme == "smtp+starttls":
                connection.starttls(context=tls)
            if server.user:
                connection.login(server.user, server.password)
            return connection

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (OSError, UnicodeError) as error:
            self.close()
            # Whatever is refused for good before a recipient is named, is refused to us.
            ours = isinstance(error, smtplib.SMTPResponseException) and error.smtp_code >= 500
            raise MailError(
                f"The mail server {self._server.host}:{self._server.port} failed: {error}. "
                "Check that it runs, and CITEWIRE_SMTP_URL.",
                Fault.OUR_AUTHENTICATION if ours else Fault.PASSING,
            ) from None


def _refusal(code: int, reply: bytes | str) -> MailError:
    text = reply if isinstance(reply, str) else reply.decode(errors="replace")
    fault = classify(code, text)
    # A 5xx from our own server, such as a daily limit or a ban on relaying, passes like a 4xx.
    fault = Fault.REFUSED if fault is Fault.PASSING else fault
    return MailError(f"The mail server said {code} {one_line(text)}", fault)


class Maildir:
    """Files each message under its own name, so that a second try leaves no second copy."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def path(self, name: str) -> Path:
        return self._folder / "new" / f"{name}.eml"

    def send(self, envelope: Envelope) -> None:
        draft = self._folder / "tmp" / envelope.name
        try:
            self._folder.mkdir(mode=0o700, exist_ok=True)
            for part in ("tmp", "new", "cur"):
                (self._folder / part).mkdir(exist_ok=True)
            draft.write_bytes(envelope.content.replace(b"\r\n", b"\n"))
            draft.replace(self.path(envelope.name))
        except OSError as error:
            raise MailError(f"Cannot write to {self._folder}: {error.strerror}.") from None

    def discard(self, recipients: Collection[str]) -> None:
        for file in self._folder.glob("*/*"):
            with file.open("rb") as stream:
                recipient = BytesHeaderParser().parse(stream).get("To", "")
            if str(recipient).strip() in recipients:
                file.unlink()

    def close(self) -> None:
        """There is no connection to close."""
