"""BibTeX and biblatex: what an entry's fields mean."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import pairwise

from citewire.formats.bad_entry import BadEntry
from citewire.formats.bibliographies.bibtex_syntax import BOUNDARY, Block, Scanner
from citewire.formats.bibliographies.entry import Entry, with_subtitle
from citewire.formats.bibliographies.id_list import outside_entries
from citewire.formats.text import from_tex, plain, plain_names, strip_markup
from citewire.model import identifiers, matching, name_parts
from citewire.model.bylines import Verbatim
from citewire.model.paper import PROCEEDINGS, Paper

_KINDS = {
    "article": "journal",
    **dict.fromkeys(["inproceedings", "conference"], "conference"),
    **dict.fromkeys(["proceedings", "mvproceedings", "collection"], PROCEEDINGS),
    **dict.fromkeys(["book", "mvbook"], "book"),
    **dict.fromkeys(["incollection", "inbook"], "chapter"),
    **dict.fromkeys(["phdthesis", "mastersthesis", "thesis"], "thesis"),
    **dict.fromkeys(["techreport", "report"], "report"),
}
_NO_WORKS = {"control", "ieeetranbstctl", "set", "xdata"}
_DAY = ("year", "month", "day")
_VENUES = ("journal", "journaltitle", "booktitle", "eventtitle", "school", "institution")
_LINKS = ("doi", "url", "ee", "howpublished", "biburl", "volume", "number", "pages", "eid")
# A volume's DOI, address and title are its own, and would make all its papers one.
_INHERITED = ("year", "date", *_VENUES)
_MAX_INHERITED_LENGTH = 1000
# Mendeley has stamped this id on countless unrelated papers.
_MENDELEY_STRAY_ID = "arXiv:1011.1669v3"
# How DBLP writes what its pages show as a superscript, a subscript or a single symbol.
_DBLP_MATH = re.compile(r"\\\(\{\}[_^]\{\\mbox(\{[^$()]{0,80}?\})\}\\\)|\{\\\((\\[a-zA-Z]+)\\\)\}")
_TYPE_AND_KEY = re.compile(r"\s*@\s*(\w+)\s*[{(]\s*([^\s,]*)")
_AND = re.compile(r" and ", re.IGNORECASE)
_FONT_SWITCH = re.compile(r"\{+\\(?:bf|it|em|sc|text(?:bf|it|sc)|underline|uline)")
_ONE_GROUP = re.compile(r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*+\})*+\}")


def recognises(head: str) -> bool:
    return bool(BOUNDARY.search(head))


def read(text: str) -> Iterator[Paper | BadEntry]:
    scanner = Scanner(text)
    scanned = list(scanner)
    blocks = [block for block in scanned if isinstance(block, Block)]
    by_key = {block.key.lower(): block for block in blocks if block.key}
    parents = {_parent_key(block) for block in blocks} - {""}
    for block in scanned:
        if isinstance(block, BadEntry):
            yield block
        elif block.type not in _NO_WORKS and (
            "author" in block.fields or block.key.lower() not in parents
        ):
            yield _entry(block, by_key.get(_parent_key(block))).record()
    for line, gap in scanner.gaps:
        yield from outside_entries(enumerate(gap.split("\n"), line))


def with_keys(text: str, keys: Collection[str]) -> dict[str, Paper | BadEntry]:
    """Return the entries that have these lower-case keys, or all of them for the key `*`.

    The others are not parsed, since a draft may cite a few entries of a file with 100,000.
    """
    starts = [found.start() for found in BOUNDARY.finditer(text)]
    strings = []
    sources: dict[str, tuple[int, int]] = {}
    for start, end in pairwise([*starts, len(text)]):
        if opening := _TYPE_AND_KEY.match(text, start):
            if opening[1].lower() == "string":
                strings.append(text[start:end])
            elif opening[1].lower() not in _NO_WORKS:
                sources.setdefault(opening[2].lower(), (start, end))

    def blocks(wanted: Collection[str]) -> dict[str, Block]:
        chosen = (text[slice(*sources[key])] for key in wanted if key in sources)
        scanned = Scanner("\n".join([*strings, *chosen]))
        return {block.key.lower(): block for block in scanned if isinstance(block, Block)}

    cited = blocks(sources if "*" in keys else keys)
    parents = blocks({_parent_key(block) for block in cited.values()})
    found = {key: _cited(block, parents.get(_parent_key(block))) for key, block in cited.items()}
    broken = [key for key in sources if key not in found] if "*" in keys else []
    return found | dict.fromkeys(broken, BadEntry(None, "This entry is broken."))


def _cited(block: Block, parent: Block | None) -> Paper | BadEntry:
    """Without an identifier, the venue also has the note, which may say "in preparation"."""
    record = _entry(block, parent).reference()
    if isinstance(record, BadEntry) or not record.id.startswith(matching.TEXT_ONLY):
        return record
    notes = (
        _text(block.fields.get(name, ""))[:200] for name in ("note", "howpublished", "pubstate")
    )
    parts = (record.venue, *notes, "unpublished" * (block.type == "unpublished"))
    return replace(record, venue=", ".join(filter(None, parts)) or None)


def _parent_key(block: Block) -> str:
    return (block.fields.get("crossref") or block.fields.get("xdata", "")).strip().lower()


def _entry(block: Block, parent: Block | None) -> Entry:
    fields = _inheritance(parent) | {name: v for name, v in block.fields.items() if v.strip()}

    def text(*choices: str) -> str:
        return _text(next((fields[name] for name in choices if name in fields), ""))

    kind = _KINDS.get(block.type, "other")
    if kind == "book" and "editor" in fields and "author" not in fields:
        kind = PROCEEDINGS
    return Entry(
        line=block.line,
        kind=kind,
        title=with_subtitle(text("title", "chapter"), text("subtitle")),
        abstract=text("abstract", "abstractnote"),
        authors=list(_authors(fields.get("author") or fields.get("editor", ""))),
        venue=text(*_VENUES).lstrip("\\"),  # ADS names journals by macros, such as \apj.
        dates=[text("year"), text("date"), text("month"), "-".join(map(text, _DAY))],
        links=[
            *(_verbatim(fields[name]) for name in _LINKS if name in fields),
            *_eprints(fields),
            f"PMID: {text('pmid')}",
            block.key if block.key.startswith("DBLP:") else "",
        ],
        notes=[_verbatim(fields.get("note", ""))],
    )


def _inheritance(parent: Block | None) -> dict[str, str]:
    if parent is None:
        return {}
    fields = {"booktitle": parent.fields.get("title", "")} | parent.fields
    return {name: fields[name][:_MAX_INHERITED_LENGTH] for name in _INHERITED if fields.get(name)}


def _text(value: str) -> str:
    # Publishers leave HTML in their BibTeX, and Mendeley escapes it as TeX.
    return strip_markup(from_tex(_DBLP_MATH.sub(r"{\1\2}", value)))


def _verbatim(value: str) -> str:
    """An identifier or address, which some exports escape as if it were text."""
    value = re.sub(r"\{?\\textunderscore\b\s?\}?", "_", value)
    value = value.replace(r"\textless", "<").replace(r"\textgreater", ">")
    return plain(re.sub(r"\\url\b|[\\{}]", "", value))


def _eprints(fields: dict[str, str]) -> list[str]:
    archive = _verbatim(fields.get("archiveprefix") or fields.get("eprinttype", "arxiv"))
    if "arxiv" not in archive.lower():
        return []
    values = (_verbatim(fields.get(name, "")) for name in ("eprint", "arxivid", "arxiv"))
    found = (identifiers.arxiv_id(v.partition(" [")[0]) for v in values if v != _MENDELEY_STRAY_ID)
    return [f"arXiv:{identifier}" for identifier in found if identifier]


def _authors(value: str) -> Iterator[str]:
    """Split at each "and" outside braces, and resolve what only BibTeX's syntax shows."""
    pending: list[str] = []
    depth = 0
    for piece in _AND.split(plain(value)):
        pending.append(piece)
        depth += piece.count("{") - piece.count("}")
        if depth <= 0:
            yield _author(" and ".join(pending))
            pending, depth = [], 0
    yield from map(_author, pending)


def _author(name: str) -> str:
    if _ONE_GROUP.fullmatch(name) and not _FONT_SWITCH.match(name):
        return Verbatim(plain_names(name))  # An organisation, whose commas are its own.
    if "family=" in name:  # biblatex's extended form.
        named = dict(part.strip().partition("=")[::2] for part in name.split(","))
        given, prefix, family, suffix = (
            plain_names(named.get(part, "")) for part in ("given", "prefix", "family", "suffix")
        )
        return Verbatim(name_parts.joined(given, f"{prefix} {family}".strip(), suffix))
    return plain_names(name)
