"""Finds exactly the papers that fit a query. Search, alerts and mutes all ask here."""

from collections.abc import Collection, Iterable

import numpy as np
from tantivy import Occur
from tantivy import Query as Clause

from citewire.index import matrices
from citewire.index.index import Index
from citewire.index.matrices import Floats, Ints
from citewire.index.search_engine import AUTHOR_IDS, SCHEMA, VENUE_NAMES
from citewire.index.searched import Searched, listed
from citewire.model import person_ids
from citewire.model.errors import InputError
from citewire.model.people import NAME_ONLY
from citewire.model.query import ME, And, Field, Not, Or, Query, Term
from citewire.model.query.words import keys_of_wanted_author, singular, starred_words

_TITLE_WEIGHT = 2.0


class Matcher:
    """Matches any number of queries against the same papers. No upload is ever a hit."""

    def __init__(self, index: Index, among: Ints | None = None) -> None:
        """`among` are rows of the index. By default they are all, with retractions and errata."""
        marked = index.searchable
        if among is not None:
            marked = np.zeros(len(index), bool)
            marked[among] = index.searchable[among]
        self._index, self._searched = index, Searched(index.search_engine, marked)

    def rows(self, query: Query, own: Collection[str] | None = None) -> Ints:
        """Returns the rows of the papers that fit: the best match first, and then the newest.

        `own` has the ids of the reader's papers. Without it, `cites:me` raises `InputError`.
        """
        rows, scores = self._best(query, own, len(self._index))
        return rows[np.lexsort((-rows, -self._index.years[rows], -scores))]

    def fits_any(self, query: Query, own: Collection[str] | None = None) -> bool:
        return bool(len(self._best(query, own, 1)[0]))

    def _best(self, query: Query, own: Collection[str] | None, most: int) -> tuple[Ints, Floats]:
        clause = self._clause(query, own)
        try:
            return self._searched.best(clause, most)
        except ValueError as error:
            if "max expansions" not in str(error):  # The engine has no error types.
                raise
            raise InputError("A * in a phrase fits too many words. Give more letters.") from None

    def _clause(self, query: Query, own: Collection[str] | None) -> Clause:
        match query:
            case Or(parts):
                return _any(self._clause(part, own) for part in parts)
            case And(parts):
                return self._all(parts, own)
            case Not():
                return self._all((query,), own)
            case Term(Field.TEXT, value):
                title = Clause.boost_query(_phrase(Field.TITLE, value), _TITLE_WEIGHT)
                return _any([title, _phrase(Field.ABSTRACT, value)])
            case Term(Field.TITLE | Field.ABSTRACT as field, value):
                return _phrase(field, value)
            case Term(field, value):
                return Clause.const_score_query(self._label(field, value, own), 0)

    def _all(self, parts: Iterable[Query], own: Collection[str] | None) -> Clause:
        clauses = [
            (Occur.MustNot, self._clause(part.part, own))
            if isinstance(part, Not)
            else (Occur.Must, self._clause(part, own))
            for part in parts
        ]
        if all(occur == Occur.MustNot for occur, _ in clauses):  # Alone, those match nothing.
            clauses.append((Occur.Must, Clause.const_score_query(Clause.all_query(), 0)))
        return Clause.boolean_query(clauses)

    def _label(self, field: Field, value: str, own: Collection[str] | None) -> Clause:
        index, starred = self._index, value.endswith("*")
        match field:
            case Field.VENUE:
                whole = index.search_engine.venues_abbreviated_as(value)
                return _any([_phrase(field, value), *(_key(VENUE_NAMES, key) for key in whole)])
            case Field.CITES:
                return self._listed(_citing(index, value, own))
            case Field.AUTHOR if value.startswith(NAME_ONLY) or person_ids.author_id(value):
                # The arrays also have the papers on which only coauthors identify the person.
                signed = matrices.cells_of(
                    index.works_by, index.author_keys.positions.among([value])
                )
                return _any([self._listed(signed[1]), _key(AUTHOR_IDS, value)])
            case Field.AUTHOR:
                return _any(_key(field, key, starred) for key in keys_of_wanted_author(value))
            case Field.CATEGORY:
                return _key(field, value.lower().removesuffix("*"), starred)
        return _key(field, value)

    def _listed(self, rows: Ints) -> Clause:
        return listed(rows[self._searched.among[rows]])


def _citing(index: Index, cited: str, own: Collection[str] | None) -> Ints:
    if cited != ME:
        return matrices.cells_of(index.cited_by, index.works([cited]))[1]
    if own is None:
        raise InputError("cites:me needs to know whose papers are meant. Sign in, or use --email.")
    works = index.works(own)
    return np.setdiff1d(matrices.cells_of(index.cited_by, works)[1], works)


def _phrase(field: Field, value: str) -> Clause:
    run = starred_words(value)
    if "*" not in value:
        if len(run) == 1:
            return Clause.term_query(SCHEMA, field, singular(run[0]), "freq")
        return Clause.phrase_query(SCHEMA, field, [singular(word) for word in run])
    if len(run) == 1:
        start = run[0].removesuffix("*")
        either = _any([_key(field, singular(start)), _key(field, start, run[0] != start)])
        return Clause.const_score_query(either, 1)
    return Clause.regex_phrase_query(SCHEMA, field, [_pattern(word) for word in run])


def _pattern(word: str) -> str:
    whole = _escaped(singular(word.removesuffix("*")))
    return f"{whole}|{_escaped(word[:-1])}.*" if word.endswith("*") else whole


def _key(field: str, key: str, starred: bool = False) -> Clause:
    if starred:  # A regular expression takes seven times as long to compile.
        return Clause.fuzzy_term_query(SCHEMA, field, key, distance=0, prefix=True)
    return Clause.term_query(SCHEMA, field, key, "basic")


def _escaped(text: str) -> str:
    """Python's `re.escape` also escapes characters that Rust refuses to see escaped."""
    return "".join(c if c.isalnum() else f"\\x{{{ord(c):x}}}" for c in text)


def _any(clauses: Iterable[Clause]) -> Clause:
    return Clause.boolean_query([(Occur.Should, clause) for clause in clauses])
