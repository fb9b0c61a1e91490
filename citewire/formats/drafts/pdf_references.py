"""Finds the reference list among a PDF's lines, and cuts it into its entries."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise, takewhile

from citewire.formats.bibliographies import formatted_reference
from citewire.formats.bibliographies.mentions import mentioned
from citewire.formats.drafts import headings
from citewire.formats.drafts.pdf_layout import Layout, words_of
from citewire.formats.drafts.pdf_lines import Line

_NUMBER = re.compile(
    r"(?:\[(\d+)\]|\((\d+)\)|(\d+)\.(?!\d)|\ue000(\d+)\ue001|(\d+)(?=\s+[^\W\d]))\s*"
)
_LABEL = re.compile(r"\[[^\W\d][^\[\]]{1,40}\]\s*")
_YEAR = re.compile(r"\b(?:19|20)\d\d[a-z]?\b")
_LONGEST_INTERRUPTION = 150
"""In lines. A page of tables may stand between two entries."""


def entries(layout: Layout) -> list[str]:
    """Return the entries under each heading of references, or else those of a numbered list."""
    lines = layout.lines
    found: list[str] = []
    for place, line in enumerate(lines[:-1]):
        if headings.REFERENCES.match(words_of(line)):
            found += _if_dated(layout, _list(layout, line, lines[place + 1 :]))
    starts = (place for place in reversed(range(len(lines))) if _number(lines[place]) == 1)
    lists = (_if_dated(layout, list(_numbered(layout, lines[place:]))) for place in starts)
    return found or next((listed for listed in lists if len(listed) > 1), [])  # One is a footnote.


def _if_dated(layout: Layout, listed: Sequence[Sequence[Line]]) -> list[str]:
    """Return the entries' texts if half have a year. A table may have a column of that name too."""
    texts = [_text(layout, entry) for entry in listed]
    dated = sum(bool(_YEAR.search(text) or mentioned(text)) for text in texts)
    return texts if 2 * dated >= len(texts) else []


def _list(layout: Layout, heading: Line, lines: Sequence[Line]) -> list[list[Line]]:
    for start, line in enumerate(lines[:3]):
        if _number(line) == 1:
            return list(_numbered(layout, lines[start:]))
    size = lines[0].size
    section = takewhile(lambda line: not _ends_list(layout, heading, size, line), lines)
    listed = [line for line in section if abs(line.size - size) < 0.4]
    grouped: list[list[Line]] = []
    for line, opens in zip(listed, _openings(layout, listed), strict=True):
        if opens or not grouped:
            grouped.append([])
        grouped[-1].append(line)
    return [entry for entry in grouped if not headings.CAPTION.match(entry[0].text)]


def _ends_list(layout: Layout, heading: Line, size: float, line: Line) -> bool:
    text = words_of(line)
    is_large = line.size > min(heading.size - 0.4, size + 0.4)
    is_named = headings.AFTER_REFERENCES.match(text) and (line.is_bold or len(text.split()) < 3)
    is_heading = is_large and layout.is_heading(line) and not _YEAR.search(text)
    return bool(is_named or is_heading or headings.REFERENCES.match(text))


def _numbered(layout: Layout, lines: Sequence[Line]) -> Iterator[list[Line]]:
    """Yield the entries whose numbers count up from the first line's, in its style."""
    entry, number, waited = [lines[0]], 1, 0
    for line in lines[1:]:
        is_same_size = abs(line.size - lines[0].size) < 0.6
        if _number(line) == number + 1 and _style(line) == _style(lines[0]) and is_same_size:
            yield entry
            entry, number, waited = [line], number + 1, 0
        elif is_same_size and _goes_on(layout, entry[-1], line, waited):
            entry.append(line)
        elif (waited := waited + 1) > _LONGEST_INTERRUPTION or _number(line) == 1:
            break
    yield entry


def _goes_on(layout: Layout, above: Line, line: Line, waited: int) -> bool:
    """Return whether a line without a number is more of the entry above."""
    if above.page == line.page and line.baseline < above.baseline:
        return not layout.is_spaced(above, line)
    is_other = layout.is_heading(line) or headings.CAPTION.match(line.text)
    is_finished = above.text.endswith(".") and _YEAR.search(above.text[-30:])
    return not is_other and line.page <= above.page + 1 and not (is_finished and waited)


def _openings(layout: Layout, lines: Sequence[Line]) -> list[bool]:
    """Return whether each line opens an entry, by its label, indent, spacing or words."""
    if lines and _LABEL.match(lines[0].text):
        return [bool(_LABEL.match(line.text)) for line in lines]
    # The margins of odd and even pages may differ.
    margins = {
        (above.page % 2, round(above.left))
        for above, line in pairwise(lines)
        if above.page == line.page and _is_indent(line.left - above.left, line)
    }
    if margins:
        return [
            not any(side == n.page % 2 and _is_indent(n.left - left, n) for side, left in margins)
            for n in lines
        ]
    spaced = [layout.is_spaced(above, line) for above, line in pairwise(lines)]
    has_spaces = 8 * sum(spaced) > len(lines)
    texts = list(map(words_of, lines))
    opens = [True]
    for place, (above, line) in enumerate(pairwise(lines)):
        if has_spaces and above.page == line.page and line.baseline < above.baseline:
            opens.append(spaced[place])
        else:
            opens.append(_follows_entry(texts[place], " ".join(texts[place + 1 : place + 5])))
    return opens[: len(lines)]


def _follows_entry(above: str, text: str) -> bool:
    """Return whether the line above could end an entry, and the text begins with authors."""
    is_finished = re.search(r"(?<! [A-Z])\.$|\)$|(?:https?:|doi:)\S+\w$", above)
    authors = formatted_reference.leading_authors(text) if is_finished else ""
    return bool(re.search(r"[,.]| and | [A-Z]{1,3}$", authors))


def _is_indent(distance: float, line: Line) -> bool:
    return 0.45 * line.size < distance < 4.5 * line.size


def _number(line: Line) -> int | None:
    found = _NUMBER.match(line.text)
    return int(found[found.lastindex or 0][:6]) if found else None


def _style(line: Line) -> int | None:
    return found.lastindex if (found := _NUMBER.match(line.text)) else None


def _text(layout: Layout, entry: Sequence[Line]) -> str:
    """Return the entry without its label, and under it the links that hold an identifier."""
    label = _LABEL.match(entry[0].text) or _NUMBER.match(entry[0].text)
    texts = [words_of(line) for line in entry]
    if label:
        texts[0] = texts[0][len(re.sub(r"[\ue000\ue001]", "", label[0].strip())) :].strip()
    linked = dict.fromkeys(link for line in entry for link in line.links if mentioned(link))
    return "\n".join([layout.unwrapped(texts), *linked])
