"""Splits a query into tokens, and tells a query from plain words."""

import re
from dataclasses import dataclass
from enum import StrEnum

from citewire.model.errors import InputError
from citewire.model.query.tree import QUOTES, Field
from citewire.model.text import without_controls

FIELDS = {field.value: field for field in Field if field is not Field.TEXT}
TAGS = {
    **dict.fromkeys(("ti", "title"), Field.TITLE),
    **dict.fromkeys(("tiab", "title/abstract"), Field.TEXT),
    **dict.fromkeys(("au", "author"), Field.AUTHOR),
    **dict.fromkeys(("ta", "journal"), Field.VENUE),
}
"""PubMed's tags, short and long."""


class Kind(StrEnum):
    OPEN = "("
    CLOSE = ")"
    AND = "AND"
    OR = "OR"
    NOT = "NOT"
    FIELD = "field"
    TAG = "tag"
    PHRASE = "phrase"
    WORD = "word"
    STRAY = "stray"
    END = "end"


_LETTER = r"[^\W\d_]"
_IN_WORD = rf"[^\s()\[\]{QUOTES}]"
_ENDS = rf"(?![^\s(){QUOTES}])"
_MINUS = "[-−–]"
_KNOWN_FIELD = rf"(?:{'|'.join(FIELDS)}):|(?ai:{'|'.join(FIELDS)}):(?=\S)"
_TOKEN = re.compile(
    "|".join(
        f"(?P<{kind.name}>{pattern})"
        for kind, pattern in {
            Kind.OPEN: r"\(",
            Kind.CLOSE: r"\)",
            Kind.AND: f"AND{_ENDS}",
            Kind.OR: f"OR{_ENDS}",
            Kind.NOT: rf"NOT{_ENDS}|{_MINUS}(?=[\w({QUOTES}])",
            Kind.FIELD: _KNOWN_FIELD,
            Kind.TAG: r"\[[^\[\]]*\]",
            Kind.PHRASE: f"[{QUOTES}][^{QUOTES}]*[{QUOTES}]",
            # Brackets may stand inside a word, as in benzo[a]pyrene, poly(A) and many DOIs.
            Kind.WORD: rf"{_IN_WORD}(?:{_IN_WORD}|\({_IN_WORD}+\)|\[[\w,]+\](?=[a-z]))*",
            Kind.STRAY: r"\S",
        }.items()
    )
)
# Titles and questions have colons, brackets and hyphens too, so those alone make no query.
_SYNTAX = re.compile(
    rf"[{QUOTES}]|{_LETTER}(?:\w|[\d-]*\d)\*"
    rf"|(?<![^\s()\]])(?:(?:AND|OR|NOT){_ENDS}|{_KNOWN_FIELD})"
    rf"|(?<![^\s(]){_MINUS}(?:\d*{_LETTER}|\()"
    r"|(?<![^\s(])(?!(?:https?|arxiv|doi|dblp|openalex|pmid|oai):)[a-z]{2,}:[^\s:]"
    rf"|[^\s(]\[{_LETTER}{{2}}[^\[\]]*\]{_ENDS}"
    r"|\[(?i:ti|tiab|au|ta|title/abstract|mh|mesh[^\[\]]*|majr|pt|tw|dp|la|all fields)\]"
)


@dataclass(frozen=True, slots=True)
class Token:
    kind: Kind
    text: str
    start: int

    def mistake(self, problem: str) -> InputError:
        """Returns an error that quotes the token and gives its place, followed by the problem."""
        shown = self.text if len(self.text) <= 40 else f"{self.text[:40]}…"
        return InputError(f"“{shown}” at character {self.start + 1} {problem}")


def is_plain(text: str) -> bool:
    """Returns whether the text has no operator, phrase or field, nor a mistaken attempt at one."""
    return not _SYNTAX.search(without_controls(text))


def tokens(text: str) -> list[Token]:
    """Returns the tokens in order. The last is of the kind `END`."""
    found = [
        Token(Kind[str(match.lastgroup)], match[0], match.start())
        for match in _TOKEN.finditer(without_controls(text))
        if match[0].strip(",.;:?!")  # These only part words, as they do in a paper.
    ]
    return [*found, Token(Kind.END, "", len(text))]
