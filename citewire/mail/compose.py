"""Composes each message from three templates: subject, text and HTML."""

import binascii
import hashlib
import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from email.header import Header
from email.headerregistry import Address, BaseHeader, HeaderRegistry
from email.message import EmailMessage, MIMEPart
from email.parser import BytesParser
from email.policy import SMTP
from email.utils import format_datetime
from functools import cache, lru_cache

import css_inline

from citewire.display.layout import ROOMS
from citewire.display.links import Links, Purpose
from citewire.display.rendering import render
from citewire.mail.addresses import on_the_wire
from citewire.model.close_papers import ClosePaper
from citewire.model.digest import Digest
from citewire.model.drafts import Draft


class _Policy(type(SMTP)):  # type: ignore[misc]
    """Writes the headers that `email` would spoil when it folds them."""

    def fold_binary(self, name: str, value: str) -> bytes:
        if name == "Subject":  # It adds or drops spaces, by encoded words and at the start.
            charset = "us-ascii" if value.isascii() else "utf-8"
            value = Header(value, charset, header_name=name).encode(linesep="\r\n")
        elif name not in ("List-Unsubscribe", "Message-ID"):  # No provider reads these if encoded.
            return _folded(name, value)
        return f"{name}: {value}\r\n".encode("ascii")


@lru_cache(maxsize=64)
def _folded(name: str, value: str) -> bytes:
    """Most headers are the same in every message, and `email` folds them slowly."""
    return type(SMTP).fold_binary(_POLICY, name, value)


class _Headers(HeaderRegistry):
    """Parses a header once. Most are the same in every message, and `email` parses them slowly."""

    def __init__(self) -> None:
        super().__init__()
        self._class_of = cache(super().__getitem__)  # It would define a new class on each call.
        self._parsed = lru_cache(maxsize=64)(super().__call__)

    def __getitem__(self, name: str) -> type[BaseHeader]:
        return self._class_of(name)

    def __call__(self, name: str, value: object) -> BaseHeader:
        return self._parsed(name, str(value))


_POLICY = _Policy(linesep="\r\n", cte_type="7bit", header_factory=_Headers())
_BOUNDARY = "===citewire==="
"""No part can contain it, since quoted-printable escapes "=". `email` is slow to find its own."""
_MOST_BYTES = 77_000
"""For both parts as sent. With its headers, a mail stays under 80 KB. Gmail clips at about 100."""


@dataclass(frozen=True, slots=True)
class Composer:
    sender: Address
    links: Links

    def digest(self, to: str, uid: str, digest: Digest) -> EmailMessage:
        """Compose a digest. Its Message-ID depends only on the subscriber and the period."""
        name = _name("digest", uid, digest.period)
        message = self._message("digest", name, to, digest.created_at, uid=uid, digest=digest)
        return self._as_list_mail(message, self.links.to(Purpose.UNSUBSCRIBE, uid))

    def group_digest(
        self, to: str, uid: str, group: str, group_uid: str, digest: Digest
    ) -> EmailMessage:
        """Compose a member's copy of a group's digest. Unsubscribing leaves only the group."""
        name = _name("digest", uid, group_uid, digest.period)
        leave = self.links.to(Purpose.LEAVE_GROUP, group_uid, uid)
        values = {"uid": uid, "digest": digest, "group": group, "leave": leave}
        values["in_browser"] = self.links.to(Purpose.DIGEST, uid, digest.period, group_uid)
        message = self._message("group", name, to, digest.created_at, **values)
        return self._as_list_mail(message, leave, f"{_name('group', group_uid)}.citewire")

    def close_papers(
        self, to: str, uid: str, collection_id: int, draft: Draft, found: Sequence[ClosePaper]
    ) -> EmailMessage:
        """Compose the mail of a draft's watch. It is sent, retried and stopped like a digest."""
        name, path = _name("digest", secrets.token_hex()), f"/saved/{collection_id}/draft#watch"
        values = {"uid": uid, "path": path, "draft": draft, "found": found}
        message = self._message("close", name, to, found[0].found_at, **values)
        return self._as_list_mail(message, self.links.to(Purpose.UNSUBSCRIBE, uid))

    def notice(
        self, kind: str, to: str, now: datetime, link: str, details: Sequence[str] = ()
    ) -> EmailMessage:
        """Compose a short message around one link. Each of `details` becomes a paragraph."""
        name = _name(kind, secrets.token_hex())
        return self._message("notice", name, to, now, kind=kind, link=link, details=details)

    def readdressed(self, content: bytes, to: str, old_uid: str, new_uid: str) -> bytes:
        """Return a stored digest as it must read after its subscriber has changed address."""
        message: EmailMessage = BytesParser(EmailMessage, policy=_POLICY).parsebytes(content)
        message.replace_header("To", on_the_wire(to))
        leave = self.links.reissue(str(message["List-Unsubscribe"]), old_uid, new_uid)
        message.replace_header("List-Unsubscribe", leave)
        for part in message.iter_parts():
            text = self.links.reissue(part.get_content(), old_uid, new_uid)
            part.set_content(text, part.get_content_subtype(), cte="quoted-printable")
        return message.as_bytes()

    def _as_list_mail(
        self, message: EmailMessage, leave: str, list_id: str = "citewire"
    ) -> EmailMessage:
        message["List-Id"] = f"Citewire digests <{list_id}.{self.sender.domain}>"
        message["List-Unsubscribe"] = f"<{leave}>"
        message["List-Unsubscribe-Post"] = "List-Unsubscribe=One-Click"
        return message

    def _html(self, template: str, **values: object) -> str:
        page = render(f"mail/{template}.html", links=self.links, **values)
        return css_inline.inline(page, link_tags="remove", minify_css=True) + "\n"

    def _text(self, template: str, **values: object) -> str:
        return render(f"mail/{template}.txt", links=self.links, **values).strip() + "\n"

    def _message(
        self, template: str, name: str, to: str, now: datetime, **values: object
    ) -> EmailMessage:
        message = EmailMessage(_POLICY)
        subject = " ".join(render(f"mail/{template}.subject.txt", **values).split())
        # Otherwise `email` would decode a title that looks like an RFC 2047 encoded word.
        message["Subject"] = subject.replace("=?", "=\u200b?")
        message["From"] = self.sender
        message["To"] = on_the_wire(to)
        message["Date"] = format_datetime(now)
        message["Message-ID"] = f"<{name}@{self.sender.domain}>"
        message["X-Citewire-ID"] = name  # Matches a bounce if a server replaces the Message-ID.
        message["Auto-Submitted"] = "auto-generated"
        message["MIME-Version"] = "1.0"
        message["Content-Type"] = f'multipart/alternative; boundary="{_BOUNDARY}"'
        for room in ROOMS:
            text = _quoted_printable(self._text(template, room=room, **values))
            html = _quoted_printable(self._html(template, room=room, **values))
            if len(text) + len(html) <= _MOST_BYTES:
                break
        message.set_payload([_part("plain", text), _part("html", html)])
        return message


def _quoted_printable(text: str) -> str:
    """Encode as `set_content` would, which is far slower."""
    return binascii.b2a_qp(text.replace("\n", "\r\n").encode()).decode()


def _part(subtype: str, encoded: str) -> MIMEPart:
    part = MIMEPart(_POLICY)
    part["Content-Type"] = f'text/{subtype}; charset="utf-8"'
    part["Content-Transfer-Encoding"] = "quoted-printable"
    part.set_payload(encoded)
    return part


def _name(kind: str, *parts: str) -> str:
    return f"{kind}-{hashlib.sha256(' '.join(parts).encode()).hexdigest()[:24]}"
