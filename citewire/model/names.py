"""The ways in which one person's name is spelt."""

import re
import unicodedata
from functools import lru_cache

# Letters that Unicode does not decompose into a base and an accent.
_PLAIN_LETTERS = str.maketrans(
    {"ł": "l", "ø": "o", "đ": "d", "ð": "d", "þ": "th", "æ": "ae", "œ": "oe", "ı": "i", "ħ": "h"}
    | {"ʼ": "'", "ʻ": "'"}  # Apostrophes that Unicode counts as letters.
)
_NAMESAKE_NUMBER = re.compile(r"\s+\d{4}$")
_GENERATIONS = {"jr", "jr.", "sr", "sr.", "ii", "iii", "iv"}


def fold(text: str) -> str:
    """Lower-case words without accents or punctuation, one space apart."""
    text = text.casefold()
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text).casefold().translate(_PLAIN_LETTERS)
        text = "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf"))
    return " ".join(re.findall(r"[^\W_]+", text))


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


def without_number(name: str) -> str:
    """The name without the four digits by which DBLP tells namesakes apart."""
    return _NAMESAKE_NUMBER.sub("", name)


@lru_cache(maxsize=1 << 16)
def exact_key(name: str) -> str:
    """Equal for names that differ only in case, accents, punctuation or order."""
    return fold(tidy(name))


def search_key(name: str) -> str:
    """Equal for all that a search should offer: namesakes, Müller and Mueller, Xi-Li and Xili."""
    return re.sub(r"(?<=[aou])e+", "", without_number(exact_key(name))).replace(" ", "")
