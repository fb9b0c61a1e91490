"""The words by which the parts of a paper are known."""

import re

NUMBER = r"(?:(?i:chapter|section|§) ?)?(?:\d{1,2}|[IVX]{1,4})(?:\.\d{1,2})*"
"""The number of a section."""


def _spaced(*words: str) -> str:
    """Match the words in any case, also with spaces between their letters."""
    return "(?i:{})".format("|".join(" ?".join(word.replace(" ", "")) for word in words))


def _heading(*words: str) -> re.Pattern[str]:
    """Match a heading that stands alone, or that punctuation sets off from the text after it."""
    return re.compile(rf"(?:{NUMBER}[.):]? ?\|? ?)?(?=[A-Z]){_spaced(*words)} ?(?:$|[.:—–]+ ?|- )")


ABSTRACT = re.compile(
    rf"{_spaced('abstract', 'summary', 'résumé', 'resumen', 'zusammenfassung')}"
    r"(?: ?[.:—–-]+ ?|$| (?=[A-Z]\w*,? [a-z]))|ABSTRACT "
)
INTRODUCTION = re.compile(
    _heading("introduction", "einleitung", "introducción").pattern
    + rf"|(?:{NUMBER}\.? )?(?i:introduction (?:and|&) \w+(?: \w+){{0,2}})$"
)
REFERENCES = re.compile(
    _heading(
        *("references and notes", "notes and references", "references cited", "reference list"),
        *("references", "bibliography", "literature cited", "works cited", "literatur"),
        *("literaturverzeichnis", "références", "referencias"),
    ).pattern
    + "$"
)
AFTER_ABSTRACT = re.compile(
    _spaced(
        *("keywords", "keyword:", "index terms", "ccs concepts", "acm reference format", "pacs"),
        *("additional key words", "categories and subject", "msc", "jel c", "doi:"),
        *("mathematics subject class", "ams subject class", "author summary"),
    )
    + r"|\d{4} Mathematics Subject|©|(?i:(?:table of )?contents)$"
)
SECTION = _heading(
    *("background", "motivation", "related work", "methods", "method", "materials and methods"),
    *("results", "discussion", "conclusions", "conclusion", "objectives", "objective", "purpose"),
    *("aims", "aim", "context", "findings", "preliminaries", "experiments"),
)
"""Usual names of sections, which are also the labels in a structured abstract."""
AFTER_REFERENCES = re.compile(
    r"(?:[A-Z][.\d]* )?(?i:appendi(?:x|ces)|supplement(?:ary|al)|supporting information"
    r"|acknowledge?ments?|figure (?:legends|captions)|(?:tables|figures|index)$)"
)
NUMBERED = re.compile(rf"{NUMBER}\.? [A-Z](?:[^\s.]* ){{0,8}}[^\s.]*[^\W\d]$")
CAPTION = re.compile(r"(?i:fig(?:ure|\.)?|table|algorithm) ?[\dIVX]+(?:[.:|]| [A-Z|]|$)")
