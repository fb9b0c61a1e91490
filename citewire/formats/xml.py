"""Parses untrusted XML within limits. No DTD or external entity is ever fetched."""

import re
from collections.abc import Iterable, Iterator
from html.entities import name2codepoint
from itertools import chain
from typing import Any, TypeAlias

from lxml import etree

from citewire.formats.bad_entry import BadEntry
from citewire.formats.encoding import decode
from citewire.model.errors import InputError

Element: TypeAlias = etree._Element

MAX_DOCUMENT_SIZE = 50_000_000
MAX_RECORD_SIZE = 5_000_000
MAX_DEPTH = 256
"""Enforced by libxml2."""

# What may come before the root element: a title, the declaration, comments and the document type.
_PROLOG = re.compile(
    r"(?P<prolog>(?:[^<]+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>\[]*+(?:\[.*?\]\s*)?>)*+)"
    r"<(?P<root>[^\W\d][\w:.-]*)",
    re.DOTALL | re.IGNORECASE,
)
# Replaces the document's own DOCTYPE. HTML's names cover dblp.dtd and what feeds use undeclared.
_OWN_TYPE = "<!DOCTYPE root [{}]>".format(
    "".join(
        f'<!ENTITY {name} "&#{code};">' for name, code in name2codepoint.items() if code > ord("~")
    )
)
_FORBIDDEN_CHARACTERS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_TOO_DEEP = "Excessive depth"
_OPTIONS: dict[str, Any] = {
    "encoding": "utf-8",
    "resolve_entities": "internal",
    "no_network": True,
    "remove_comments": True,
    "remove_pis": True,
}


def root_name(text: str) -> str | None:
    """Return the first element's name without its prefix. The start of a document is enough."""
    start = _PROLOG.match(text)
    return start["root"].rpartition(":")[2] if start else None


def parse_xml(data: bytes) -> Element:
    """Parse a whole document in any encoding, and return its root."""
    if len(data) > MAX_DOCUMENT_SIZE:
        raise InputError(
            f"This XML is larger than the limit of {MAX_DOCUMENT_SIZE // 10**6} MB. Split it up."
        )
    try:
        return _parse(_with_own_type(decode(data)))
    except etree.XMLSyntaxError as error:
        raise InputError(_fault(error, f"The XML at line {error.lineno}")) from None


def stream_xml(pieces: Iterable[str]) -> Iterator[Element]:
    """Yield the root's children in constant memory. The first piece must hold the root's tag."""
    pieces = iter(pieces)
    head = _with_own_type(next(pieces, ""))
    parser = etree.XMLPullParser(["start"], tag=f"{{*}}{root_name(head)}", **_OPTIONS)
    root, pending = None, 0
    try:
        for piece in chain([head], pieces):
            parser.feed(_encode(piece))
            for _, element in parser.read_events():
                root = element if root is None else root
            pending += len(piece)
            if root is not None and len(root) > 1:
                yield from root[:-1]  # The parser may still be inside the last one.
                del root[:-1]
                pending = 0
            elif pending > MAX_RECORD_SIZE:
                raise InputError(
                    f"A record is larger than the limit of {MAX_RECORD_SIZE // 10**6} MB. "
                    "The file is probably damaged; download it again."
                )
        yield from parser.close()
    except etree.XMLSyntaxError as error:
        yield from () if root is None else root[:-1]
        raise InputError(_fault(error, f"The XML at line {error.lineno}")) from None


def split_xml(text: str, tag: str) -> Iterator[tuple[int, Element | BadEntry]]:
    """Yield each `tag` element with its line. Each is parsed alone, so damage loses only one."""
    above, *records = re.split(rf"(?=<{tag}[\s>])", _with_own_type(text))
    line = 1 + above.count("\n")
    for record in records:
        try:
            yield line, _parse(_OWN_TYPE + "".join(record.partition(f"</{tag}>")[:2]))
        except etree.XMLSyntaxError as error:
            yield line, BadEntry(line, _fault(error, "This record"))
        line += record.count("\n")


def check_nesting(text: str) -> None:
    """Raise `InputError` if a document nests too deeply. Use it before a parser with no limit."""
    try:
        _parse(_with_own_type(text))
    except etree.XMLSyntaxError as error:
        if _TOO_DEEP in error.msg:
            raise InputError(_fault(error, "This XML")) from None


def text_of(element: Element | None) -> str:
    """Return all the text in an element and its descendants, with single spaces."""
    if element is None:
        return ""
    # Most elements have no children, and itertext() is slow to start.
    text = "".join(element.itertext()) if len(element) else element.text or ""
    return " ".join(text.split())


def _with_own_type(text: str) -> str:
    """Replace the document's prolog with ours, keeping every line's number."""
    start = _PROLOG.match(text)
    if not start:
        raise InputError("This is not XML: it holds no element. Save or export it again.")
    if start["root"].lower() == "html":
        raise InputError("This is a web page, where XML was expected. Use the XML file itself.")
    if "<!ENTITY" in start["prolog"]:
        raise InputError(
            "This XML declares entities of its own, which are refused: they can read files "
            "or expand without end. Export it again without <!ENTITY> declarations."
        )
    return _OWN_TYPE + "\n" * start["prolog"].count("\n") + text[start.end("prolog") :]


def _parse(text: str) -> Element:
    root: Element = etree.fromstring(_encode(text), etree.XMLParser(**_OPTIONS))
    return root


def _encode(text: str) -> bytes:
    return _FORBIDDEN_CHARACTERS.sub(" ", text).encode()


def _fault(error: etree.XMLSyntaxError, subject: str) -> str:
    if _TOO_DEEP in error.msg:
        return f"{subject} nests deeper than the limit of {MAX_DEPTH} levels. Export it again."
    cause = re.sub(r",? line \d+(?:, column \d+)?", "", error.msg).strip()
    return f"{subject} is cut short or damaged ({cause}). Save or export it again."
