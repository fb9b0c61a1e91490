"""A parsed query. `str` writes one as text that parses to the same tree."""

import re
from dataclasses import dataclass
from enum import StrEnum

from citewire.model.text import one_line

ME = "me"
"""In `cites:me`, it stands for the reader's own papers."""
QUOTES = '"“”„‟«»＂'
_NEEDS_NO_QUOTES = re.compile(r"(?!(?i:and|or|not|near|adj)(?![^\W\d]))\w[\w./+#*-]*")


class Field(StrEnum):
    TEXT = "text"
    """The title or the abstract. It is the field of a term that names none."""
    TITLE = "title"
    ABSTRACT = "abstract"
    AUTHOR = "author"
    VENUE = "venue"
    ISSN = "issn"
    CATEGORY = "category"
    CITES = "cites"


@dataclass(frozen=True, slots=True)
class Term:
    field: Field
    value: str
    """A word, phrase or name as it was typed, with any `*`. An ISSN or id is in canonical form."""

    def __str__(self) -> str:
        value = self.value if _NEEDS_NO_QUOTES.fullmatch(self.value) else f'"{self.value}"'
        return value if self.field is Field.TEXT else f"{self.field}:{value}"


@dataclass(frozen=True, slots=True)
class And:
    parts: tuple["Query", ...]

    def __str__(self) -> str:
        return " AND ".join(map(_bracketed, self.parts))


@dataclass(frozen=True, slots=True)
class Or:
    parts: tuple["Query", ...]

    def __str__(self) -> str:
        return " OR ".join(map(_bracketed, self.parts))


@dataclass(frozen=True, slots=True)
class Not:
    part: "Query"

    def __str__(self) -> str:
        return f"NOT {_bracketed(self.part)}"


Query = Term | And | Or | Not


def quote(text: str, field: Field = Field.TEXT) -> str:
    """Returns a query for this very phrase, name or id. Nothing in the text acts as an operator."""
    return str(Term(field, one_line(re.sub(f"[*{QUOTES}]", " ", text))))


def positive_terms(query: Query, *fields: Field) -> list[Term]:
    """Returns the terms that the query asks for and does not exclude, in these fields or in all."""
    wanted = (term for term, positive in _signed_terms(query, positive=True) if positive)
    return [term for term in dict.fromkeys(wanted) if not fields or term.field in fields]


def _signed_terms(query: Query, *, positive: bool) -> list[tuple[Term, bool]]:
    match query:
        case Term():
            return [(query, positive)]
        case Not(part):
            return _signed_terms(part, positive=not positive)
        case And(parts) | Or(parts):
            return [term for part in parts for term in _signed_terms(part, positive=positive)]


def _bracketed(query: Query) -> str:
    return f"({query})" if isinstance(query, And | Or) else str(query)
