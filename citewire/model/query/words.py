"""The form in which the words and names of a query are compared with those of a paper."""

import re
from functools import lru_cache

from citewire.model import names
from citewire.model.titles import GREEK

_SIGN = re.compile(r"(?<=[^\W_])\\?(\+\+|#|(?<=\b[^\W\d_])\+(?![\d+]))(?![^\W\d_])")
# Accents and fonts can stand inside a word, as in K\"{a}hler and \textbf{L}arge.
_TEX_ACCENT = re.compile(r"""(\{)?\\["'`^~](\{)?\\?([a-zA-Z])(?(2)\})(?(1)\})""")
_TEX_STYLE = re.compile(r"\\(?:text(?:\w\w)?|math\w+|emph|underline|ddot|[cuvH])\{([^{}]*)\}")
_NO_WORD = re.compile(r"\\(?:bf|it|em|rm|sl|tt|cal)\b|['’ʼ](?<=\w.)[sS]\b|™")
_LONE_GREEK_LETTER = re.compile(r"(?<![α-ω])[α-ω](?![α-ω])")
_PLURAL_ENDING = re.compile(
    r"""(?: (?<=ss|sh|ch|\wx|\wi) es?  # classes, studies; also cache, like caches
          | (?<=\w\w\wo) es?           # echoes
          | (?<=\w\w[^aeo]u) ses?      # viruses, since virus loses its s; also refuse
          | (?<=\w\w[^s]) s )$""",
    re.VERBOSE,
)
_FINAL_Y = re.compile(r"(?:(?<=\w\w\w)|(?<=\w[klpr]))y$")  # study and fly, but not day
_SINGULAR_IN_S = re.compile(r"(alias|atlas|bias|bus|canvas|gas|lens|news|sars)(?:es)?")
_SPELT_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "Ä": "Ae", "Ö": "Oe", "Ü": "Ue"})
_MOST_INITIALS = 3
_WHOLE = "="
"""Starts the key of a whole name. Other keys start with the family name."""


def words(text: str) -> list[str]:
    """Returns the words in lower case, without accents, TeX's fonts or the `'s` of a possessive.

    `β` gives `beta`, as TeX spells it. `C++` gives `c` and then `c++`.
    """
    if "\\" in text:
        text = _TEX_STYLE.sub(r"\1", _TEX_ACCENT.sub(r"\3", text))
    text = _NO_WORD.sub(" ", text)
    if "+" not in text and "#" not in text:
        return _folded(text)
    found: list[str] = []
    for place, piece in enumerate(_SIGN.split(text)):
        found += [word + piece for word in found[-1:]] if place % 2 else _folded(piece)
    return found


def _folded(text: str) -> list[str]:
    if not (text := names.fold(text)).isascii():
        text = _LONE_GREEK_LETTER.sub(lambda letter: f" {letter[0].translate(GREEK)} ", text)
    return text.split()


def starred_words(text: str) -> list[str]:
    """Returns the `words`, each with the `*` that follows it."""
    *starred, rest = map(words, text.split("*"))
    return [*(w for run in starred if run for w in (*run[:-1], f"{run[-1]}*")), *rest]


@lru_cache(maxsize=1 << 14)
def singular(word: str) -> str:
    """Returns what a word shares with its regular plural: `studi` for study and for studies."""
    if known := _SINGULAR_IN_S.fullmatch(word):
        return known[1]
    return _FINAL_Y.sub("i", _PLURAL_ENDING.sub("", word))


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
