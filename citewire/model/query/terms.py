"""Checks a word or phrase against the rules of its field."""

import re

from citewire.model import identifiers, person_ids
from citewire.model.errors import InputError
from citewire.model.query.tokens import FIELDS, Kind, Token
from citewire.model.query.tree import ME, Field, Term
from citewire.model.query.words import starred_words, words
from citewire.model.text import one_line

_SHORTEST_PREFIX = 3
_MISPLACED_STAR = re.compile(r"(?<![^\W_])\*|\*[^\W_]")
_OTHER_FIELD = re.compile(r"[A-Za-z]{2,}:[^\s:]")
_OTHER_SYNTAX = re.compile(r"[~^|<>={}$]|\?\w|^(?:NEAR|ADJ)/?\d*$|^(?i:near/|adj)\d+$")


def term(field: Field, token: Token) -> Term:
    """Returns the term that a word or phrase stands for, or raises `InputError`."""
    value = one_line(token.text[1:-1] if token.kind is Kind.PHRASE else token.text)
    if field is Field.ISSN:
        if not (issn := identifiers.issn(value)):
            raise token.mistake("is not an ISSN. Check its digits, and write it like 0028-0836.")
        return Term(field, issn)
    if not words(value):
        raise token.mistake("has no letters or digits. The operators are AND, OR and NOT.")
    if field is Field.CITES:
        if "*" in value:
            raise token.mistake("has a *, and cites: takes a whole id.")
        return Term(field, ME if value.lower() == ME else identifiers.canonical(value))
    if field is Field.AUTHOR and (key := _author_id(value, token)):
        return Term(field, key)
    if token.kind is Kind.WORD and field is not Field.AUTHOR:
        _check_unquoted(token)
    _check_stars(field, value, token)
    return Term(field, value)


def _author_id(value: str, token: Token) -> str | None:
    try:
        return person_ids.author_id(value)
    except InputError as error:
        raise token.mistake(f"names nobody. {error}") from None


def _check_unquoted(token: Token) -> None:
    """Refuses what another search engine would take for syntax, since it would match as a word."""
    if token.text.upper() in (Kind.AND, Kind.OR, Kind.NOT):
        raise token.mistake("needs capitals to be an operator, or quotes to be a word.")
    if _OTHER_FIELD.match(token.text):
        known = ", ".join(f"{name}:" for name in FIELDS)
        raise token.mistake(f"starts with an unknown field. The fields are {known}")
    if _OTHER_SYNTAX.search(token.text):
        raise token.mistake("is not part of the query language. Use quotes to search for it.")


def _check_stars(field: Field, value: str, token: Token) -> None:
    if field in (Field.AUTHOR, Field.CATEGORY):
        if "*" in value[:-1]:
            raise token.mistake("has a * before its end, which is the only place for one.")
    elif _MISPLACED_STAR.search(value):
        raise token.mistake("has a * that does not end a word. Write it like triptan*.")
    elif any(word.endswith("*") and len(word) <= _SHORTEST_PREFIX for word in starred_words(value)):
        raise token.mistake(f"needs at least {_SHORTEST_PREFIX} letters before the *.")
