"""DBLP's XML: a person's page, and the monthly dump of everything."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from citewire.formats import dblp_records
from citewire.formats.bad_entry import BadEntry
from citewire.formats.text import plain
from citewire.formats.xml import Element, parse_xml, stream_xml, text_of
from citewire.model.errors import InputError
from citewire.model.paper import PREPRINT, PROCEEDINGS, Paper
from citewire.model.people import Author, Person

_KINDS = {
    "article": "journal",
    "inproceedings": "conference",
    "proceedings": PROCEEDINGS,
    "book": "book",
    "incollection": "chapter",
    "phdthesis": "thesis",
    "mastersthesis": "thesis",
    "data": "dataset",
}
_HOMEPAGES = "homepages/"
_CONTENTS_PAGE = re.compile(r"^db/((?:conf|journals)/[^/]+)/")
_RECENT_TITLES = 3


@dataclass(frozen=True, slots=True)
class PersonPage:
    person: Person
    namesakes: tuple[Person, ...]
    """The numbered people of the same name, without the disambiguation page that they share."""
    papers: list[Paper]


def read_person(data: bytes) -> PersonPage:
    """Read a person's page, as served at `https://dblp.org/pid/<pid>.xml`."""
    root = parse_xml(data)
    own = root.find("person") if root.tag == "dblpperson" else None
    person = None if own is None else _person(own)
    if person is None:
        raise InputError(
            "This XML is not a DBLP person's page. On their page, choose export, then XML."
        )
    papers = [paper for record in root.iterfind("r/*") if (paper := _paper(record))]
    latest = sorted(papers, key=lambda paper: paper.date, reverse=True)
    titles = dict.fromkeys(paper.title for paper in latest if paper.kind != PROCEEDINGS)
    # Each alias has its own list of namesakes, and the lists overlap.
    others = {p.pid: p for p in map(_person, root.iterfind("homonyms/h/person")) if p}
    return PersonPage(
        replace(person, recent_titles=tuple(titles)[:_RECENT_TITLES]),
        tuple(p for p in others.values() if p.pid != person.pid and not p.ambiguous),
        papers,
    )


def read_dump(pieces: Iterable[str]) -> Iterator[Paper | Person | BadEntry]:
    """Yield the papers and people of the dump or of any export of records, in constant memory."""
    for record in stream_xml(pieces):
        if record.get("key", "").startswith(_HOMEPAGES):
            # One without a name only redirects to the page that it was merged into.
            if person := _person(record):
                yield person
        elif record.tag in _KINDS:
            yield _paper(record) or BadEntry(record.sourceline, "This record has no key.")


def _person(record: Element) -> Person | None:
    names = [name for author in record.iterfind("author") if (name := plain(text_of(author)))]
    pid = record.get("key", "").removeprefix(_HOMEPAGES)
    if not (names and pid):
        return None
    # A label marks a former post or a degree.
    affiliations = record.iterfind("note[@type='affiliation']")
    current = min(affiliations, key=lambda note: "label" in note.attrib, default=None)
    return Person(
        names[0],
        pid,
        aliases=tuple(names[1:]),
        affiliation=plain(text_of(current)) or None,
        ambiguous=record.get("publtype") == "disambiguation",
    )


def _paper(record: Element) -> Paper | None:
    key = record.get("key")
    if not key:
        return None
    fields: defaultdict[object, list[Element]] = defaultdict(list)
    for field in record:
        fields[field.tag].append(field)

    def first(tag: str) -> str:
        return text_of(fields[tag][0]) if fields[tag] else ""

    links = [text_of(link) for link in fields["ee"]]
    venue = first("journal") or first("booktitle") or first("school")
    if venue == "CoRR":
        links.append(first("volume").replace("abs/", "arXiv:"))
    labels = record.get("publtype", "").split()
    kind = _KINDS.get(str(record.tag), "other")
    if fields["editor"] and not fields["author"]:
        kind = PROCEEDINGS
    elif kind == "journal" and "informal" in labels:
        kind = PREPRINT
    return dblp_records.record(
        key,
        title=first("title"),
        year=first("year"),
        kind=kind,
        venue=venue,
        authors=(
            Author(plain(text_of(author)), author.get("pid"))
            for author in fields["author"] or fields["editor"]
        ),
        links=links,
        # A key stays when its record moves to another venue, so the table of contents comes first.
        streams=_CONTENTS_PAGE.findall(first("url")),
        withdrawn="withdrawn" in labels,
    )
