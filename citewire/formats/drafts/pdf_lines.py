"""Gets the lines of a PDF's pages from PDFium, with their places and fonts."""

import ctypes
import math
import re
import sys
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

import pypdfium2
from pypdfium2 import raw

from citewire.model.errors import InputError

GAP = "\t"
"""Stands in a line's text for a wide space."""
RAISED = re.compile("\ue000([^\ue001]*)\ue001")
"""Two characters for private use enclose a superscript."""

_MOST_PAGES = 1_000
_BOLD = re.compile(rb"(?i:bold|black|demi|heavy)|Medi|BX|CMB\d|T[BZ]\b|[.-]BI?$")
_SPACES = frozenset(map(ord, " \xa0\t\n\r"))
# Fonts without a table for Unicode give the ligatures, quotes and dashes of TeX's T1 encoding.
_SPELLINGS = {
    **dict.fromkeys((0x2, 0xAD, 0xFFFE), "-"),  # How PDFium gives a hyphen that ends a line.
    **dict(zip(range(0x1B, 0x20), ("ff", "fi", "fl", "ffi", "ffl"), strict=True)),
    **dict(zip((0x10, 0x11, 0x15, 0x16), "“”–—", strict=True)),
    **{code: unicodedata.normalize("NFKC", chr(code)) for code in range(0xFB00, 0xFB07)},
}
_ACCENTS = {
    "¨": "\u0308", "´": "\u0301", "`": "\u0300", "ˆ": "\u0302", "˜": "\u0303", "ˇ": "\u030c",
    "˘": "\u0306", "˚": "\u030a", "˝": "\u030b", "˙": "\u0307", "¯": "\u0304", "¸": "\u0327",
}  # fmt: skip
_FEWEST_LINE_NUMBERS = 5


@dataclass(slots=True, eq=False)
class Line:
    """A line of text, or a stretch of one. Lengths are in points, from the page's lower left."""

    text: str
    page: int
    left: float
    right: float
    baseline: float
    size: float
    is_bold: bool
    is_upright: bool
    links: tuple[str, ...] = ()


@dataclass(slots=True)
class _Character:
    text: str
    place: int
    """Its number in PDFium's list."""
    x: float
    y: float
    space: str = ""
    """What follows it."""


def opened(data: bytes) -> pypdfium2.PdfDocument:
    try:
        document = pypdfium2.PdfDocument(data)
    except pypdfium2.PdfiumError as error:
        if error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY):
            raise InputError(
                "This PDF is encrypted, and needs a password. Save a copy without one."
            ) from None
        raise InputError("This PDF is cut short or damaged. Make or copy it again.") from None
    if len(document) > _MOST_PAGES:
        raise InputError(
            f"This PDF has {len(document):,} pages, more than the limit of {_MOST_PAGES:,}. "
            "Save only the pages of the paper."
        )
    return document


def opens_with_picture(document: pypdfium2.PdfDocument) -> bool:
    return any(document[0].get_objects([raw.FPDF_PAGEOBJ_IMAGE]))


def lines_of(document: pypdfium2.PdfDocument, number: int) -> list[Line]:
    """Return a page's lines in the order in which they were set, which is that of reading."""
    try:
        page = document[number]
        text = page.get_textpage()
    except pypdfium2.PdfiumError:
        raise InputError(f"Page {number + 1} of this PDF is damaged. Make it again.") from None
    lines = list(_joined(_without_line_numbers(list(_stretches(text.raw, number)))))
    for address, left, bottom, top in _links(document.raw, page.raw):
        under = (
            n for n in lines if bottom - 2 <= n.baseline <= top and n.left - 5 <= left <= n.right
        )
        if line := next(under, None):
            line.links += (address,)
    page.close()
    return lines


def _characters(text: object) -> list[_Character]:
    """Return a page's characters. An accent that was set apart is put on its letter."""
    x, y = ctypes.c_double(), ctypes.c_double()
    found: list[_Character] = []
    for place in range(raw.FPDFText_CountChars(text)):
        code = min(raw.FPDFText_GetUnicode(text, place), sys.maxunicode)
        if code not in _SPACES:
            raw.FPDFText_GetCharOrigin(text, place, x, y)
            found.append(_Character(_SPELLINGS.get(code) or chr(code), place, x.value, y.value))
        elif found:
            found[-1].space = " "
    for number in reversed([n for n, c in enumerate(found) if c.text in _ACCENTS]):
        _place_accent(text, found, number)
    return found


def _place_accent(text: object, characters: list[_Character], number: int) -> None:
    """PDFium may list an accent several words after its letter, with spaces around it."""
    accent = characters[number]
    size = _font(text, accent.place)[0]
    nearby = characters[max(0, number - 150) : number + 3]
    under = [
        letter
        for letter in nearby
        if letter.text.isalpha() and letter.text not in _ACCENTS
        if abs(letter.y - accent.y) < 0.4 * size and abs(letter.x - accent.x) < 0.35 * size
    ]
    if not under:
        return
    letter = min(under, key=lambda letter: abs(letter.x - accent.x))
    letter.text = letter.text.replace("ı", "i") + _ACCENTS[accent.text]
    del characters[number]
    if 0 < number < len(characters):
        before, box = characters[number - 1], raw.FS_RECTF()
        raw.FPDFText_GetLooseCharBox(text, before.place, box)
        before.space = " " * (not -size < characters[number].x - box.right < 0.15 * size)


def _stretches(text: object, page: int) -> Iterator[Line]:
    """Yield the stretches of characters that follow each other closely on one baseline."""
    characters, start = _characters(text), 0
    while start < len(characters):
        first, end = characters[start], start + 1
        stretch = Line("", page, first.x, first.x, first.y, *_font(text, first.place))
        while end < len(characters) and _extends(stretch, characters[end], text):
            stretch.right, end = characters[end].x, end + 1
        yield _finished(stretch, characters[start:end], text)
        start = end


def _extends(stretch: Line, character: _Character, text: object) -> bool:
    if not stretch.is_upright:
        return not _font(text, character.place)[2]
    if character.text.isdigit() and _font(text, character.place)[0] < 0.85 * stretch.size:
        return False  # It may be the line's number.
    is_level = abs(character.y - stretch.baseline) <= 0.1 * stretch.size
    return is_level and -stretch.size < character.x - stretch.right < 1.9 * stretch.size


def _finished(stretch: Line, characters: list[_Character], text: object) -> Line:
    """Give the stretch its text, and the font that most of it has."""
    fonts = [_font(text, characters[len(characters) * part // 6].place) for part in (1, 3, 5)]
    # PDFium gives the characters beyond Unicode's first plane in two halves.
    stretch.text = (
        "".join(c.text + c.space for c in characters)
        .encode("utf-16", "surrogatepass")
        .decode("utf-16", "ignore")
    )
    sizes = sorted(size for size, _, _ in fonts)
    # In small capitals, the capitals have the font's size.
    stretch.size = max(stretch.size, sizes[-1]) if stretch.text.isupper() else sizes[1]
    stretch.is_bold = all(is_bold for _, is_bold, _ in fonts)
    stretch.right += stretch.size / 2
    return stretch


def _font(text: object, place: int) -> tuple[float, bool, bool]:
    """Return a character's size, and whether it is bold and upright."""
    matrix, name = raw.FS_MATRIX(), ctypes.create_string_buffer(200)
    raw.FPDFText_GetMatrix(text, place, matrix)
    raw.FPDFText_GetFontInfo(text, place, name, len(name), None)
    size = abs(raw.FPDFText_GetFontSize(text, place)) * math.hypot(matrix.c, matrix.d)
    return round(size, 1) or 1, bool(_BOLD.search(name.value)), abs(matrix.b) < 0.1 * abs(matrix.a)


def _without_line_numbers(stretches: list[Line]) -> list[Line]:
    """Remove the numbers of a copy for review, which stand beside every line or every fifth."""
    text = [s for s in stretches if len(s.text) > 20 and s.is_upright]
    steps = [a.baseline - b.baseline for a, b in pairwise(text) if a.baseline > b.baseline + 1]
    if not steps:
        return stretches
    reach = 1.3 * median(steps)
    numbers = [s for s in stretches if re.fullmatch(r"[0-9]{1,5} ?", s.text)]
    by_value = {int(number.text): number for number in numbers}

    def is_fifth_in_margin(number: Line) -> bool:
        is_over_text = any(s.left - 1 < number.right and number.left < s.right for s in text)
        return int(number.text) % 5 == 0 and not is_over_text

    def is_in_a_run(number: Line) -> bool:
        near = filter(None, (by_value.get(int(number.text) + step) for step in (-1, 1)))
        return any(
            1 < abs(n.baseline - number.baseline) < reach and abs(n.right - number.right) < n.size
            for n in near
        )

    found = [number for number in numbers if is_fifth_in_margin(number) or is_in_a_run(number)]
    if len(found) < max(_FEWEST_LINE_NUMBERS, len(text) / 6):
        return stretches
    columns = {(round(number.right), number.size) for number in found}
    return [s for s in stretches if s not in numbers or (round(s.right), s.size) not in columns]


def _joined(stretches: list[Line]) -> Iterator[Line]:
    """Join the stretches of each line, which superscripts, formulas and wide spaces part."""
    row: list[Line] = []
    for stretch in stretches:
        if row and not _is_beside(row, stretch):
            yield _line(row)
            row = []
        row.append(stretch)
    if row:
        yield _line(row)


def _is_beside(row: list[Line], stretch: Line) -> bool:
    main = max(row, key=lambda s: len(s.text))
    size = max(main.size, stretch.size)
    is_level = abs(stretch.baseline - main.baseline) < 0.7 * size
    goes_on = stretch.left > row[-1].left - size and stretch.left > row[-1].right - 3 * size
    return is_level and goes_on and main.is_upright and stretch.is_upright


def _line(row: list[Line]) -> Line:
    main = max(row, key=lambda s: len(s.text) * s.size**2)
    text = ""
    for before, stretch in zip([row[0], *row], row, strict=False):
        is_raised = (
            stretch.baseline > main.baseline + 0.2 * main.size and stretch.size < 0.9 * main.size
        )
        text += GAP * (stretch.left - before.right > 1.2 * main.size)
        spaces = " " * stretch.text.endswith(" ")
        text += f"\ue000{stretch.text.strip()}\ue001{spaces}" if is_raised else stretch.text
    main.text, main.left, main.right = text.strip(), row[0].left, row[-1].right
    main.is_bold = all(stretch.is_bold for stretch in row if len(stretch.text) > 3) and main.is_bold
    return main


def _links(document: object, page: object) -> Iterator[tuple[str, float, float, float]]:
    """Yield each link's address, which is never opened, and its left, lower and upper edge."""
    position, link, box = ctypes.c_int(0), raw.FPDF_LINK(), raw.FS_RECTF()
    while raw.FPDFLink_Enumerate(page, position, ctypes.byref(link)):
        address = ctypes.create_string_buffer(600)
        if action := raw.FPDFLink_GetAction(link):
            raw.FPDFAction_GetURIPath(document, action, address, len(address))
        if address.value and raw.FPDFLink_GetAnnotRect(link, box):
            bottom, top = sorted((box.bottom, box.top))
            yield address.value.decode(errors="replace"), box.left, bottom, top
