"""Queries on the citations that sources have reported, and on who wants to hear of them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping

from sqlalchemy import Select, union
from sqlmodel import Session, col, delete, select

from citewire.model.subscription import Role
from citewire.store import bulk, catalog
from citewire.store.bulk import one_of
from citewire.store.database import chunks
from citewire.store.tables.catalog import AuthorshipRow, IdentifierRow
from citewire.store.tables.citations import CitationRow, CiterListRow, WatchedPaperRow
from citewire.store.tables.subscribers import LibraryRow, ListRow, SubscriberRow

Pair = tuple[str, str]
"""The identifiers of a citing paper and of the paper that it cites."""


def add(session: Session, pairs: Iterable[Pair]) -> None:
    bulk.insert(session, CitationRow, ["citing", "cited"], sorted(pairs))


def add_sentences(session: Session, by_pair: Mapping[Pair, str]) -> None:
    rows = ((*pair, sentence) for pair, sentence in sorted(by_pair.items()))
    bulk.insert(session, CitationRow, ["citing", "cited", "sentence"], rows, overwrite=["sentence"])


def reported(session: Session, citing: Iterable[str]) -> set[Pair]:
    """Return the stored citations by these papers, under exactly these identifiers."""
    return {(row.citing, row.cited) for row in _rows(session, citing)}


def known(session: Session, citing: Iterable[str]) -> set[Pair]:
    """Return the stored citations by these papers under any identifier, as pairs of keys."""
    return {pair for pair, _ in _by_keys(session, citing)}


def sentences(session: Session, citing: Iterable[str]) -> dict[str, dict[str, str]]:
    """Return the sentences in which these papers cite others, by the two papers' keys."""
    found = defaultdict[str, dict[str, str]](dict)
    for (key, cited), sentence in _by_keys(session, citing):
        if sentence:
            found[key].setdefault(cited, sentence)
    return dict(found)


def _by_keys(session: Session, citing: Iterable[str]) -> list[tuple[Pair, str | None]]:
    rows = _rows(session, {same for _, same in catalog.identifiers_of(session, citing)})
    key = catalog.keys(session, {i for row in rows for i in (row.citing, row.cited)})
    return [((key[row.citing], key.get(row.cited, row.cited)), row.sentence) for row in rows]


def _rows(session: Session, citing: Iterable[str]) -> list[CitationRow]:
    query = select(CitationRow).order_by(CitationRow.citing, CitationRow.cited)
    return [
        row
        for chunk in chunks(citing)
        for row in session.exec(query.where(one_of(session, CitationRow.citing, chunk)))
    ]


def lists(session: Session, cited: Iterable[str]) -> dict[str, CiterListRow]:
    """Return the state of these lists of citers, by the services' own ids."""
    query = select(CiterListRow).where(one_of(session, CiterListRow.cited, cited))
    return {row.cited: row for row in session.exec(query)}


def watch_each(session: Session, by_subscriber_id: Mapping[int, Collection[str]]) -> None:
    """Replace the papers that each of these subscribers watches."""
    theirs = one_of(session, WatchedPaperRow.subscriber_id, by_subscriber_id)
    session.exec(delete(WatchedPaperRow).where(theirs))
    rows = sorted((number, i) for number, watched in by_subscriber_id.items() for i in watched)
    bulk.insert(session, WatchedPaperRow, ["subscriber_id", "identifier"], rows)


def followers(session: Session, identifiers: Collection[str]) -> dict[str, set[int]]:
    """Map each paper that subscribers wrote or watch to their ids. Guests do not count."""
    spellings = [*catalog.identifiers_of(session, identifiers), *((i, i) for i in identifiers)]
    following = defaultdict(set)
    for chunk in chunks({same for _, same in spellings}):
        papers = union(*_followed(session, chunk)).subquery()
        query = select(papers.c[0], papers.c[1]).join(
            SubscriberRow, papers.c[1] == SubscriberRow.id
        )
        active = col(SubscriberRow.email).is_not(None), col(SubscriberRow.unsubscribed_at).is_(None)
        for identifier, number in session.exec(query.where(*active)):
            following[identifier].add(number)
    found = defaultdict[str, set[int]](set)
    for identifier, same in spellings:
        if same in following:
            found[identifier] |= following[same]
    return dict(found)


def _followed(session: Session, identifiers: Collection[str]) -> list[Select[str, int]]:
    listed = (
        select(IdentifierRow.value, ListRow.subscriber_id)
        .join(AuthorshipRow, col(AuthorshipRow.paper_id) == IdentifierRow.paper_id)
        .join(ListRow, col(ListRow.person_key) == AuthorshipRow.person_key)
        .where(one_of(session, IdentifierRow.value, identifiers), ListRow.role == Role.OWN)
    )
    added = select(LibraryRow.identifier, LibraryRow.subscriber_id).where(
        one_of(session, LibraryRow.identifier, identifiers),
        LibraryRow.role == Role.OWN,
        ~col(LibraryRow.excluded),
    )
    watched = select(WatchedPaperRow.identifier, WatchedPaperRow.subscriber_id)
    return [listed, added, watched.where(one_of(session, WatchedPaperRow.identifier, identifiers))]
