"""The two ways in which a finished message leaves: an SMTP server, or a Maildir."""

import re
import smtplib
import ssl
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from email.parser import BytesHeaderParser
from pathlib import Path
from typing import Protocol, Self

from citewire.atomic_file import replacing
from citewire.mail.faults import Fault, classify, is_account_limit
from citewire.mail.oauth import OAuthClient, TokenError
from citewire.mail.reasons import mail_without_reasons
from citewire.mail.urls import parse_server_url
from citewire.model.errors import CitewireError
from citewire.model.text import one_line

_PORTS = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}
_TIMEOUT_SECONDS = 30
_SERVER_ID = re.compile(r"Ok ([\w-]{32,100})$", re.ASCII)  # As Amazon SES accepts a message.


class MailError(CitewireError):
    """The message was not sent."""

    def __init__(self, message: str, fault: Fault = Fault.PASSING) -> None:
        super().__init__(message)
        self.fault = fault


class ServerError(MailError):
    """The server cannot be used at the moment, whatever the message and its recipient."""


@dataclass(frozen=True, slots=True)
class Envelope:
    name: str
    """Unique to the message, and the same on every try."""
    sender: str
    recipient: str
    content: bytes


class Transport(Protocol):
    def send(self, envelope: Envelope) -> str | None:
        """Send a message, and return the id that the server gave it, if any."""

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
        return cls(*parse_server_url(url, _PORTS))


class Smtp:
    """Connects on first use, and keeps the connection for the next message."""

    def __init__(
        self, server: SmtpServer, ehlo_name: str | None = None, oauth: OAuthClient | None = None
    ) -> None:
        """`oauth` is used if the server's URL has a user and no password."""
        self._server = server
        self._ehlo_name = ehlo_name
        self._oauth = oauth
        self._connection: smtplib.SMTP | None = None

    def send(self, envelope: Envelope) -> str | None:
        connection = self.begin(envelope.sender)
        with self._explained(MailError):
            code, reply = connection.rcpt(envelope.recipient)
            if code in (250, 251):
                try:
                    code, reply = connection.data(envelope.content)
                except smtplib.SMTPDataError as error:
                    raise self._refusal(error.smtp_code, error.smtp_error) from None
            if code != 250:
                raise self._refusal(code, reply)
        return found[1] if (found := _SERVER_ID.match(_text(reply))) else None

    def begin(self, sender: str) -> smtplib.SMTP:
        """Start a message from this sender, on the open connection if that still works."""
        if self._connection:
            # Servers close idle connections, and limit the messages on each.
            with suppress(OSError):
                if self._connection.mail(sender)[0] == 250:
                    return self._connection
            self.close()
        connection = self.connect()
        with self._explained(ServerError):
            code, reply = connection.mail(sender)
        if code != 250:
            self.close()
            raise ServerError(
                f"The mail server refused the sender {sender}: {code} {_text(reply).rstrip('.')}. "
                "Check CITEWIRE_MAIL_FROM, CITEWIRE_BOUNCE_ADDRESS and the login.",
                Fault.OUR_ACCOUNT if code >= 500 else Fault.PASSING,
            )
        return connection

    def close(self) -> None:
        if connection := self._connection:
            self._connection = None
            with suppress(OSError):
                connection.quit()
            connection.close()

    def connect(self) -> smtplib.SMTP:
        server, name = self._server, self._ehlo_name
        with self._explained(ServerError):
            connection = self._connection = (
                smtplib.SMTP_SSL(
                    server.host,
                    server.port,
                    name,
                    timeout=_TIMEOUT_SECONDS,
                    context=ssl.create_default_context(),
                )
                if server.scheme == "smtps"
                else smtplib.SMTP(server.host, server.port, name, _TIMEOUT_SECONDS)
            )
            if server.scheme == "smtp+starttls":
                connection.starttls(context=ssl.create_default_context())
            connection.ehlo_or_helo_if_needed()
            if server.user:
                self._log_in(connection)
            return connection

    def _log_in(self, connection: smtplib.SMTP) -> None:
        def authenticate(token: str) -> None:
            secret = f"user={self._server.user}\x01auth=Bearer {token}\x01\x01"
            # A challenge that is not empty is an error report, and needs an empty answer.
            connection.auth("XOAUTH2", lambda challenge=None: "" if challenge else secret)

        if self._oauth and not self._server.password:
            self._oauth.log_in(authenticate, smtplib.SMTPAuthenticationError)
        else:
            connection.login(self._server.user, self._server.password)

    def _refusal(self, code: int, reply: bytes | str) -> MailError:
        """End the refused message, and return the error for it."""
        try:
            if self._connection:
                self._connection.rset()
        except OSError:
            self.close()
        text = _text(reply)
        message = f"The mail server said {code} {text}"
        if is_account_limit(text):
            return ServerError(message, Fault.OUR_ACCOUNT if code >= 500 else Fault.PASSING)
        return MailError(message, classify(code, text))

    @contextmanager
    def _explained(self, kind: type[MailError]) -> Iterator[None]:
        """Turn a failure of the connection or the login into an error of this kind."""
        try:
            yield
        except TokenError as error:
            self.close()
            fault = Fault.OUR_AUTHENTICATION if error.refused else Fault.PASSING
            raise kind(str(error), fault) from None
        except (OSError, UnicodeError) as error:
            self.close()
            cause, fault, advice = str(error), Fault.PASSING, "that it runs, and CITEWIRE_SMTP_URL"
            if isinstance(error, smtplib.SMTPResponseException):
                cause = f"{error.smtp_code} {_text(error.smtp_error)}"
                if error.smtp_code >= 500:
                    fault, advice = Fault.OUR_AUTHENTICATION, "the login in CITEWIRE_SMTP_URL"
                if "5.7.30" in cause or "basic authentication" in cause.lower():
                    advice = "CITEWIRE_OAUTH_TOKEN_URL: this server needs OAuth, not a password"
            where = f"{self._server.host}:{self._server.port}"
            raise kind(
                f"The mail server {where} failed: {cause.rstrip('.')}. Check {advice}.", fault
            ) from None


def _text(reply: bytes | str) -> str:
    return one_line(reply if isinstance(reply, str) else reply.decode(errors="replace"))[:500]


class Maildir:
    """Files each message under its own name, so that a second try leaves no second copy."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def path(self, name: str) -> Path:
        return self._folder / "new" / f"{name}.eml"

    def send(self, envelope: Envelope) -> None:
        try:
            self._folder.mkdir(mode=0o700, exist_ok=True)
            for part in ("tmp", "new", "cur"):
                (self._folder / part).mkdir(exist_ok=True)
            with replacing(self.path(envelope.name), self._folder / "tmp" / envelope.name) as draft:
                draft.write_bytes(envelope.content.replace(b"\r\n", b"\n"))
        except OSError as error:
            raise ServerError(f"Cannot write to {self._folder}: {error.strerror}.") from None

    def discard(self, recipients: Collection[str]) -> None:
        """Delete the mail to these addresses, and the reasons in group mail, which name members."""
        for file in self._folder.glob("*/*"):
            content = file.read_bytes()
            if str(BytesHeaderParser().parsebytes(content).get("To", "")).strip() in recipients:
                file.unlink()
            elif (without := mail_without_reasons(content)) != content:
                file.write_bytes(without)

    def close(self) -> None:
        """There is no connection to close."""
