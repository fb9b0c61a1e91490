"""The ways in which one person's name is spelt."""

import re
import unicodedata
from functools import lru_cache

LONGEST = 200
"""Anything longer is a whole author list in one field, and too long for a database's index."""

# Letters that Unicode does not decompose into a base and an accent.
_PLAIN_LETTERS = str.maketrans(
    {"ł": "l", "ø": "o", "đ": "d", "ð": "d", "þ": "th", "æ": "ae", "œ": "oe", "ı": "i", "ħ": "h"}
    | {"ʼ": "'", "ʻ": "'"}  # Apostrophes that Unicode counts as letters.
)
_NAMESAKE_NUMBER = re.compile(r"\s+\d{4}$")
_WORD = re.compile(r"[^\W_]+")
_UMLAUT_E = re.compile(r"(?<=[aou])e+")
_GENERATIONS = {"jr", "jr.", "sr", "sr.", "ii", "iii", "iv"}


def fold(text: str) -> str:
    """Lower-case words without accents or punctuation, one space apart."""
    text = text.casefold()
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text).casefold().translate(_PLAIN_LETTERS)
        text = "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf"))
    return " ".join(_WORD.findall(text))


def tidy(name: str) -> str:
    """A name as it is shown: composed accents, single spaces, given names first."""
    parts = [" ".join(part.split()) for part in unicodedata.normalize("NFC", name).split(",")]
    parts = [part for part in parts if part]
    generations = [part for part in parts[1:] if part.lower() in _GENERATIONS]
    names = [part for part in parts if part not in generations]
    if len(names) == 2:
        given, number = without_number(names[1]), _NAMESAKE_NUMBER.search(names[1])
        names = [given, names[0] + (number[0] if number else "")]
    return " ".join(names + generations)


def listed(byline: str) -> list[str]:
    """The names in `Ada Lee, Bo Chen`, `Lee, Ada; Chen, Bo` or `Lee, A., Chen, B.`."""
    return list(filter(None, map(tidy, byline.split(";") if ";" in byline else _apart(byline))))


def _apart(byline: str) -> list[str]:
    parts = [part.strip() for part in re.split(r",| and ", byline) if part.strip()]
    if len(parts) == 2 and " " not in parts[0]:
        return [", ".join(parts)]
    people: list[str] = []
    for part in parts:
        if people and re.fullmatch(r"(?:[^\W\d]\.[ -]*)+|Jr\.?|Sr\.?", part):
            people[-1] += f", {part}"
        else:
            people.append(part)
    return people


def without_number(name: str) -> str:
    """The name without the four digits by which DBLP tells namesakes apart."""
    return _NAMESAKE_NUMBER.sub("", name) if name[-1:].isdigit() else name


@lru_cache(maxsize=1 << 17)
def exact_key(name: str) -> str:
    """Equal for names that differ only in case, accents, punctuation or order."""
    return fold(name if name.isascii() and "," not in name else tidy(name))


def search_key(name: str) -> str:
    """Equal for all that a search should offer: namesakes, Müller and Mueller, Xi-Li and Xili."""
    return _UMLAUT_E.sub("", without_number(exact_key(name))).replace(" ", "")
