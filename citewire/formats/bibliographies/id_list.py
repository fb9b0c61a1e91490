"""Pasted lists: identifiers, URLs, and formatted references with or without an identifier."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice

from citewire.formats.bad_entry import BadEntry
from citewire.formats.bibliographies import formatted_reference
from citewire.formats.bibliographies.entry import Entry
from citewire.formats.bibliographies.mentions import mentioned
from citewire.formats.bibliographies.pasted_ids import in_page_address
from citewire.formats.encoding import numbered_lines
from citewire.formats.text import plain
from citewire.model import bylines, identifiers
from citewire.model.paper import Paper

_SAMPLE_LINES = 500
_SAMPLE_ITEMS = 50
_MOST_LINES_IN_A_REFERENCE = 12
_MOST_WORDS_IN_A_HEADING = 8
_COMMENT = re.compile(r"\s*(?:#|%|//)")
_MARKER = re.compile(
    r"(?:\[\w[\w+.-]{0,11}\](?!\()|\(\d{1,3}\)|[A-Z]?\d{1,3}[.)] |\d{1,3}: (?=[A-Z])"
    r"|[-*–] |[•·▪●]) ?"
)
_BARE_ARXIV_ID = re.compile(
    r"(?<![^\s,;|\"'(\[<])(?:\d{4}\.\d{4,5}|[\w.-]{2,20}/\d{7})[^\s,;|\"')\]>]*"
)
_ONLY_IDENTIFIERS = re.compile(r"(?i)(?:doi:? ?|arxiv:? ?)?\S+(?:(?<=[,;]) \S+)*")
_SPLIT_IDENTIFIER = re.compile(r"(?i)(?:https?:|doi:|(?<![\w–-])10\.)\S{0,200}$")
_ANOTHER_FORMAT = re.compile(r"@[a-zA-Z]+\s*\{[^,\s]*,|TY +- |PMID- |%0 \w|PT [A-Z]$")


@dataclass(slots=True)
class _Item:
    """A line, with the lines that continue it."""

    line: int
    text: str
    marked: bool
    """It began with a number or a bullet."""
    lines: int = 1


def recognises(head: str) -> bool:
    """Whether papers are what the text lists, and not one field of an unknown format."""
    if re.match(r'\s*(?:\[[\snul,]*)?\{\s*"', head):
        return False
    items = list(islice(_items(islice(numbered_lines([head]), _SAMPLE_LINES)), _SAMPLE_ITEMS))
    found = [bool(_identifiers(item.text) or _cited(item)) for item in items]
    if not any(found):
        return False
    heading = min(found.index(True), 3)
    return 2 * sum(found) >= len(found) - heading or sum(bool(_cited(i)) for i in items) > 1


def read(text: str) -> Iterator[Paper | BadEntry]:
    """Yield each paper. One with an identifier has no title: the catalog or a service knows it."""
    begun = False
    for item in _items(numbered_lines([text])):
        records = list(_records(item))
        yield from records
        if not records and (begun or not _is_heading(item)):
            yield BadEntry(
                item.line,
                f"{item.text[:60]!r} was left out: it has no DOI or arXiv id, and is not a "
                "reference with authors and a title. Add an id like 10.1000/xyz123 or 2403.10116.",
            )
        begun = begun or bool(records)


def entries(text: str) -> list[str]:
    """Return each item of the list on one line, without its number or bullet."""
    return [item.text for item in _items(numbered_lines([text]))]


def outside_entries(lines: Iterable[tuple[int, str]]) -> Iterator[Paper | BadEntry]:
    """Read the lines between another format's entries. Headings and remarks give nothing."""
    for number, line in lines:
        text = plain(line)
        item = _Item(number, _without_marker(text), bool(_MARKER.match(text)))
        if _ANOTHER_FORMAT.match(text):
            yield BadEntry(
                number, f"{text[:60]!r} begins an entry in another format. Put it in its own file."
            )
        elif not _COMMENT.match(text) and (_is_bare(item.text) or _cited(item)):
            yield from _records(item)


def _items(lines: Iterable[tuple[int, str]]) -> Iterator[_Item]:
    item, previous = None, 0
    for number, line in lines:
        if _COMMENT.match(line):
            continue
        text = plain(line)
        marked = bool(_MARKER.match(text))
        if item and not marked and _continues(item, text, adjacent=number == previous + 1):
            item.text, item.lines = _unwrapped(item.text, text), item.lines + 1
        else:
            yield from [item] if item else []
            item = _Item(number, _without_marker(text), marked)
        previous = number
    yield from [item] if item else []


def _continues(item: _Item, text: str, adjacent: bool) -> bool:
    """Whether the line is more of the item above, and not the next item."""
    if item.lines >= _MOST_LINES_IN_A_REFERENCE or _is_bare(item.text):
        return False
    if _splits_an_identifier(item.text, text):
        return True
    has_identifier = bool(_identifiers(item.text))
    if has_identifier and _is_bare(text):
        return False
    finished = has_identifier or item.text.endswith((".", ")"))
    if finished and not adjacent:
        return False
    if item.marked:
        return True
    if not formatted_reference.leading_authors(f"{item.text} {text} "):
        return False
    if formatted_reference.is_untitled(item.text):
        return not formatted_reference.leading_authors(f"{text} ")
    # Without numbers, a reference begins with its authors, once the one above has its year.
    complete = has_identifier or bool(
        (above := formatted_reference.parse(item.text)) and above.year
    )
    below = formatted_reference.parse(text)
    if complete:
        another_identifier = has_identifier and _identifiers(text)
        return not (below or another_identifier or formatted_reference.leading_authors(f"{text} "))
    return not (finished and below and below.year)


def _splits_an_identifier(above: str, below: str) -> bool:
    if not _SPLIT_IDENTIFIER.search(above[-250:].rpartition(" ")[2]):
        return False
    start = below.partition(" ")[0]
    if above.endswith("."):  # Or the full stop ends the reference, and a page number follows.
        is_number = start.rstrip(".").isdigit() and len(start) <= 5 and above[-2].isdigit()
        plausible = start == below and start == start.lower() and not is_number
        return (plausible or above.endswith(("doi.", "10."))) and not _identifiers(start)
    return above.endswith(("/", "-", "_", ":")) and not start.startswith("http")


def _unwrapped(above: str, below: str) -> str:
    if _splits_an_identifier(above, below):
        return above + below
    if re.search(r"[a-z]-$", above[-2:]) and below[:1].islower():
        return above[:-1] + below
    return f"{above} {below}"


def _records(item: _Item) -> Iterator[Paper | BadEntry]:
    found = _identifiers(item.text)
    whole = [identifier for identifier in found if not identifiers.lacks_a_digit(identifier)]
    for identifier in filter(identifiers.lacks_a_digit, found):
        yield BadEntry(
            item.line,
            f"The arXiv id {identifier} is a digit short. If a spreadsheet dropped a last zero, "
            f"write {identifier}0.",
        )
    schemes = {(bool(identifiers.arxiv_id(i)), bool(identifiers.pmid(i))) for i in whole}
    if len(schemes) == len(whole) > 1 and _cited(item):  # Its DOI and its PMID, for example.
        preferred = identifiers.preferred(whole)
        yield Paper(id=preferred, title="", aliases=tuple(set(whole) - {preferred}))
    elif found:
        yield from (Paper(id=identifier, title="") for identifier in whole)
    elif citation := _cited(item):
        yield Entry(
            line=item.line,
            title=citation.title,
            authors=[citation.authors],
            dates=[citation.year],
            name_order=bylines.Order.UNKNOWN,
        ).record()


def _cited(item: _Item) -> formatted_reference.Citation | None:
    """Any two sentences could be a name and a title, so a year, number or initial must be there."""
    citation = formatted_reference.parse(item.text)
    return (
        citation if citation and (citation.year or item.marked or "." in citation.authors) else None
    )


@lru_cache(maxsize=16)
def _identifiers(text: str) -> list[str]:
    if " " not in text and (whole := identifiers.arxiv_id(text) or in_page_address(text)):
        return [whole]
    return mentioned(_BARE_ARXIV_ID.sub(lambda found: f"arXiv:{found[0]}", text))


def _is_bare(text: str) -> bool:
    return bool((" " not in text or _ONLY_IDENTIFIERS.fullmatch(text)) and _identifiers(text))


def _is_heading(item: _Item) -> bool:
    mistyped = re.search(r"\d\.\d{3}", item.text)
    return not (item.marked or mistyped or len(item.text.split()) > _MOST_WORDS_IN_A_HEADING)


def _without_marker(text: str) -> str:
    return text[marker.end() :] if (marker := _MARKER.match(text)) else text
