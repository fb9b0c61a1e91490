"""Tells a draft from a list of papers, where either may be given."""

import re
from collections.abc import Sequence
from typing import BinaryIO

from citewire.formats import archives
from citewire.formats.bibliographies.pdfs import is_pdf
from citewire.formats.encoding import decode_stream
from citewire.formats.files import PASTED_LIST, format_of
from citewire.formats.streams import read_chunks
from citewire.model.errors import InputError

_TEX = re.compile(r"^[^%\n]*?\\(?:documentclass|documentstyle|begin\{abstract\}|section\b)", re.M)
_HEADING = re.compile(r"^[#*\d. ]{0,9}(?:abstract|introduction)\b[*: ]{0,4}\r?$", re.I | re.M)
_AUTHORS_VOICE = re.compile(
    r"(?:^|[.,:]\s|Here\s)(?:[Ww]e|(?:In\s)?[Tt]his\s(?:paper|work|study|article|thesis),?)"
    r"\s[a-z][^.]{30,500}\.(?:\s|$)"
)
_SENTENCE_BREAK = re.compile(r"[a-z)]{2}\. [A-Z]\w* [a-z]+ [a-z]+")
_LINE_WITH_YEAR = re.compile(r"^.*\b(?:19|20)\d\d\b.*$", re.MULTILINE)


def are_draft(streams: Sequence[BinaryIO]) -> bool:
    """Return whether these files hold a draft. One PDF is a draft, and several are papers."""
    pdfs = [stream for stream in streams if is_pdf(_start(stream))]
    return len(pdfs) == 1 or any(map(_is_draft, streams))


def _is_draft(stream: BinaryIO) -> bool:
    start = _start(stream)
    if archives.recognises(start):
        return any(
            name.lower().endswith((".tex", "word/document.xml")) for name in archives.paths(stream)
        )
    head = next(decode_stream([start]), "")
    if "\0" in head or is_pdf(start):
        return False
    if _TEX.search(head) and re.search(r"\\(?:title|cite|begin\{(?:document|abstract))", head):
        return True
    if (listed_as := format_of(head)) not in (None, PASTED_LIST):
        return False
    prose = _LINE_WITH_YEAR.sub("", head) if listed_as else head
    if _HEADING.search(head) or _AUTHORS_VOICE.search(prose):
        return True
    return len(_SENTENCE_BREAK.findall(prose)) > 1 and not head.lstrip().startswith(("<", "{"))


def _start(stream: BinaryIO) -> bytes:
    """Return the first chunk. A damaged file has none, and its reader then says what is wrong."""
    try:
        return next(read_chunks(stream), b"")
    except InputError:
        return b""
