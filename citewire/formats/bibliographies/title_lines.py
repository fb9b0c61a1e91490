"""Whole titles, one per line: by themselves, or among identifiers."""

import re
from collections.abc import Sequence
from itertools import takewhile
from pathlib import PurePath
from typing import BinaryIO

from citewire.formats.bad_entry import BadEntry
from citewire.formats.bibliographies.formatted_reference import leading_authors
from citewire.formats.bibliographies.mentions import mentioned
from citewire.formats.bibliographies.pasted_ids import identifier_in
from citewire.formats.encoding import decode_stream, numbered_lines
from citewire.formats.files import format_of
from citewire.formats.streams import read_chunks
from citewire.model.errors import InputError

FEWEST_WORDS = 4
_MARKUP = re.compile(r"\s*([@<{%\\]|\[(?![A-Za-z]))")
"""How an export begins. A title may begin with "[Re]"."""
_SAMPLE = 200
_LONGEST_FILE = 1 << 20


def lines_of(stream: BinaryIO, longest: int = _LONGEST_FILE) -> dict[int, str]:
    """Return the lines that are not blank by number, or nothing if the file is long or no text."""
    try:
        lines = dict(numbered_lines(decode_stream(_bounded(stream, longest))))
    except InputError:
        return {}
    return {} if "\0" in next(iter(lines.values()), "") else lines


def are_titles(lines: Sequence[str], name: str) -> bool:
    """Return whether a file that gave no papers is a list of titles, and not a broken export."""
    if not lines or _MARKUP.match(lines[0]) or format_of("\n".join(lines[:_SAMPLE])):
        return False
    is_text = PurePath(name.lower().removesuffix(".gz")).suffix in ("", ".txt", ".text", ".md")
    is_text = is_text and not any("\0" in line for line in lines)
    return is_text and any(len(line.split()) >= FEWEST_WORDS for line in lines)


def among_ids(lines: dict[int, str], problems: Sequence[BadEntry]) -> dict[int, str]:
    """Return the titles in a list of identifiers, whose reader had these problems.

    That reader also passes over the lines before the first identifier, as a heading.
    """
    if not any(map(identifier_in, lines.values())):
        return {}
    above = takewhile(lambda n: not (identifier_in(lines[n]) or mentioned(lines[n])), lines)
    unread = {*(n for n in above if not leading_authors(lines[n])), *(p.line for p in problems)}
    return {n: line.strip() for n, line in lines.items() if n in unread and _is_title(line.strip())}


def _is_title(line: str) -> bool:
    is_remark = line.startswith(("#", "%", "//")) or line.endswith(":")
    return len(line.split()) >= FEWEST_WORDS and not is_remark


def _bounded(stream: BinaryIO, longest: int) -> list[bytes]:
    """Return the file's chunks, or raise an error if it is long."""
    chunks: list[bytes] = []
    for chunk in read_chunks(stream):
        chunks.append(chunk)
        if sum(map(len, chunks)) > longest:
            raise InputError("The file is too long for a list of titles.")
    return chunks
