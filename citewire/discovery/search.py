"""Finds papers by plain words of their titles, abstracts and authors' names, in any order.

Words are compared by their stems, and scored by BM25. Papers that have every word lead.
"""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from tantivy import Occur
from tantivy import Query as Clause

from citewire.index.index import Index
from citewire.index.matrices import Flags, Floats, Ints
from citewire.index.search_engine import NAME_WORDS, SCHEMA, STEMS, TITLE_STEMS, stemmer
from citewire.index.searched import Searched
from citewire.model.query.words import spellings, words

_IN_TITLE, _IN_TEXT = 0.8, 0.27
"""With these, a word of the title scores about 1, and repeating it in the abstract 0.6 at most."""
_NEEDED_RARITY = 0.3
"""A word with more than this share of the query's rarity cannot be left out."""
_LACKING_A_WORD = 0.75
_TITLES_COMPARED = 100


@dataclass(frozen=True, slots=True)
class Matches:
    rows: Ints
    """The best first."""
    scores: Floats
    """About 1 for a paper with every word in its title, and 2 if the query is that title."""
    has_every_word: Flags
    missing_words: list[str]
    """Words of the query that no paper has."""


def by_words(
    index: Index,
    query: str,
    among: Flags,
    most: int,
    *,
    outlets: Collection[str] = (),
    authors: bool = True,
) -> Matches:
    """Return up to `most` of the papers marked in `among` that match most of the query.

    `outlets` only save time, where all of those papers are from these venues or categories.
    """
    typed, counted = set(words(query)), searched_words(index, query)
    # Müller is also looked for as Mueller.
    spelt = {word: spellings(raw) for raw in query.split() for word in words(raw)[:1]}
    found = {w: _word(index, w, {w, *spelt.get(w, ())} if authors else set()) for w in counted}
    present = [word for word in found.values() if word]
    missing = [word for word in counted if not found[word]]
    if len(missing) > len(present):  # A few are probably mistyped, and should not hide the others.
        present = []
    whole = sum(rarity for _, rarity in present) or 1
    searched = Searched(index.search_engine, among, outlets)

    def hits(needed_rarity: float, spare: int) -> tuple[Ints, Floats]:
        occurs = [Occur.Must if r / whole > needed_rarity else Occur.Should for _, r in present]
        clauses = [(occur, clause) for occur, (clause, _) in zip(occurs, present, strict=True)]
        wanted = Clause.boolean_query(clauses, max(occurs.count(Occur.Should) - spare, 0))
        return searched.best(wanted, max(most, _TITLES_COMPARED))

    rows, scores = hits(0, 0)
    complete = 0 if missing else len(rows)
    if len(rows) < most and len(present) > 1:
        more, lower = hits(_NEEDED_RARITY, max(len(present) // 3, 1))
        new = ~np.isin(more, rows)
        rows, scores = np.append(rows, more[new]), np.append(scores, _LACKING_A_WORD * lower[new])
    scores /= whole
    # Titles are compared as written, since numbers and common words were not searched for.
    for place, row in enumerate(rows[:_TITLES_COMPARED].tolist()):
        title = set(words(index.titles[row]))
        scores[place] += len(title.intersection(typed)) ** 2 / (len(typed) * max(len(title), 1))
    best = np.argsort(-scores, kind="stable")[:most]
    return Matches(rows[best], scores[best], best < complete, missing)


def searched_words(index: Index, text: str) -> list[str]:
    """Return the distinct words, without numbers, single letters and the commonest ones."""
    return [w for w in dict.fromkeys(words(text)) if not w.isalnum() or index.terms.counts(w)]


def _word(index: Index, word: str, as_name: set[str]) -> tuple[Clause, float] | None:
    """Return what scores the word by its best place in a paper, and its rarity, if any has it."""
    searcher, stem = index.search_engine.searcher, stemmer().analyze(word)[0]
    named = {name: searcher.doc_freq(NAME_WORDS, name) for name in as_name}
    if not (papers := searcher.doc_freq(STEMS, stem) + sum(named.values())):
        return None
    rarity = float(np.log(1 + searcher.num_docs / (papers + 1)))

    def weighted(field: str, weight: float) -> Clause:
        # BM25 has a rarity for each field. One for the word keeps the scores on a known scale.
        having = searcher.doc_freq(field, stem)
        own_rarity = np.log(1 + (searcher.num_docs - having + 0.5) / (having + 0.5))
        term = Clause.term_query(SCHEMA, field, stem, "freq")
        return Clause.boost_query(term, weight * rarity / own_rarity)

    places = [weighted(TITLE_STEMS, _IN_TITLE), weighted(STEMS, _IN_TEXT)]
    for name in filter(named.get, named):
        places.append(Clause.const_score_query(Clause.term_query(SCHEMA, NAME_WORDS, name), rarity))
    return Clause.disjunction_max_query(places, 0.2), rarity
