"""Translates a query into searches of Europe PMC that together bring at least its every hit.

Citewire's own matcher has the last word, so a search may bring more. Whatever Europe PMC might
read differently is therefore left out, and so is every excluded word.
"""

import re
from collections.abc import Iterable, Sequence
from itertools import product
from math import prod

from citewire.model import names, person_ids
from citewire.model.query import And, Field, Not, Or, Query, Term
from citewire.model.query.words import singular, spellings, starred_words
from citewire.model.titles import GREEK
from citewire.sources.europe_pmc import quoted

_LONGEST = 2400
"""In bytes. A longer search would fit neither an address nor an index of PostgreSQL."""
_MOST_COMBINATIONS = 8
_MOST_PHRASES = 18
_MOST_INITIALS = 3
_FIELDS = {Field.TEXT: "TITLE_ABS", Field.TITLE: "TITLE", Field.ABSTRACT: "ABSTRACT"}
# A search engine may not index these, and then finds nothing for them.
_STOP_WORD = re.compile(
    "an?|and|are|as|at|be|but|by|for|from|if|in|into|is|it|not?|of|on|or|such|that|the|their|then"
    "|there|these|they|this|to|was|were|will|with"
)

_Searches = list[str] | None
"""None stands for all of PubMed. An empty list stands for papers that other sources bring."""


def searches(query: Query) -> list[str]:
    """Return the searches, or none if no word or name narrows the query's hits."""
    return _translated(query, negated=False) or []


def _translated(query: Query, *, negated: bool) -> _Searches:
    match query:
        case Term():
            return None if negated else _term(query)
        case Not(part):
            return _translated(part, negated=not negated)
        case And(parts) | Or(parts):
            translated = [_translated(part, negated=negated) for part in parts]
            return _all(translated) if isinstance(query, And) != negated else _any(translated)


def _term(term: Term) -> _Searches:
    if term.field is Field.AUTHOR and not person_ids.author_id(term.value):
        return _any([_clause("AUTH", name)] for name in _family_names(term.value))
    if not (field := _FIELDS.get(term.field)):
        return []
    # The word `c++` follows the word `c`, and Europe PMC has only that.
    words = [word for word in starred_words(term.value) if word[-1] not in "+#"]
    forms = [_forms(word) for word in words]
    is_phrase = "*" not in term.value and not any(map(_STOP_WORD.fullmatch, words))
    # Our matcher finds "Wilson's disease" for "Wilson disease".
    in_phrase = [
        [*listed, *(f"{form}'s" for form in listed if form[-1] != "s")] for listed in forms[:-1]
    ] + forms[-1:]
    if is_phrase and prod(map(len, in_phrase)) <= _MOST_PHRASES:
        return _any([_clause(field, " ".join(phrase))] for phrase in product(*in_phrase))
    indexed = (listed for listed in forms if not any(map(_STOP_WORD.fullmatch, listed)))
    return _all([_any([_clause(field, form)] for form in listed) for listed in indexed])


def _forms(word: str) -> list[str]:
    """Return the word with its other forms, which our matcher takes for the same."""
    if letters := [chr(code) for code, name in GREEK.items() if name == word]:
        return [word, letters[-1]]
    bare = word.removesuffix("*")
    plurals = (f"{bare}s", f"{bare}es", f"{bare[:-1]}ies")
    forms = (word, *plurals, bare[:-1], bare[:-2], f"{bare[:-3]}y")
    same = (form for form in forms[1:] if singular(form) == singular(bare))
    return [word, *sorted({form for form in same if word == bare or not form.startswith(bare)})]


def _family_names(typed: str) -> list[str]:
    """Return the words that may be the family name. A short last word may be initials."""
    found: list[str] = []
    for word in reversed(names.without_number(names.tidy(typed)).split()):
        letters = "".join(filter(str.isalpha, word))
        is_short = len(letters) <= _MOST_INITIALS
        if len(letters) > 1 and not (is_short and letters.isupper() and " " in typed):
            star = "*" * word.endswith("*")
            # Our matcher finds Müller for Mueller, and the other way round.
            forms = spellings(word) | {re.sub("(?<=[aou])e", "", names.fold(word))}
            found += (form.rpartition(" ")[2] + star for form in sorted(forms))
        if not is_short:
            break
    return found or names.fold(typed).split()


def _clause(field: str, words: str) -> str:
    """The words are folded, so one that ends in `*` is safe without quotes, as it must be."""
    return f"{field}:{words if words.endswith('*') else quoted(words)}"


def _any(parts: Iterable[_Searches]) -> _Searches:
    groups: list[list[str]] = []
    for part in parts:
        if part is None:
            return None
        for search in part:
            # Half the length is kept free for an AND.
            if not groups or _size([*groups[-1], search]) > _LONGEST // 2:
                groups.append([])
            groups[-1].append(search)
    return [_joined("OR", group) for group in groups]


def _all(parts: Sequence[_Searches]) -> _Searches:
    """Leave out the parts that do not fit, since a search without them brings more."""
    if not (narrowing := sorted(filter(None, parts), key=len)):
        return [] if [] in parts else None
    groups = [[search] for search in narrowing[0]]
    for part in narrowing[1:]:
        joined = [[*group, search] for group in groups for search in part]
        if len(joined) <= _MOST_COMBINATIONS and max(map(_size, joined)) <= _LONGEST:
            groups = joined
    return [_joined("AND", group) for group in groups]


def _joined(operator: str, parts: Sequence[str]) -> str:
    return f"({f' {operator} '.join(parts)})" if parts[1:] else parts[0]


def _size(parts: Sequence[str]) -> int:
    return len(_joined("AND", parts).encode())
