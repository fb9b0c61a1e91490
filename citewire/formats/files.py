"""Reads any supported file. The format is detected from its content, never from its name."""

import io
import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import chain, islice
from pathlib import Path
from typing import BinaryIO

from citewire.formats import archives, arxiv, corpus, dblp_search, dblp_xml, feeds, unsupported
from citewire.formats.bad_entry import BadEntry
from citewire.formats.bibliographies import (
    bbl,
    bibtex,
    csl,
    endnote,
    id_list,
    pdfs,
    pubmed_text,
    refer,
    ris,
    shared_dois,
    table,
    web_of_science,
    workbook,
)
from citewire.formats.bibliographies.decisions import Decision, Screened
from citewire.formats.encoding import WINDOWS_1252, decode_stream, encoding_of
from citewire.formats.limits import ANY_FILE, Limits, Meter, excess, metered, size_of, text_meter
from citewire.formats.streams import read_chunks
from citewire.formats.xml import check_nesting, root_name
from citewire.model.errors import InputError
from citewire.model.paper import Paper
from citewire.model.people import Person

__all__ = ["MAX_SIZE", "PASTED_LIST", "BadEntry", "Contents", "format_of", "open_file", "read_path"]

MAX_SIZE = 50_000_000
"""The most characters in a file. Corpora and the DBLP dump are streamed, and have no limit."""

PASTED_LIST = "identifier list"

_CHUNKS_TO_EXPOSE_A_BOMB = 128
_WORKBOOK = "Excel workbook"
_MARKUP = re.compile(r"^[^\S\n]*<(?:[?!]|[a-zA-Z][\w:.-]*(?:\s|/?>))", re.MULTILINE)
_DBLP_KEY = r"\skey\s*="
_FEED_ITEM = r"<(?:item|entry)\b"
_Records = Iterable[Paper | Person | BadEntry]


@dataclass(frozen=True, slots=True)
class Contents:
    format: str
    """The name to show, such as "BibTeX". It includes the encoding if that was guessed."""
    records: Iterator[Paper | Person | BadEntry]
    """Read lazily, so damage later in the file can still raise `InputError`."""
    owner: Person | None = None
    """The person described, if the file is a DBLP person's page."""
    namesakes: tuple[Person, ...] = ()
    is_dump: bool = False
    """True for DBLP's dump, where authors' pids come from the person records in the same file."""
    decisions: dict[str, Decision] = field(default_factory=dict)
    """What a screening decided, by paper id. It is filled while `records` is read."""


@dataclass(frozen=True, slots=True)
class _Format:
    name: str
    recognises: Callable[[str], bool]
    """Called with the first few hundred kilobytes of the file."""
    read: Callable[[Iterator[str]], _Records | dblp_xml.PersonPage]
    remark: Callable[[str], str] = lambda head: ""
    may_be_empty: bool = False
    """A day without new papers is no fault."""
    entry: str = ""
    """A pattern that each entry has once, by which an upload is measured before it is parsed."""


def open_file(
    stream: BinaryIO, name: str, limits: Limits = ANY_FILE, *, bare_pmids: bool = False
) -> Contents:
    """Detect the format of a seekable stream, plain or gzipped. `name` is used in messages.

    A caller that looks papers up can set `bare_pmids`, to take a list of numbers for PubMed ids.
    """
    formats = (*_FORMATS, _PUBMED_IDS) if bare_pmids else _FORMATS
    decided: dict[str, Decision] = {}
    size = stream.seek(0, io.SEEK_END)

    def checked(records: _Records, expected: str | None) -> Iterator[Paper | Person | BadEntry]:
        return _named(_limited(_papers(records, decided), limits, size), name, expected)

    with _naming(name):
        chunks = read_chunks(stream)
        start = next(chunks, b"")
        if start.startswith(b"PK\x03\x04") and workbook.recognises(stream):
            return Contents(
                _WORKBOOK,
                checked(shared_dois.kept_apart(workbook.read(stream, limits)), _WORKBOOK),
                decisions=decided,
            )
        if pdfs.recognises(stream):
            label = "PDFs" if archives.recognises(start) else "PDF"
            return Contents(label, checked(pdfs.read(stream, limits), label))
        if refusal := unsupported.by_signature(start):
            raise InputError(refusal)
        pieces = decode_stream(chain([start], chunks))
        head = next(pieces)
        found = next((candidate for candidate in formats if candidate.recognises(head)), None)
        if found is None:
            deque(islice(chunks, _CHUNKS_TO_EXPOSE_A_BOMB), maxlen=0)
            raise InputError(unsupported.describe(head))
        read = found.read(metered(chain([head], pieces), limits, found.entry))
    encoding = "read as Windows-1252" if encoding_of(start) == WINDOWS_1252 else ""
    label = ", ".join(filter(None, (found.name, found.remark(head), encoding)))
    if isinstance(read, dblp_xml.PersonPage):
        return Contents(label, checked(read.papers, None), read.person, read.namesakes)
    expected = None if found.may_be_empty else found.name
    records = checked(read, expected)
    return Contents(label, records, is_dump=found.read is dblp_xml.read_dump, decisions=decided)


def format_of(head: str) -> str | None:
    """Return the name of the format that a text with this start is in, if Citewire reads it."""
    return next((candidate.name for candidate in _FORMATS if candidate.recognises(head)), None)


@contextmanager
def read_path(*paths: Path) -> Iterator[Contents]:
    """Read one file, or several PDFs."""
    with pdfs.open_as_one(paths) as (stream, name):
        yield open_file(stream, name)


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _papers(records: _Records, decided: dict[str, Decision]) -> Iterator[Paper | Person | BadEntry]:
    """Move each decision into `decided`. A kept paper stays kept if its duplicate was rejected."""
    for record in records:
        if isinstance(record, Screened):
            earlier = decided.get(record.id, Decision.UNDECIDED)
            if earlier is Decision.UNDECIDED or record.decision is Decision.RELEVANT:
                decided[record.id] = record.decision
            record = record.paper()
        yield record


def _named(
    records: _Records, name: str, format_name: str | None
) -> Iterator[Paper | Person | BadEntry]:
    """Add the file's name to each problem, and raise `InputError` if no record is readable.

    With a `format_name`, a file that has no records at all is an error too.
    """
    last_problem, readable = None, False
    with _naming(name):
        for record in records:
            if isinstance(record, BadEntry):
                record = replace(record, file=name)
                last_problem = record
            else:
                readable = True
            yield record
    if last_problem and not readable:
        raise InputError(f"No record could be read. {last_problem}")
    if format_name and not readable:
        raise InputError(
            f"{name}: This file ({format_name}) has no papers in it. "
            "Select some papers and export them again."
        )


def _limited(
    records: _Records, limits: Limits, file_size: int
) -> Iterator[Paper | Person | BadEntry]:
    """Report each record that is too long, and raise `InputError` if they are too much in all."""
    entries, authors = Meter(limits.entries, "entries"), Meter(limits.authors, "authors")
    broken = Meter(limits.entries, "entries that cannot be read")
    characters = text_meter(limits, file_size)
    for record in records:
        if isinstance(record, BadEntry):
            broken.add(1)
            yield record
            continue
        entries.add(1)
        characters.add(size_of(record))
        authors.add(len(record.authors) if isinstance(record, Paper) else 0)
        yield BadEntry(None, message) if (message := excess(record)) else record


def _text(recognises: Callable[[str], bool]) -> Callable[[str], bool]:
    """Apply a test only above the first line of markup: a web page or feed may quote BibTeX."""
    return lambda head: recognises(_MARKUP.split(head, maxsplit=1)[0])


def _xml(*roots: str) -> Callable[[str], bool]:
    return lambda head: root_name(head) in roots


def _is_arxiv_feed(head: str) -> bool:
    channel = re.split(r"<(?:item|entry)\b", head, maxsplit=1)[0]
    own_address = r"<(?:id|link)\b[^<]{0,99}//(?:rss\.|export\.|www\.)?arxiv\.org/"
    return root_name(head) in ("rss", "feed") and bool(re.search(own_address, channel))


def _whole(pieces: Iterator[str]) -> str:
    kept, size = [], 0
    for piece in pieces:
        kept.append(piece)
        size += len(piece)
        if size > MAX_SIZE:
            raise InputError(
                f"This file is larger than the limit of {MAX_SIZE // 10**6} MB. Split it up."
            )
    return "".join(kept)


def _bibliography(
    read: Callable[[str], Iterable[Paper | BadEntry]],
) -> Callable[[Iterator[str]], _Records]:
    return lambda pieces: shared_dois.kept_apart(read(_whole(pieces)))


def _utf8(pieces: Iterator[str]) -> bytes:
    return _whole(pieces).encode()


def _feed(pieces: Iterator[str]) -> bytes:
    text = _whole(pieces)
    check_nesting(text)
    return text.encode()


_PUBMED_IDS = _Format("PubMed ids", pubmed_text.recognises_ids, _bibliography(pubmed_text.read_ids))
# The first that recognises a file reads it.
_FORMATS = (
    _Format("CSL JSON", _text(csl.recognises), _bibliography(csl.read), entry='"title"'),
    _Format("corpus", _text(corpus.recognises), corpus.read),
    _Format("RIS", _text(ris.recognises), _bibliography(ris.read)),
    _Format("EndNote tagged text", _text(refer.recognises), _bibliography(refer.read)),
    _Format(
        "Web of Science text",
        _text(web_of_science.recognises),
        _bibliography(web_of_science.read),
    ),
    _Format(
        "BibTeX",
        _text(bibtex.recognises),
        _bibliography(bibtex.read),
        entry=r"@\s*\w+\s*[{(]",
    ),
    _Format(
        "LaTeX bibliography",
        _text(bbl.recognises),
        _bibliography(bbl.read),
        entry=r"\\bibitem\b|\\entry\b",
    ),
    _Format(
        "EndNote XML",
        _xml("xml", "records"),
        _bibliography(endnote.read),
        entry=r"<record\b",
    ),
    _Format(
        "DBLP person XML",
        _xml("dblpperson"),
        lambda text: dblp_xml.read_person(_utf8(text)),
        entry=_DBLP_KEY,
    ),
    _Format("DBLP dump", _xml("dblp"), dblp_xml.read_dump, entry=_DBLP_KEY),
    _Format(
        "DBLP search XML",
        _xml("result"),
        lambda text: dblp_search.read_xml(_utf8(text)),
        entry=r"<hit\b",
    ),
    _Format(
        "DBLP search JSON",
        _text(dblp_search.recognises_json),
        lambda text: dblp_search.read_json(_whole(text)),
        entry='"info"',
    ),
    _Format(
        "arXiv OAI-PMH",
        _xml("OAI-PMH"),
        lambda text: arxiv.read_records(_utf8(text)),
        entry=r"<record\b",
        may_be_empty=True,
    ),
    _Format(
        "arXiv feed",
        _is_arxiv_feed,
        lambda text: arxiv.read_items(_feed(text)),
        entry=_FEED_ITEM,
        may_be_empty=True,
    ),
    _Format(
        "feed",
        feeds.recognises,
        lambda text: feeds.read(_feed(text)),
        entry=_FEED_ITEM,
        may_be_empty=True,
    ),
    _Format(
        "PubMed abstracts",
        _text(pubmed_text.recognises_abstracts),
        _bibliography(pubmed_text.read_abstracts),
    ),
    _Format(
        "PubMed summaries",
        _text(pubmed_text.recognises_summaries),
        _bibliography(pubmed_text.read_summaries),
    ),
    _Format("table", _text(table.recognises), _bibliography(table.read), table.remark),
    _Format(PASTED_LIST, _text(id_list.recognises), _bibliography(id_list.read)),
)
