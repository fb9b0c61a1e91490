"""Separates authors whom SpringerLink's tables list with nothing between them."""

import re
from collections.abc import Sequence

_PREFIXES = ("Mc", "Mac", "Fitz")
_SHORT_PREFIXES = ("Da", "De", "Del", "Di", "Du", "El", "Al", "La", "Le", "St", "Van", "Vander")
"""These are family names too, as in `Thanh LeAda Quill`."""
_ENDS_WITH_A_DOT = re.compile(r"(?:[JS]r|Ph\.?D|M\.D|[BM]\.Sc)\.$")


def are_glued(headings: Sequence[str], cells: Sequence[str]) -> bool:
    """Whether a column of authors is so written. One `Mary JoAnn Lee` among others is not."""
    if "Item DOI" in map(str.strip, headings):
        return True
    separated_otherwise = any(re.search(r"[,;|&]| and ", cell) for cell in cells)
    several = sum("; " in separated(cell) for cell in cells)
    return not separated_otherwise and several > 0 and 3 * several >= len(cells)


def separated(cell: str) -> str:
    """Put a semicolon between the names. Each has two words or more, so `Pell McDunn` is one."""
    first, *rest = cell.split() or [""]
    words = [first]
    for word in rest[:-1]:
        cut = _end_of_family_name(word)
        words.append(f"{word[:cut]}; {word[cut:]}" if cut else word)
    return " ".join(words + rest[-1:])


def _end_of_family_name(word: str) -> int | None:
    """Return where the next name begins in a word such as `McDunnAda`, if one does."""
    capitals = [
        i
        for i in range(1, min(len(word), 100))
        if word[i].isupper() and (word[i - 1].islower() or _ENDS_WITH_A_DOT.search(word[:i]))
        if not word[:i].endswith(_PREFIXES)
    ]
    if len(capitals) > 1 and word[: capitals[0]].rpartition("-")[2] in _SHORT_PREFIXES:
        return capitals[1]
    return capitals[0] if capitals else None
