"""The form in which the words and names of a query are compared with those of a paper."""

import re
from functools import lru_cache

from citewire.model import names

_SIGN = re.compile(r"(?<=[^\W_])\\?(\+\+|#|(?<=\b[^\W\d_])\+(?![\d+]))(?![^\W\d_])")
_ENDING = re.compile(r"(?<=\w\w)(?:(?<=ss|sh|ch|\wx|\wi)es?|(?<=\w\w[^s])s)$")
_SPELT_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "Ä": "Ae", "Ö": "Oe", "Ü": "Ue"})
_MOST_INITIALS = 3
_WHOLE = "="
"""Starts the key of a whole name. Other keys start with the family name."""


def words(text: str) -> list[str]:
    """Returns the words in lower case and without accents. `C++` gives `c` and then `c++`."""
    if "+" not in text and "#" not in text:
        return names.fold(text).split()
    found: list[str] = []
    for place, piece in enumerate(_SIGN.split(text)):
        found += [word + piece for word in found[-1:]] if place % 2 else names.fold(piece).split()
    return found


def starred_words(text: str) -> list[str]:
    """Returns the `words`, each with the `*` that follows it."""
    *starred, rest = map(words, text.split("*"))
    return [*(w for run in starred if run for w in (*run[:-1], f"{run[-1]}*")), *rest]


@lru_cache(maxsize=1 << 14)
def singular(word: str) -> str:
    """Returns what a word shares with its regular plural: `studi` for study and for studies."""
    word = _ENDING.sub("", word)
    return f"{word[:-1]}i" if len(word) > 3 and word[-1] == "y" else word


def spellings(name: str) -> set[str]:
    """Returns the folded name, and also `mueller` for Müller."""
    if name.isascii():
        return {names.exact_key(name)}
    return {names.exact_key(name), names.exact_key(names.tidy(name).translate(_SPELT_OUT))}


def keys_of_author(name: str) -> set[str]:
    """Returns the keys under which an author is found: the name, family name and initials."""
    given, family, _ = names.parts(names.tidy(name) if "," in name else name)
    # In "JA Smith", each capital is an initial.
    spaced = " ".join(given) if given.isupper() and len(given) <= _MOST_INITIALS else given
    initials = "".join(word[0] for word in names.fold(spaced).split())[:_MOST_INITIALS]
    families = {form for whole in spellings(family) for form in (whole, whole.rpartition(" ")[2])}
    keys = {f"{f} {initials[:n]}".strip() for f in families for n in range(len(initials) + 1)}
    for whole in spellings(name):
        first, *others = (bare := names.without_number(whole)).split() or [""]
        without_initials = " ".join([first, *(word for word in others if len(word) > 1)])
        keys.update(_WHOLE + form for form in (whole, bare, without_initials))
    return keys


def bears_name(name: str, typed: str) -> bool:
    """Returns whether an author is meant by what was typed as a full name, and not by initials."""
    return any(_WHOLE + whole in keys_of_author(name) for whole in spellings(typed))


def keys_of_wanted_author(typed: str) -> set[str]:
    """Returns the `keys_of_author` of which any author that is meant by this name has one."""
    keys = set()
    for whole in spellings(typed):
        parts = whole.split()
        if len(parts) > 1:
            keys.add(_WHOLE + whole)
        # "Wei Li" is a whole name, while "Wei LI" and "wei li" can also be L. I. Wei.
        last = typed.split()[-1].rstrip("*")
        if len(parts) == 1 or not (len(last) == 2 and last.istitle()):
            keys.add(whole)
        if initials := re.fullmatch(r"((?:\w )+)(\w\w.*)", whole):
            keys.add(f"{initials[2]} {initials[1].replace(' ', '')}")
        elif initials := re.fullmatch(r"(.*?\w\w)((?: \w)+)", whole):
            keys.add(f"{initials[1]} {initials[2].replace(' ', '')}")
    return keys
