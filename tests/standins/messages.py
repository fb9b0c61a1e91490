"""Requests and responses, as the stand-ins see them."""

import hashlib
import json
from dataclasses import dataclass, field
from email.message import Message
from xml.sax.saxutils import escape, quoteattr


@dataclass
class Request:
    path: str
    query: dict[str, str]
    headers: Message
    body: bytes


@dataclass
class Response:
    body: str
    content_type: str = "application/xml"
    status: int = 200
    headers: dict[str, str] = field(default_factory=dict)


NOT_FOUND = Response("<!doctype html><html><title>404 Not Found</title></html>", "text/html", 404)


def as_json(value, status=200):
    return Response(json.dumps(value), "application/json", status)


def conditional(request, body):
    etag = f'"{hashlib.sha256(body.encode()).hexdigest()[:16]}"'
    if request.headers["If-None-Match"] == etag:
        return Response("", status=304, headers={"ETag": etag})
    return Response(body, headers={"ETag": etag})


def tag(name, text, /, **attributes):
    """An XML element that holds text, or nothing if there is no text."""
    listed = "".join(f" {key}={quoteattr(value)}" for key, value in attributes.items() if value)
    return f"<{name}{listed}>{escape(str(text))}</{name}>" if text else ""
