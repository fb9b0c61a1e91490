"""Searches the catalog by words and by meaning."""

import datetime
from dataclasses import dataclass

import numpy as np
from sqlmodel import Session

from citewire.discovery import search as words
from citewire.discovery.literature import highest
from citewire.index.index import Index
from citewire.index.matrices import Flags, Floats
from citewire.model import identifiers, names
from citewire.model.errors import InputError
from citewire.model.paper import Paper, parse_date
from citewire.model.text import without_controls
from citewire.service.discovery import venues
from citewire.service.indexing.embedding import closest_in_meaning
from citewire.service.indexing.live_index import as_indexed, papers_of, published_index
from citewire.service.installation import Installation
from citewire.store import catalog

LONGEST_QUERY = 300
MOST_RESULTS = 200
_COMPARED_BY_MEANING = 2000
_UNRELATED = 0.35
"""A cosine of embeddings up to this says nothing about the subject."""
_MEANING_WEIGHT = 2.0


@dataclass(frozen=True, slots=True)
class Results:
    papers: list[Paper]
    """One page, the best first."""
    total: int
    """Of all pages. It is at most `MOST_RESULTS`."""
    missing_words: list[str]
    """Words of the query that no searched paper has."""


def search(
    app: Installation,
    query: str,
    *,
    since: str = "",
    until: str = "",
    venue: str = "",
    offset: int = 0,
    limit: int = 20,
) -> Results:
    """Search titles, abstracts and authors. Dates are `YYYY` or `YYYY-MM-DD`, both inclusive."""
    if max(len(query), len(venue)) > LONGEST_QUERY:
        raise InputError(f"A search can have up to {LONGEST_QUERY} characters. Use fewer words.")
    if not names.fold(query):
        raise InputError("Type some words of a title, a topic or an author's name.")
    query = without_controls(query)
    with app.database.read() as session:
        index = published_index(app, session)
        among = index.public & _dated(index, since, until) & _from(session, index, venue)
        scores, missing = np.zeros(len(index), np.float32), list[str]()
        if named := catalog.keys(session, [identifiers.canonical(query)]):
            scores[index.rows(as_indexed(session, index, named.values()))] = 1
        else:
            found = words.by_words(index, query, among, MOST_RESULTS)
            scores, missing = scores_by_meaning(app, index, query), found.missing_words
            scores[found.rows] += found.scores
        best = highest(scores, np.flatnonzero(among & (scores > 0)), MOST_RESULTS)
        return Results(papers_of(session, index, best[offset : offset + limit]), len(best), missing)


def scores_by_meaning(app: Installation, index: Index, text: str) -> Floats:
    """Return (papers,): above zero for those about the same as the text, if there is a model."""
    scores = np.zeros(len(index), np.float32)
    rows, cosines = closest_in_meaning(app, index, text, _COMPARED_BY_MEANING)
    scores[rows] = _MEANING_WEIGHT * (cosines - _UNRELATED).clip(0)
    return scores


def _dated(index: Index, since: str, until: str) -> Flags:
    """A paper that is dated by its year alone passes if any day of that year would."""
    dated = np.ones(len(index), bool)
    if since.strip():
        first = _as_year(parse_date(since), "01-01")
        dated &= (index.years >= first) | (index.years == np.floor(first))
    if until.strip():
        dated &= index.years <= _as_year(parse_date(until), "12-31")
    return dated


def _as_year(date: str, day_of_bare_year: str) -> np.float32:
    """Return the date as `Index.years` has it: the year, with the day as a fraction."""
    day = datetime.date.fromisoformat(date if len(date) > 4 else f"{date}-{day_of_bare_year}")
    return np.float32(day.year + (day.timetuple().tm_yday - 1) / 366)


def _from(session: Session, index: Index, venue: str) -> Flags:
    if not venue.strip():
        return np.ones(len(index), bool)
    if not (found := venues.named(session, index, venue)):
        raise InputError(
            f"The catalog has no papers from “{venue.strip()}”. "
            "Type a venue such as CVPR, or an arXiv category such as cs.CL."
        )
    marked = np.zeros(len(index), bool)
    marked[np.concatenate([one.rows for one in found])] = True
    return marked
