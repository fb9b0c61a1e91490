"""Turns the bytes of a file into text and lines. All of Citewire's readers use this module."""

import codecs
import io
import math
from collections.abc import Iterable, Iterator
from itertools import chain

from citewire.model.errors import InputError

MAX_LINE_LENGTH = 8_000_000
WINDOWS_1252 = "cp1252"

_UNICODE = ("ascii", "utf_8", "utf_16", "utf_32")
_UNMARKED_UTF_16 = ("utf_16_le", "utf_16_be")
_MARKUP_OR_COMMENT = (b"<", b"%")
"""Elsewhere, words such as "coding: Greek" are part of a title."""


def decode(data: bytes, code_page: str = WINDOWS_1252) -> str:
    """Return the text without byte-order marks, and with every line ended by `\\n`.

    `code_page` is for a text that is not Unicode and declares no encoding.
    """
    return "".join(decode_stream([data], code_page))


def decode_stream(chunks: Iterable[bytes], code_page: str = WINDOWS_1252) -> Iterator[str]:
    """Decode the chunks of `read_chunks`. The first that is not ASCII decides the encoding."""
    encoding, start = "ascii", b""
    newlines = io.IncrementalNewlineDecoder(None, translate=True)
    decoder = codecs.getincrementaldecoder(encoding)("replace")
    for chunk in chunks:
        if encoding == "ascii" and not (start and chunk.isascii()):
            encoding = encoding_of(start + chunk, code_page)
            decoder = codecs.getincrementaldecoder(encoding)("replace")
            start = start or chunk[:512]  # It may declare the encoding.
        yield newlines.decode(decoder.decode(chunk)).replace("\ufeff", "")
    yield newlines.decode(decoder.decode(b"", final=True), final=True)


def encoding_of(chunk: bytes, code_page: str = WINDOWS_1252) -> str:
    """Return Python's name for the encoding of bytes that end with a whole character."""
    # It is slow to load, and every command imports this module to read its settings.
    from charset_normalizer import from_bytes
    from charset_normalizer.utils import any_specified_encoding

    # Left to choose among all encodings, or by how a text looks, the library garbles short texts.
    can_declare = chunk.lstrip().startswith(_MARKUP_OR_COMMENT)
    declared = any_specified_encoding(chunk, search_zone=512) if can_declare else None
    code_page = code_page if declared in (None, "latin_1", *_UNICODE) else str(declared)
    has_zeros = b"\0" in chunk
    fitting = from_bytes(
        chunk,
        cp_isolation=[*_UNICODE, code_page, *(_UNMARKED_UTF_16 if has_zeros else ())],
        threshold=math.inf,
        preemptive_behaviour=False,  # A file keeps its declaration when it is saved as UTF-8.
    )
    certain = (m for m in fitting if m.bom or (m.encoding == "utf_8" and not has_zeros))
    found = next(certain, fitting.best())
    return found.encoding if found else "utf_8"


def numbered_lines(pieces: Iterable[str]) -> Iterator[tuple[int, str]]:
    """Yield each line that is not blank, with its line number."""
    number, unfinished = 0, ""
    for piece in chain(pieces, ["\n"]):
        *lines, unfinished = (unfinished + piece).split("\n")
        for line in lines:
            number += 1
            if line.strip():
                yield number, line
        if len(unfinished) > MAX_LINE_LENGTH:
            raise InputError(
                f"Line {number + 1} is longer than the limit of {MAX_LINE_LENGTH:,} characters. "
                "Put each record on a line of its own."
            )
