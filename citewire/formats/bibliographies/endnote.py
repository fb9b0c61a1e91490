"""EndNote's XML export, which Zotero and Mendeley also write."""

from collections.abc import Iterator

from citewire.formats.bad_entry import BadEntry
from citewire.formats.bibliographies.entry import Entry
from citewire.formats.text import strip_markup
from citewire.formats.xml import Element, split_xml, text_of
from citewire.model.paper import PROCEEDINGS, Paper

KINDS = {
    **dict.fromkeys(["Journal Article", "Electronic Article", "Magazine Article"], "journal"),
    # In EndNote, "Conference Proceedings" is a paper in them, not the volume.
    **dict.fromkeys(["Conference Paper", "Conference Proceedings"], "conference"),
    "Book": "book",
    "Book Section": "chapter",
    "Edited Book": PROCEEDINGS,
    "Thesis": "thesis",
    "Report": "report",
}


def read(text: str) -> Iterator[Paper | BadEntry]:
    for line, record in split_xml(text, "record"):
        yield record if isinstance(record, BadEntry) else _entry(line, record).record()
    if not text.rstrip().endswith(("</xml>", "</records>")):
        yield BadEntry(None, "The file is cut short, so records may be missing. Export it again.")


def _entry(line: int, record: Element) -> Entry:
    def every(*paths: str) -> list[str]:
        values = (strip_markup(text_of(field)) for path in paths for field in record.iterfind(path))
        return [value for value in values if value]

    def first(*paths: str) -> str:
        return next(iter(every(*paths)), "")

    kind = record.find("ref-type")
    return Entry(
        line=line,
        kind="other" if kind is None else KINDS.get(kind.get("name", ""), "other"),
        title=first("titles/title"),
        abstract=first("abstract"),
        authors=every("contributors/authors/author"),
        venue=first("titles/secondary-title", "periodical/full-title"),
        dates=every("dates/year", "dates/pub-dates/date"),
        links=every("electronic-resource-num", "urls/*/url", "accession-num", "volume", "pages"),
        notes=every("notes"),
    )
