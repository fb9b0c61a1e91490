"""One author's name: how it is shown, and the keys by which it is compared."""

import re
import unicodedata
from functools import lru_cache

from citewire.model import bylines, name_parts

LONGEST = 200
"""Anything longer is a whole author list in one field, and too long for a database's index."""

# Letters that Unicode does not decompose into a base and an accent.
_PLAIN_LETTERS = str.maketrans(
    {"ł": "l", "ø": "o", "đ": "d", "ð": "d", "þ": "th", "æ": "ae", "œ": "oe", "ı": "i", "ħ": "h"}
    | {"ʼ": "'", "ʻ": "'"}  # Apostrophes that Unicode counts as letters.
)
_FOLDED_ASCII = "".join(c.lower() if c.isalnum() else " " for c in map(chr, range(128)))
_NAMESAKE_NUMBER = re.compile(r"\s+\d{4}$")
_TITLES = re.compile(
    r"^(?:(?:dr|prof|professor)(?:\.\s*|\s+)(?:med\.\s*)?)+"
    r"|(?:[,\s]+(?-i:M\.?D|Ph\.?D|MPH|MSc|MBBS|FRCP|RN)\.?)+$",
    re.IGNORECASE,
)
_WORD = re.compile(r"[^\W_]+")
_UMLAUT_E = re.compile(r"(?<=[aou])e+")
_FOLDED_SUFFIXES = {"jr", "jnr", "sr", "snr", "ii", "iii", "iv", "2nd", "3rd", "4th"}


def fold(text: str) -> str:
    """Return the words in lower case, without accents or punctuation, one space apart."""
    if text.isascii():  # The same words, several times sooner.
        return " ".join(text.translate(_FOLDED_ASCII).split())
    letters = unicodedata.normalize("NFKD", text.casefold()).casefold().translate(_PLAIN_LETTERS)
    text = "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf"))
    return " ".join(_WORD.findall(text))


def tidy(name: str) -> str:
    """Return one typed name as it is shown: composed accents, single spaces, no comma."""
    pieces = [" ".join(part.split()) for part in unicodedata.normalize("NFC", name).split(",")]
    pieces = [piece for piece in pieces if piece]
    suffixes = [piece for piece in pieces[1:] if piece.lower().rstrip(".") in _FOLDED_SUFFIXES]
    names = [piece for piece in pieces if piece not in suffixes]
    if len(names) == 2:
        given, number = without_number(names[1]), _NAMESAKE_NUMBER.search(names[1])
        names = [name_parts.joined(given, names[0]) + (number[0] if number else "")]
    return " ".join(names + suffixes)


def without_titles(typed: str) -> str:
    """Return a typed name without `Dr.` or `MD`, which bylines lack. In `Lee MD` it is initials."""
    name = _TITLES.sub("", typed)
    return name if len(name.split()) > 1 else typed


def listed(byline: str) -> list[str]:
    """Return the names in a list such as `Ada Lee, Bo Chen` or `Lee, Ada; Chen, Bo`."""
    return bylines.read([byline])


def parts(name: str) -> name_parts.Name:
    """Return the given names, the family name and the suffix of a name as it is shown."""
    return name_parts.split(without_number(name))


@lru_cache(maxsize=1 << 15)
def family_key(name: str) -> str:
    """Return the last word of the family name, folded: what all sources' spellings agree on."""
    words = without_number(exact_key(name)).split() or [""]
    return words[-2] if len(words) > 1 and words[-1] in _FOLDED_SUFFIXES else words[-1]


def without_number(name: str) -> str:
    """Return the name without the four digits by which DBLP tells namesakes apart."""
    return _NAMESAKE_NUMBER.sub("", name) if name[-1:].isdigit() else name


@lru_cache(maxsize=1 << 17)
def exact_key(name: str) -> str:
    """Return a key shared by names that differ only in case, accents, punctuation or order."""
    return fold(name if name.isascii() and "," not in name else tidy(name))


def search_key(name: str) -> str:
    """Return a looser key, shared by namesakes, by Müller and Mueller, and by Xi-Li and Xili."""
    return _UMLAUT_E.sub("", without_number(exact_key(name))).replace(" ", "")


def is_spelt_out(name: str) -> bool:
    """Return whether the name has a given name in full, and not only initials."""
    return sum(len(word) > 1 for word in fold(name).split()) > 1


def may_be(one: str, other: str) -> bool:
    """Return whether two names can be one person's, as are Ada Lee, A. Lee and Ada M. Lee."""
    if search_key(one) == search_key(other):
        return True
    ours, theirs = (without_number(exact_key(name)).split() for name in (one, other))
    if sorted(ours) == sorted(theirs):  # The family name may come first.
        return True
    if min(len(ours), len(theirs)) < 2 or search_key(ours[-1]) != search_key(theirs[-1]):
        return False
    return all(
        search_key(a) == search_key(b) or a == b[0] or b == a[0]
        for a, b in zip(ours[:-1], theirs[:-1], strict=False)
    )
