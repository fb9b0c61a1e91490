"""Splitting a title into its noun phrases, without a tagger.

A title is mostly noun phrases between function words and punctuation. "LoFi: A Unified Framework
for Radiology Report Generation with Sparse Labels" has "Radiology Report Generation" and "Sparse
Labels".
"""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

LONGEST_SUBJECT = 4
"""In words. A compound with hyphens counts as one."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# These end one phrase and start the next.
_FUNCTION_WORDS = _words("""
    a about above across after against all almost along also among an and any are around as at based
    be because been before behind being below between beyond boosts both but by can cannot could de
    der des did die do does don't during each enables enhances et even ever every for from get gets
    had has have helps how i if improves in inside instead into is isn't it it's its just know leads
    less let let's like makes matter matters may me meet meets might more most much must my near
    need needs no nor not now of off on once only onto or other our out over own per really reduces
    reveals revisited shall should since so some still such than that the their them then there
    these they think this those through to too toward towards und under until up upon us using
    versus very via vs was we were what when where whether which while who whose why will with
    within without would yet you your
""")
# These praise a paper or say what it does, and never start the name of a subject.
_FILLERS = _words("""
    accurate addressing advanced advancing assessing benchmarking better boosting bridging case
    combining comparative comprehensive designing effective empirical enhanced enhancing evaluating
    exploring fast faster first further general generalizable good high-fidelity high-quality
    improved improving initial large-scale learning leveraging lightweight measuring mitigating
    modeling modelling new next novel possible practical preliminary probing real-world recent
    reliable rethinking revisiting scalable simple strong systematic training-free understanding
    unified versatile visualizing
""")
# These name a kind of paper or of contribution, and are cut from the end of a phrase.
_KINDS_OF_WORK = _words("""
    abilities ability application applications approach approaches aspects award baseline benchmark
    benchmarks capabilities capability case challenge challenges comment comments comparison corpus
    dataset datasets directions effect effectiveness effects era evidence framework frameworks gap
    gaps i ii iii impact insights introduction investigation lens lessons limits method methodology
    methods note notes opportunities overview paper paradigm performance perspective perspectives
    pipeline poster power problem problems remarks report results review reviews role scale
    solution strategies strategy studies study suite survey surveys task tasks technique techniques
    tool toolkit tools tutorial use view way wild world
""")

_EDITORIAL = re.compile(
    r"editorial|guest editor|editor(?:s?['’]|-in-chief)|special (?:issue|section)|foreword|preface"
    r"|front matter|message from|table of contents|(?:program|steering|conference) committee"
    r"|(?:author|subject) index|in memoriam"
)
_FORMULA = re.compile(r"\$[^$]*\$")
_WORD = re.compile(r"(?=.*[^\W\d_])(?=..|[B-Z])[^\W_]+(?:[-/'’][^\W_]+)*")
_MODIFIER = re.compile(
    r"(?:[^e]ed|ous|ble|[^a]ly|oken|\d|\b[a-z]|-(?:aware|free|driven|centric|specific|level))$"
)
_DASHES = re.compile(r"--|[‐‑–]")
_BREAK = "|"
_SEPARATORS = bytes(
    ord(c.lower() if c.isalnum() else "." if c in ".,;:?!()" else " ") for c in map(chr, range(128))
) + bytes(range(128, 256))
_WIDE_SEPARATORS = re.compile("[\u00a0\u2000-\u206f]")


def noun_phrases(title: str) -> list[list[str]]:
    """Return the words of each noun phrase, as the title spells them.

    Formulas, addresses and a system's name before a colon are left out. Editorials have none.
    """
    if _EDITORIAL.search(title.lower()):
        return []
    pieces = _FORMULA.sub(" $ ", title.lower() if title.isupper() else title).split()
    if pieces and pieces[0].endswith(":"):
        del pieces[0]
    runs = " ".join(map(_word_or_break, pieces)).split(_BREAK)
    return [words for run in runs if (words := run.split()) and _trim(words)]


def runs_of(words: Sequence[str]) -> list[tuple[str, int, bool]]:
    """Return each short run of the words: its `searchable` form, its start, and if it ends them."""
    keys, runs = list(map(searchable_word, words)), []
    for start in range(len(keys)):
        key = " "
        for end, word in enumerate(keys[start : start + LONGEST_SUBJECT], start + 1):
            key += word
            runs.append((key, start, end == len(keys)))
    return runs


def is_filler(word: str) -> bool:
    """Return whether the word says nothing of a subject when it starts a phrase."""
    return word.lower() in _FILLERS


def is_modifier(phrase: str) -> bool:
    """Return whether the phrase ends in what looks like an adjective, a number or a letter."""
    return _MODIFIER.search(phrase.lower()) is not None


def searchable(text: str) -> str:
    """Return the text in a form in which `in` finds a phrase, however it is written.

    Case, hyphens and plurals are dropped, and every word has a space on both sides.
    """
    if not text.isascii():
        text = _WIDE_SEPARATORS.sub(" ", unicodedata.normalize("NFKC", text).lower())
    plain = f" {text} ".encode(errors="replace").translate(_SEPARATORS)  # Far quicker on bytes.
    return plain.replace(b".", b" . ").replace(b"ies ", b"y ").replace(b"s ", b" ").decode()


@lru_cache(maxsize=1 << 15)
def searchable_word(word: str) -> str:
    """Return a word's part in the `searchable` form of a phrase: all but the leading space."""
    return searchable(word)[1:]


@lru_cache(maxsize=1 << 15)
def _word_or_break(piece: str) -> str:
    """Return a content word with a break for any punctuation around it, or else only a break."""
    bare = piece.strip('.,:;?!"“”')
    word = _DASHES.sub("-", bare)
    if word.lower() in _FUNCTION_WORDS or not _WORD.fullmatch(word):
        return _BREAK
    return _BREAK * (not piece.startswith(bare)) + word + _BREAK * (not piece.endswith(bare))


def _trim(words: list[str]) -> list[str]:
    """Remove, in place, the words at either end that are no part of a subject."""
    while words and words[-1].lower() in _KINDS_OF_WORK:
        del words[-1]
        if words and "-" in words[-1]:  # A "multi-agent framework" leaves only an adjective.
            words.clear()
    while words and words[0].lower() in _FILLERS:
        del words[0]
    return words
