"""Citewire's own format: one paper a line, as a JSON object. See docs/formats.md."""

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from citewire.formats.bad_entry import BadEntry
from citewire.formats.encoding import decode_stream, numbered_lines
from citewire.formats.streams import open_path, read_chunks
from citewire.model import identifiers
from citewire.model.errors import InputError
from citewire.model.paper import Paper, Votes, parse_date
from citewire.model.people import Author

_MAX_TITLE_LINES = 20
_MOST_VOTES = 10**9
_SURROGATE_ESCAPE = re.compile(r"\\u[dD][89a-fA-F]")
# JSON allows these bare, but they control a terminal or end a line for some readers.
_UNSAFE_IN_A_LINE = re.compile("[\x7f-\x9f\u2028\u2029\ufeff]")
_EXPECTED = 'A corpus has one JSON object a line, such as {"id": "p1", "title": "A title"}.'


def read_corpus(path: Path) -> tuple[list[Paper], list[str]]:
    """Return the papers in a plain or gzipped corpus, and a message for each broken line."""
    with open_path(path) as stream:
        try:
            records = list(read(decode_stream(read_chunks(stream))))
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
    papers = [record for record in records if isinstance(record, Paper)]
    problems = [str(replace(r, file=str(path))) for r in records if isinstance(r, BadEntry)]
    if not papers:
        cause = problems[0] if problems else f"{path}: This file is empty."
        raise InputError(f"{cause} {_EXPECTED}")
    return papers, problems


def recognises(head: str) -> bool:
    """Whether one of the first lines is a paper, or begins like a line that Citewire writes."""
    for line in re.findall(r"^[ \t]*(\{.*)", head, re.MULTILINE)[:_MAX_TITLE_LINES]:
        with suppress(InputError):
            if line.startswith('{"id":') or {"id", "title"} <= _fields(line).keys():
                return True
    return False


def read(pieces: Iterable[str]) -> Iterator[Paper | BadEntry]:
    """Yield a paper or a problem for each line."""
    begun, count = False, 0
    for count, (number, line) in enumerate(numbered_lines(pieces), 1):
        begun = begun or "{" in line or '"' in line
        if begun:
            try:
                yield _paper(_fields(line))
            except InputError as error:
                yield BadEntry(number, str(error))
        elif count > _MAX_TITLE_LINES:
            break
    if count and not begun:
        raise InputError(f"This is not a corpus. {_EXPECTED} `citewire convert` makes one.")


def corpus_line(paper: Paper) -> str:
    """Return the paper as a line of a corpus, without the line end."""
    pids = [author.pid for author in paper.authors]
    fields: dict[str, object] = {
        "id": paper.id,
        "title": paper.title,
        "abstract": paper.abstract,
        "authors": [author.name for author in paper.authors],
        "date": paper.date,
        "kind": paper.kind,
        "venue": paper.venue,
        "references": paper.references,
    }
    optional = {
        "categories": paper.categories,
        "aliases": paper.aliases,
        "pids": pids if any(pids) else None,
        "url": paper.web_url,
        "stream": paper.stream,
        "issns": paper.issns,
        "withdrawn": paper.withdrawn,
        "votes": paper.votes and asdict(paper.votes),
    }
    fields |= {key: value for key, value in optional.items() if value}
    line = json.dumps(fields, ensure_ascii=False)
    return _UNSAFE_IN_A_LINE.sub(lambda found: f"\\u{ord(found[0]):04x}", line)


def _fields(line: str) -> dict[str, Any]:
    try:
        fields = json.loads(line, strict=False)
        if _SURROGATE_ESCAPE.search(line):  # Half a pair can be neither stored nor printed.
            fields = json.loads(json.dumps(fields, ensure_ascii=False).encode(errors="replace"))
    except json.JSONDecodeError as error:
        raise InputError(f"This is not valid JSON; look at column {error.colno}.") from None
    except (RecursionError, ValueError):
        raise InputError("This line nests too deeply, or holds an enormous number.") from None
    if not isinstance(fields, dict):
        raise InputError("This is not a JSON object.")
    return fields


def _paper(fields: dict[str, Any]) -> Paper:
    identifier, date = _text(fields, "id"), _text(fields, "date")
    if not identifier.strip() or fields.get("title") is None:
        raise InputError('A paper needs an "id" and a "title".')
    return Paper(
        id=identifier,
        title=_text(fields, "title"),
        abstract=_text(fields, "abstract"),
        authors=_authors(fields),
        date=date and parse_date(date),
        kind=_text(fields, "kind").strip().lower() or "other",
        venue=_text(fields, "venue") or None,
        references=None if fields.get("references") is None else _texts(fields, "references"),
        categories=_texts(fields, "categories"),
        aliases=_texts(fields, "aliases"),
        url=_text(fields, "url") or None,
        stream=_text(fields, "stream") or None,
        issns=tuple(map(_issn, _texts(fields, "issns"))),
        withdrawn=fields.get("withdrawn") is True,
        votes=_votes(fields.get("votes")),
        fresh=True,
    )


def _issn(text: str) -> str:
    if issn := identifiers.issn(text):
        return issn
    raise InputError(f'{text[:20]!r} in "issns" is not an ISSN, such as "0028-0836".')


def _votes(given: object) -> Votes | None:
    match given:
        case None:
            return None
        case {"count": int(count), "date": str(date)} if 0 <= count <= _MOST_VOTES:
            return Votes(count, parse_date(date))
    raise InputError('"votes" must look like {"count": 12, "date": "2026-06-10"}.')


def _authors(fields: dict[str, Any]) -> tuple[Author, ...]:
    names = _texts(fields, "authors")
    pids = _texts(fields, "pids") or ("",) * len(names)
    if len(pids) != len(names):
        raise InputError('"pids" must have an item for each author, null where it is unknown.')
    return tuple(Author(name, pid or None) for name, pid in zip(names, pids, strict=True) if name)


def _text(fields: dict[str, Any], key: str) -> str:
    return _as_text(fields.get(key), key)


def _texts(fields: dict[str, Any], key: str) -> tuple[str, ...]:
    if not (values := fields.get(key)):
        return ()
    if not isinstance(values, list):
        raise InputError(f'"{key}" must be a list, such as ["one", "another"].')
    return tuple(_as_text(value, key) for value in values)


def _as_text(value: object, key: str) -> str:
    if isinstance(value, str):
        return value.replace("\0", "")
    if value is None:
        return ""
    if type(value) is int:  # Years and ids often lose their quotes on the way through a data frame.
        return str(value)
    raise InputError(f'"{key}" must hold text in double quotes.')
