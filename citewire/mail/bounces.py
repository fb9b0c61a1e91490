"""Parses delivery reports (RFC 3464), spam complaints (RFC 5965) and Exim's plain bounces."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from email import message_from_bytes
from email.message import Message

from citewire.mail.faults import Fault, classify_text
from citewire.model.text import one_line

_OUR_MESSAGE = re.compile(rb"(?:<|(?i:X-Citewire-ID:)\s+)([a-z]+-[0-9a-f]{24})(?:@|\s|$)")
_SERVER_ID = re.compile(rb"<([\w-]{32,100})@")
_COPY_FOLLOWS = re.compile(r"^-{3,}.*(copy of|original message)", re.MULTILINE | re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Report:
    fault: Fault | None
    """None for mail that reports no fault, such as a vacation reply."""
    detail: str
    messages: frozenset[str]
    """The names of the messages of ours that it quotes."""
    server_ids: frozenset[str] = frozenset()
    """The local parts of other quoted Message-IDs, which a server may have given to our mail."""
    is_delay: bool = False
    """The server is still trying, so nothing has failed yet."""


def read_report(raw: bytes) -> Report:
    try:
        message = message_from_bytes(raw)
        fault, detail, is_delay = _finding(message)
        quoted = b"\n".join([raw, *map(_body, message.walk())])
    except RecursionError:
        return Report(None, "", frozenset())
    names = frozenset(name.decode() for name in _OUR_MESSAGE.findall(quoted))
    server_ids = frozenset(name.decode() for name in _SERVER_ID.findall(quoted)) - names
    return Report(fault, one_line(detail)[:300], names, server_ids, is_delay)


def _finding(message: Message) -> tuple[Fault | None, str, bool]:
    """Return the fault, the server's words, and whether this is only a warning of a delay."""
    for part in _blocks(message):
        if kind := _field(part, "Feedback-Type"):
            complaint = kind in ("abuse", "fraud")
            return Fault.COMPLAINT if complaint else None, f"feedback of type {kind}", False
        if action := _field(part, "Action"):
            detail = f"{part.get('Status', '')} {part.get('Diagnostic-Code', '')}"
            if action.startswith("failed"):
                return classify_text(detail), detail, False
            is_delay = action.startswith("delayed")
            return Fault.PASSING if is_delay else None, detail, is_delay
    if "X-Failed-Recipients" in message:
        text = b"".join(map(_body, message.walk())).decode(errors="replace")
        explanation = _COPY_FOLLOWS.split(text)[0]
        return classify_text(explanation), explanation[-300:], False
    return None, "", False


def _blocks(message: Message) -> Iterator[Message]:
    """Return the message's parts. Each block of a report's fields is a part with headers."""
    if message.get_content_type() == "multipart/report" and not message.is_multipart():
        # Its parts do not use the boundary that it declares.
        return map(message_from_bytes, re.split(rb"(?:\r?\n){2,}", _body(message)))
    return message.walk()


def _field(part: Message, name: str) -> str:
    return str(part.get(name, "")).strip().lower()


def _body(part: Message) -> bytes:
    payload = part.get_payload(decode=True)
    return payload if isinstance(payload, bytes) else b""
