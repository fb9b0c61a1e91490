"""Searches the catalog: plain words by words and meaning, and any other query exactly."""

from dataclasses import dataclass, field, replace

import numpy as np
from sqlmodel import Session

from citewire.discovery.literature import highest
from citewire.discovery.matching import Matcher
from citewire.discovery.search import by_words, searched_words
from citewire.index.index import Index
from citewire.index.matrices import Flags, Floats, Ints
from citewire.model import names
from citewire.model.errors import InputError
from citewire.model.paper import Paper
from citewire.model.people import Author
from citewire.model.query import (
    LONGEST,
    ME,
    Field,
    Query,
    Term,
    is_plain,
    parse,
    positive_terms,
    quote,
)
from citewire.model.query.words import bears_name
from citewire.model.text import one_line, without_controls
from citewire.service.catalog import on_demand
from citewire.service.discovery.search_filters import Passing, passing
from citewire.service.indexing.embedding import closest_in_meaning
from citewire.service.indexing.live_index import as_indexed, papers_of, published_index
from citewire.service.installation import Installation
from citewire.service.subscribers.profile import profile_of
from citewire.store import catalog
from citewire.store.tables.subscribers import SubscriberRow

LONGEST_TEXT = 300
"""The most characters in plain words, or in a filter."""
MOST_RESULTS = 200
"""Of plain words, unless more are asked for at once. An exact query has no limit."""
_COMPARED_BY_MEANING = 2000
_UNRELATED = 0.35
"""A cosine of embeddings up to this says nothing about the subject."""
_MEANING_WEIGHT = 2.0
_WORDS_OF_A_NAME = range(2, 7)
_READ_FOR_AUTHORS = 100


@dataclass(frozen=True, slots=True)
class Results:
    papers: list[Paper] = field(default_factory=list)
    """One page, the best first."""
    total: int = 0
    """Of all pages."""
    missing_words: list[str] = field(default_factory=list)
    """Words or terms of the query that no paper has."""
    exact: Query | None = None
    """How the query was read, unless it is plain words."""
    authors: list[tuple[Author, Paper]] = field(default_factory=list)
    """Those whose full name the query is, each with their newest paper. Their papers lead."""
    paper_id: str | None = None
    """Set if the query is the id of a paper."""
    alert: str = ""
    """The query of an alert for the same words or terms."""
    advice: str = ""
    """Set if one of the plain words may have been meant as an operator."""

    @property
    def lacks_the_subject(self) -> bool:
        """Whether plain words found nothing, or one of them is in no paper."""
        return not (self.exact or self.authors) and bool(self.missing_words or not self.total)


def search(
    app: Installation,
    query: str,
    *,
    reader: SubscriberRow | None = None,
    since: str = "",
    until: str = "",
    venue: str = "",
    offset: int = 0,
    limit: int = 20,
) -> Results:
    """Dates are `YYYY` or `YYYY-MM-DD`, both inclusive. `cites:me` means the `reader`.

    An id or link that the catalog lacks is fetched for a reader, with `on_demand.require`'s errors.
    """
    query = without_controls(query[: LONGEST + 1])  # That is enough to refuse a longer one.
    is_short = len(query) <= LONGEST_TEXT
    if len(venue) > LONGEST_TEXT or (not is_short and is_plain(query)):
        raise InputError(f"Plain words can have up to {LONGEST_TEXT} characters. Use fewer words.")
    if not names.fold(query):
        raise InputError("Type some words of a title, a topic or an author's name.")
    if reader and on_demand.is_fetched(app, query):
        query = on_demand.require(app, reader.id, query)
    with app.database.read() as session:
        index = published_index(app, session)
        among = passing(session, index, since, until, venue)
        if key := on_demand.known_key(app, session, query):
            rows = index.rows(as_indexed(session, index, [key]))
            if not (len(rows) or since or until or venue):  # It has only just been fetched.
                paper = catalog.papers(session, [key])[key]
                return Results([paper][offset:], total=1, paper_id=key)
            rows, found = rows[among.papers[rows]], Results(paper_id=key)
        elif is_plain(query) or (is_short and _is_title(index, query)):
            rows, found = _plain(app, session, index, query, among, max(limit, MOST_RESULTS))
        else:
            rows, found = _exact(session, index, query, among.papers, reader)
        papers = papers_of(session, index, rows[offset : offset + limit].tolist())
    return replace(found, papers=papers, total=len(rows))


def scores_by_meaning(app: Installation, index: Index, text: str) -> Floats:
    """Return (papers,): above zero for those about the same as the text, if there is a model."""
    scores = np.zeros(len(index), np.float32)
    rows, cosines = closest_in_meaning(app, index, text, _COMPARED_BY_MEANING)
    scores[rows] = _MEANING_WEIGHT * (cosines - _UNRELATED).clip(0)
    return scores


def is_author(app: Installation, text: str) -> bool:
    """Return whether the text is the full name of an author in the catalog."""
    if not text or len(text) > names.LONGEST:
        return False
    with app.database.read() as session:
        return bool(_by_name(session, published_index(app, session), text)[1])


def _plain(
    app: Installation, session: Session, index: Index, text: str, passed: Passing, most: int
) -> tuple[Ints, Results]:
    among, outlets = passed.papers & index.public, passed.outlets
    signed, authors = _by_name(session, index, text)
    # The words of a name must not match across coauthors.
    found = by_words(index, text, among, most, outlets=outlets, authors=not authors)
    scores = scores_by_meaning(app, index, text)
    scores[found.rows] += found.scores
    scores[signed] = 0
    others = highest(scores, np.flatnonzero(among & (scores > 0)), most)
    rows = np.append(signed[among[signed]], others)[:most]
    if authors:
        return rows, Results(authors=authors)
    alert = " ".join(quote(word) for word in text.split() if searched_words(index, word))
    advice = ""
    if operator := next((word for word in text.split()[1:-1] if word in ("not", "or")), None):
        advice = f"“{operator}” was read as a word. For the operator, write {operator.upper()}."
    return rows, Results(missing_words=found.missing_words, alert=alert, advice=advice)


def _exact(
    session: Session, index: Index, text: str, among: Flags, reader: SubscriberRow | None
) -> tuple[Ints, Results]:
    query, matcher, own = parse(text), Matcher(index), None
    if reader and f"{Field.CITES}:{ME}" in str(query):
        own = profile_of(session, index, reader, (), exclude_sent=False).own
    rows = matcher.rows(query, own)
    missing = [str(term) for term in positive_terms(query) if not matcher.fits_any(term, own)]
    return rows[among[rows]], Results(missing_words=missing, exact=query, alert=text)


def _by_name(session: Session, index: Index, text: str) -> tuple[Ints, list[tuple[Author, Paper]]]:
    """Return the rows of the papers signed with this full name, newest first, and its bearers."""
    rows: Ints = np.zeros(0, np.int32)
    newest: dict[str, tuple[Author, Paper]] = {}
    if len(names.fold(text).split()) in _WORDS_OF_A_NAME:
        rows = Matcher(index).rows(Term(Field.AUTHOR, one_line(text)))
    for paper in papers_of(session, index, rows[:_READ_FOR_AUTHORS].tolist()):
        for author in (author for author in paper.authors if bears_name(author.name, text)):
            newest.setdefault(author.key, (author, paper))
    # With initials alone, "k means" and "x ray" would be people.
    return (rows, list(newest.values())) if newest else (rows[:0], [])


def _is_title(index: Index, text: str) -> bool:
    """Return whether a paper has just this title. Its quotes or capitals are then no syntax."""
    if len(text.split()) < 3:
        return False
    rows = Matcher(index).rows(parse(quote(text, Field.TITLE)))[:MOST_RESULTS]
    return one_line(text).rstrip(".") in {one_line(index.titles[row]).rstrip(".") for row in rows}
