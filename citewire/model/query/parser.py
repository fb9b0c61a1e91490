"""Reads a query by recursive descent.

query    = all ("OR" all)*
all      = negated (["AND"] negated)*
negated  = ("NOT" | "-") negated | operand
operand  = [field ":"] (word | phrase | "(" query ")")  |  (word+ | phrase | "(" query ")") tag

A query with a tag was written for PubMed, so it is read as there: from left to right.
"""

from collections.abc import Callable
from functools import lru_cache

from citewire.model.errors import InputError
from citewire.model.query.terms import term
from citewire.model.query.tokens import FIELDS, TAGS, Kind, Token, tokens
from citewire.model.query.tree import QUOTES, And, Field, Not, Or, Query
from citewire.model.query.words import words

LONGEST = 4000
"""The most characters in a query. The search of a systematic review fits."""
_MOST_WORDS = 400
_DEEPEST = 20
_AFTER_ALL = (Kind.OR, Kind.CLOSE, Kind.END)


@lru_cache(maxsize=1 << 10)
def parse(text: str) -> Query:
    """Returns the query's tree, or raises an `InputError` that names a mistake and its place."""
    if len(text) > LONGEST:
        raise InputError(f"A query can have up to {LONGEST:,} characters. Split it in two.")
    return _Parser(text).whole()


class _Parser:
    """Each rule takes the field that encloses it, if any, and how deeply it is nested."""

    def __init__(self, text: str) -> None:
        self._text, self._tokens = text, tokens(text)
        self._place = 0
        self._is_from_pubmed = any(token.kind is Kind.TAG for token in self._tokens)

    def whole(self) -> Query:
        if self._next.kind is Kind.END:
            raise InputError("The query is empty. Type a word, a phrase or a name.")
        left = _MOST_WORDS
        for token in (token for token in self._tokens if token.kind in (Kind.WORD, Kind.PHRASE)):
            if (left := left - len(words(token.text))) < 0:
                raise token.mistake(f"is past the limit of {_MOST_WORDS} words. Split the query.")
        query = self._any(None, 0)
        if self._next.kind is Kind.CLOSE:
            raise self._next.mistake("closes a bracket that was not opened.")
        return query

    def _any(self, field: Field | None, depth: int) -> Query:
        parts = [self._all(self._negated(field, depth), field, depth)]
        while self._take(Kind.OR):
            parts.append(self._negated(field, depth))
            if self._next.kind in _AFTER_ALL:
                continue
            if self._is_from_pubmed:  # All that came before is as if in brackets.
                parts, depth = [_joined(Or, parts)], depth + 1
            parts.append(self._all(parts.pop(), field, depth))
        return _joined(Or, parts)

    def _all(self, first: Query, field: Field | None, depth: int) -> Query:
        parts = [first]
        while self._next.kind not in _AFTER_ALL:
            self._take(Kind.AND)
            parts.append(self._negated(field, depth))
        return _joined(And, parts)

    def _negated(self, field: Field | None, depth: int) -> Query:
        if depth > _DEEPEST:
            raise self._tokens[self._place - 1].mistake(f"is nested more than {_DEEPEST} deep.")
        if self._take(Kind.NOT):
            return Not(self._negated(field, depth + 1))
        return self._operand(field, depth)

    def _operand(self, field: Field | None, depth: int) -> Query:
        prefix = self._take(Kind.FIELD)
        last = self._end_of_operand(several_words=not prefix)
        tag = self._tokens[last + 1] if self._tokens[last + 1].kind is Kind.TAG else None
        for label in filter(None, (prefix, tag)):
            named = _field_named(label)
            if field not in (None, named):
                raise label.mistake("gives a second field to the same words. Keep one.")
            field = named
        if self._take(Kind.OPEN):
            query = self._any(field, depth + 1)
        else:
            query = term(field or Field.TEXT, self._as_one_token(last))
        self._place = last + 1 + bool(tag)
        return query

    def _end_of_operand(self, *, several_words: bool) -> int:
        """Returns the place of the last token of the operand that starts here."""
        first, later = self._next, enumerate(self._tokens[self._place :], self._place)
        if first.kind is Kind.OPEN:
            unclosed = 0
            for place, token in later:
                if not (unclosed := unclosed + {"(": 1, ")": -1}.get(token.kind, 0)):
                    return place
            raise first.mistake("opens a bracket that is not closed.")
        if first.kind is Kind.WORD and several_words:
            # As in PubMed, a tag makes one phrase of all the words before it: Smith J[au].
            place, token = next(pair for pair in later if pair[1].kind is not Kind.WORD)
            return place - 1 if token.kind is Kind.TAG else self._place
        if first.kind in (Kind.WORD, Kind.PHRASE):
            return self._place
        raise self._lack_of_operand()

    def _lack_of_operand(self) -> InputError:
        token = self._next
        if token.kind is Kind.STRAY and token.text in QUOTES:
            return token.mistake("opens a phrase that is not closed.")
        if token.kind is Kind.STRAY:
            return token.mistake("is half of a tag, such as [tiab].")
        if token.kind is Kind.TAG or not self._place:
            return token.mistake("needs a word or phrase before it.")
        return self._tokens[self._place - 1].mistake("needs a word or phrase after it.")

    def _as_one_token(self, last: int) -> Token:
        first, end = self._next, self._tokens[last].start + len(self._tokens[last].text)
        return Token(first.kind, self._text[first.start : end], first.start)

    @property
    def _next(self) -> Token:
        return self._tokens[self._place]

    def _take(self, kind: Kind) -> Token | None:
        if (token := self._next).kind is not kind:
            return None
        self._place += 1
        return token


def _field_named(label: Token) -> Field:
    name = label.text.strip("[ ]:").lower()
    if label.kind is Kind.FIELD:
        return FIELDS[name]
    if name not in TAGS:
        raise label.mistake("is an unknown tag. The tags are [ti], [tiab], [au] and [ta].")
    return TAGS[name]


def _joined(join: Callable[[tuple[Query, ...]], Query], parts: list[Query]) -> Query:
    return join(tuple(parts)) if len(parts) > 1 else parts[0]
