"""RIS, and the MEDLINE variant of it that PubMed saves as `.nbib`.

rispy is not used because it gives no line numbers, and silently drops an entry that lacks `ER`.
"""

import re
from collections import defaultdict
from collections.abc import Iterator

from citewire.formats.bad_entry import BadEntry
from citewire.formats.bibliographies.entry import Entry
from citewire.formats.bibliographies.id_list import outside_entries
from citewire.formats.encoding import numbered_lines
from citewire.formats.text import strip_markup
from citewire.model.bylines import Verbatim
from citewire.model.paper import PROCEEDINGS, Paper

_KINDS = {
    **dict.fromkeys(["JOUR", "EJOUR", "JFULL", "MGZN", "INPR"], "journal"),
    **dict.fromkeys(["CONF", "CPAPER"], "conference"),
    **dict.fromkeys(["BOOK", "EBOOK"], "book"),
    **dict.fromkeys(["CHAP", "ECHAP"], "chapter"),
    "EDBOOK": PROCEEDINGS,
    "THES": "thesis",
    "RPRT": "report",
}
_START = re.compile(r"^[^\S\n]*(?:TY[^\S\n]+[-–—]|PMID-)", re.MULTILINE)
# Two spaces belong before the dash. Pasting squeezes them, but then only tags that we know count,
# so that a wrapped line which begins "AI - " is still text.
_TAGGED = re.compile(
    r"\s{0,4}(?:([A-Z][A-Z0-9])\s\s[-–—]|([A-Z]{3})\s-|([A-Z]{4})-(?=\s)"
    r"|(TY|ER|T[I12]|A[UB1]|N[12]|PY|Y1|DA|DO|UR|J[OF]|KW|VL|IS|[SE]P|SN|PB)\s+-(?!\S))(.*)"
)
# EndNote puts further values of these on lines of their own, without repeating the tag.
_ONE_A_LINE = {"UR", "L2", "N1"}
_TYPES = ("TY", "PMID")
_PROSE = ("AB", "N2", "TI", "T1")
_LONG_TAGS = ("DOI", "PMID", "PMC", "ISSN", "ISBN", "URL", "FAU", "AID", "LID")

_Fields = defaultdict[str, list[str]]


def recognises(head: str) -> bool:
    return bool(_START.search(head))


def read(text: str) -> Iterator[Paper | BadEntry]:
    for line, found in _entries(text):
        if isinstance(found, str):
            yield from outside_entries([(line, found)])
        else:
            yield _entry(line, found).record()


def _entries(text: str) -> Iterator[tuple[int, _Fields | str]]:
    """Yield each entry's values by tag, and each line between entries."""
    start, previous, tag, kind = 0, 0, "", ""
    lines: list[tuple[str, list[str]]] = []
    for number, line in numbered_lines([text]):
        tagged = _TAGGED.match(line)
        found = next(filter(None, tagged.groups())) if tagged else ""
        if tagged and not (lines and kind != "PMID" and _is_label(found, tag)):
            tag = found
            # Where ER is missing, the type comes again, or a new paragraph begins as this one did.
            again = tag in _TYPES or (number > previous + 1 and lines and tag == lines[0][0])
            if lines and (tag == "ER" or (kind and again)):
                yield start, _by_tag(lines)
                lines, kind = [], ""
            if tag != "ER":
                start, kind = start if lines else number, tag if tag in _TYPES else kind
                lines.append((tag, [tagged[5]]))
        elif lines and tag in _ONE_A_LINE:
            lines.append((tag, [line]))
        elif lines:
            lines[-1][1].append(line)
        else:
            yield number, line
        previous = number
    if lines:
        yield start, _by_tag(lines)


def _is_label(tag: str, above: str) -> bool:
    """Whether this is a word of the text above, as `AIM - ` is in an abstract."""
    return above in _PROSE and len(tag) > 2 and tag not in _LONG_TAGS


def _by_tag(lines: list[tuple[str, list[str]]]) -> _Fields:
    fields: _Fields = defaultdict(list)
    for tag, parts in lines:
        if value := strip_markup(" ".join(parts)):
            fields[tag].append(value)
    return fields


def _entry(line: int, fields: _Fields) -> Entry:
    def every(*tags: str) -> list[str]:
        return [value for tag in tags for value in fields[tag]]

    def first(*tags: str) -> str:
        return next(iter(every(*tags)), "")

    medline = bool(fields["PMID"])
    kind = "journal" if medline else _KINDS.get(first("TY").upper(), "other")
    kind = ("chapter" if fields["TI"] else "book") if fields["BTI"] else kind
    title = first("TI", "T1", "CT", "BTI") or (first("BT") if kind == "book" else "")
    # MEDLINE's AU holds initials, and its FAU the full name.
    authors = every("FAU") or every("AU", "A1")
    if medline:
        authors += map(Verbatim, fields["CN"])  # In RIS, CN is a call number.
    if not authors and kind in (PROCEEDINGS, "book"):
        authors = every("FED") or every("ED", *(["A2"] if kind == PROCEEDINGS else []))
    return Entry(
        line=line,
        kind=kind,
        title=title.removesuffix(".") if medline else title,
        abstract=" ".join(fields["AB"] or fields["N2"]),
        authors=authors,
        venue=first(
            "JF", "JT", "T2", "JO", "BT", "JA", "J2", "J1", "C3", *(["BTI"] if fields["TI"] else [])
        ),
        dates=every("DP") if medline else every("PY", "Y1", "DA"),
        links=[
            *every("DO", "DOI", "DI", "LID", "AID", "UR", "L2", "L3", "M3", "AN", "VL", "SP"),
            *(f"PMID: {number}" for number in every("PMID", "PM")),
        ],
        notes=fields["N1"],
    )
