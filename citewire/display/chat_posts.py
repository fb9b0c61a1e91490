"""Writes a digest as the body of a webhook request, in the format of each chat service.

Titles and names are untrusted. They go into fields that take plain text where a service has
those, and are escaped elsewhere. Posts hold no signed links, since a whole channel reads them.
"""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from html import escape
from typing import Any
from urllib.parse import quote

from citewire.display.paper_text import address_of
from citewire.display.readable import byline, gist_of, readable, shorten
from citewire.model.chat import Service
from citewire.model.digest import Digest, Item

_MARKUP = re.compile(r"[\\`*_~|\[\]()<>#$&:!+.-]")
_DISCORD_DESCRIPTION = 4096
_MATTERMOST_CHARACTERS = 16_383
_SLACK_BYTES = 12_000
"""Slack is reported to refuse blocks of about 13,200 characters in all."""
_TEAMS_BYTES = 26_000
"""Teams takes about 28 KB."""


@dataclass(frozen=True, slots=True)
class _Entry:
    title: str
    url: str | None = None
    authors: str = ""
    gist: str = ""
    why: str = ""

    @property
    def details(self) -> str:
        return "\n".join(filter(None, [self.authors, self.gist, self.why]))


def body_of(service: Service, heading: str, digest: Digest) -> dict[str, Any]:
    """Returns the one post that carries the digest, ready for JSON."""
    if service is Service.JSON:
        papers = list(map(_as_json, digest.items))
        return {"title": heading, "period": digest.period, "papers": papers}
    versions = _versions(list(map(_entry, digest.items)))
    return next(filter(None, (_WRITERS[service](heading, entries) for entries in versions)))


def _as_json(item: Item) -> dict[str, Any]:
    return {
        "id": item.paper.id,
        "title": item.paper.title,
        "authors": [author.name for author in item.paper.authors],
        "date": item.paper.date,
        "url": address_of(item.paper),
        "gist": gist_of(item.paper),
        "why": item.why,
    }


def _entry(item: Item) -> _Entry:
    url = address_of(item.paper)
    return _Entry(
        shorten(readable(item.paper.title), 200),
        url and quote(url, safe=":/?&=%#+,;"),  # A bracket would end a link in Markdown.
        shorten(byline(item.paper.authors, 3), 100),
        readable(gist_of(item.paper)),
        shorten(readable(item.why), 250),
    )


def _versions(entries: Sequence[_Entry]) -> Iterator[list[_Entry]]:
    """Yields ever shorter lists: they lose their details first, and then their last papers."""
    yield list(entries)
    short = [replace(entry, authors="", why=shorten(entry.why, 80)) for entry in entries]
    for kept in reversed(range(len(entries) + 1)):
        yield [*short[:kept], *(replace(entry, gist="") for entry in short[kept:])]
    brief = [_Entry(entry.title, entry.url) for entry in entries]
    yield brief
    for cut in range(1, len(brief) + 1):
        yield [*brief[:-cut], _Entry(f"{cut} more did not fit.")]


def _slack(heading: str, entries: Sequence[_Entry]) -> dict[str, Any] | None:
    def block(entry: _Entry) -> dict[str, Any]:
        kind = {"type": "link", "url": entry.url} if entry.url else {"type": "text"}
        title = {**kind, "text": entry.title, "style": {"bold": True}}
        parts = (
            [title, {"type": "text", "text": f"\n{entry.details}"}] if entry.details else [title]
        )
        return {"type": "rich_text", "elements": [{"type": "rich_text_section", "elements": parts}]}

    header = {"type": "header", "text": {"type": "plain_text", "text": heading}}
    body = {
        "text": escape(heading, quote=False),
        "blocks": [header, *map(block, entries)],
        "unfurl_links": False,
    }
    return body if len(json.dumps(body)) <= _SLACK_BYTES else None


def _mattermost(heading: str, entries: Sequence[_Entry]) -> dict[str, Any] | None:
    def paragraph(entry: _Entry) -> str:
        title = f"[{_escaped(entry.title)}]({entry.url})" if entry.url else _escaped(entry.title)
        return f"**{title}**\n{_escaped(entry.details)}".rstrip()

    text = "\n\n".join([f"#### {_escaped(heading)}", *map(paragraph, entries)])
    return {"text": text} if len(text) <= _MATTERMOST_CHARACTERS else None


def _discord(heading: str, entries: Sequence[_Entry]) -> dict[str, Any] | None:
    def paragraph(entry: _Entry) -> str:
        link = entry.url and f"<{entry.url}>"
        return "\n".join(
            filter(None, [f"**{_escaped(entry.title)}**", _escaped(entry.details), link])
        )

    text = "\n\n".join(map(paragraph, entries))
    body = {
        "content": _escaped(heading),
        "embeds": [{"description": text}],
        "allowed_mentions": {"parse": []},
    }
    return body if len(text.encode("utf-16-le")) <= 2 * _DISCORD_DESCRIPTION else None


def _teams(heading: str, entries: Sequence[_Entry]) -> dict[str, Any] | None:
    def line(text: str, url: str | None = None, **style: str) -> dict[str, Any]:
        link = {"selectAction": {"type": "Action.OpenUrl", "url": url}} if url else {}
        run = {"type": "TextRun", "text": text, **style, **link}
        return {"type": "RichTextBlock", "inlines": [run]}

    lines = [line(heading, weight="Bolder", size="Large")]
    for entry in entries:
        lines.append(line(entry.title, entry.url, weight="Bolder"))
        lines += [line(entry.details)] if entry.details else []
    card = {"type": "AdaptiveCard", "version": "1.2", "body": lines}
    attachment = {"contentType": "application/vnd.microsoft.card.adaptive", "content": card}
    body = {"type": "message", "attachments": [attachment]}
    return body if len(json.dumps(body)) <= _TEAMS_BYTES else None


def _escaped(text: str) -> str:
    """Escapes Markdown. A backslash does not stop a mention, but a zero-width space does."""
    return _MARKUP.sub(r"\\\g<0>", re.sub("[@<]", "\\g<0>\u200b", text))


_WRITERS: dict[Service, Callable[[str, Sequence[_Entry]], dict[str, Any] | None]] = {
    Service.SLACK: _slack,
    Service.MATTERMOST: _mattermost,
    Service.DISCORD: _discord,
    Service.TEAMS: _teams,
}
"""Each returns None if the post would pass its service's size limit."""
