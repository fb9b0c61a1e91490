"""The query language of search, alerts and mutes. `docs/search.md` describes it."""

from citewire.model.query.parser import LONGEST, parse
from citewire.model.query.tokens import is_plain
from citewire.model.query.tree import (
    ME,
    QUOTES,
    And,
    Field,
    Not,
    Or,
    Query,
    Term,
    positive_terms,
    quote,
)

__all__ = [
    "LONGEST",
    "ME",
    "QUOTES",
    "And",
    "Field",
    "Not",
    "Or",
    "Query",
    "Term",
    "is_plain",
    "parse",
    "positive_terms",
    "quote",
]
