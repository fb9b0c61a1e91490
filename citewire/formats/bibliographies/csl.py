"""CSL JSON, as Zotero, Better BibTeX, Pandoc and doi.org write it."""

import json
import re
from collections.abc import Iterator
from typing import Any

from citewire.formats.bad_entry import BadEntry
from citewire.formats.bibliographies.entry import Entry, with_subtitle
from citewire.formats.text import strip_markup
from citewire.model import name_parts
from citewire.model.bylines import Verbatim
from citewire.model.errors import InputError
from citewire.model.paper import Paper

_KINDS = {
    **dict.fromkeys(["article-journal", "article-magazine", "journal-article"], "journal"),
    **dict.fromkeys(["paper-conference", "proceedings-article"], "conference"),
    **{kind: kind for kind in ("book", "chapter", "thesis", "report", "dataset")},
}
_START = re.compile(r'^[^\S\n]*(?:(?:\{\s*"items"\s*:\s*)?\[\s*)?(?=\{\s*")', re.MULTILINE)
_OWN_KEY = re.compile(r'"(?:issued|container-title|family)"\s*:|"type"\s*:\s*"(?:article|paper)-')
_NAME_PARTS = ("given", "dropping-particle", "non-dropping-particle", "family", "suffix")
_MOST_BROKEN = 100  # Each error makes the decoder count all the lines above it.
_DECODER = json.JSONDecoder(strict=False)


def recognises(head: str) -> bool:
    """A corpus may carry these keys beside its own, and so may a service's reply."""
    return bool(_START.search(head) and _OWN_KEY.search(head)) and not re.search(
        r'"(?:authors|message)"\s*:', head
    )


def read(text: str) -> Iterator[Paper | BadEntry]:
    """Yield a paper or a problem for each item. Each is decoded alone, so damage loses only one."""
    first = _START.search(text)
    start, line, counted, broken = first.end() if first else -1, 1, 0, 0
    while start >= 0:
        line, counted = line + text.count("\n", counted, start), start
        try:
            item, end = _DECODER.raw_decode(text, start)
        except (ValueError, RecursionError):
            if (broken := broken + 1) > _MOST_BROKEN:
                raise InputError(
                    f"Over {_MOST_BROKEN} items are broken. Export it again."
                ) from None
            yield BadEntry(line, "This item is not valid JSON. Correct it, or export it again.")
            # The next item is indented as this one is.
            indent = text[text.rfind("\n", 0, start) + 1 : start].replace("[", " ")
            following = -1 if indent.strip() else text.find(f"\n{indent}{{", start)
            start = text.find("{", following) if following >= 0 else -1
        else:
            yield _entry(line, item).record()
            start = text.find("{", end)


def _entry(line: int, item: dict[str, Any]) -> Entry:
    def every(*keys: str) -> list[str]:
        return [text for key in keys if (text := _text(item.get(key)))]

    authors = item.get("author")
    return Entry(
        line=line,
        kind=_KINDS.get(_text(item.get("type")), "other"),
        title=with_subtitle(_text(item.get("title")), _text(item.get("subtitle"))),
        abstract=_text(item.get("abstract")),
        authors=list(map(_name, authors if isinstance(authors, list) else [authors])),
        venue=next(iter(every("container-title", "event-title", "event")), ""),
        dates=[_date(item.get("issued"))],
        links=[
            *every("DOI", "doi", "URL", "url", "number", "volume"),
            *(f"PMID: {number}" for number in every("PMID")),
        ],
        notes=every("note"),
    )


def _text(value: object) -> str:
    """Crossref wraps titles in lists."""
    value = value[0] if isinstance(value, list) and value else value
    return strip_markup(str(value)) if isinstance(value, str | int) else ""


def _name(author: object) -> str:
    if not isinstance(author, dict):
        return _text(author)
    given, *family, suffix = (_text(author.get(part)) for part in _NAME_PARTS)
    name = name_parts.joined(given, " ".join(filter(None, family)), suffix)
    if given:
        return Verbatim(name)
    # Tools put a name that they could not split, or a whole list, into one field.
    name = name or _text(author.get("literal") or author.get("name"))
    return Verbatim(name) if name_parts.is_group(name) or "," not in name else name


def _date(issued: object) -> str:
    match issued:
        case {"date-parts": [[*parts], *_]}:
            return "-".join(map(_text, parts))
        case {"raw": text} | {"literal": text}:
            return _text(text)
    return _text(issued)
