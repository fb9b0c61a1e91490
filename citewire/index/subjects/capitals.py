"""Writing a title's words as a sentence would: "Gaussian splatting", not "Gaussian Splatting"."""

import re
from collections import Counter
from collections.abc import Container, Iterable

_LEAST_LOWER_CASE = 0.15
"""A word that is written in lower case less often than this is a proper name."""
_CAPITALISED = re.compile(r"\b[A-ZÀ-Þ][a-zß-ÿ]+\b")


def proper_names(papers: Iterable[tuple[str, str]]) -> list[str]:
    """Return the words of titles that keep their capital within a sentence.

    `papers` gives titles and abstracts. Without an abstract, a title in sentence case is evidence.
    """
    capital, lower, ordinary = Counter[str](), Counter[str](), set[str]()
    for title, abstract in papers:
        for word in set(_CAPITALISED.findall(title)) - ordinary:
            if f" {word.lower()}" in abstract or f"-{word.lower()}" in abstract:
                lower[word] += 1
                if lower[word] > 2 + capital[word]:
                    ordinary.add(word)
            elif _is_within_sentence(word, abstract or _if_sentence_case(title)):
                capital[word] += 1
    return sorted(w for w in capital if lower[w] < _LEAST_LOWER_CASE * (capital[w] + lower[w]))


def in_sentence_case(phrase: str, names: Container[str]) -> str:
    """Return the phrase with capitals only in abbreviations and in the proper `names`."""
    return _CAPITALISED.sub(lambda word: word[0] if word[0] in names else word[0].lower(), phrase)


def _if_sentence_case(title: str) -> str:
    long_words = [word for word in title.split() if len(word) > 4]
    return title if 2 * sum(map(str.islower, long_words)) >= max(len(long_words), 1) else ""


def _is_within_sentence(word: str, text: str) -> bool:
    place = text.find(word, 1)
    return place > 1 and text[place - 2] not in ".:?!"
