"""The data that decides what is polled for a subscriber, read to tell if it has changed."""

from collections.abc import Collection, Mapping
from typing import Any

from sqlalchemy import Select, literal, select, union_all
from sqlmodel import Session, col

from citewire.store import bulk, decisions
from citewire.store.bulk import by_subscriber, one_of
from citewire.store.tables.catalog import AuthorshipRow, IdentifierRow, PaperRow
from citewire.store.tables.polling import PlanRow
from citewire.store.tables.saved import CollectionRow, SavedRow
from citewire.store.tables.subscribers import FeedbackRow, LibraryRow, ListRow, SubscriberRow
from citewire.store.tables.zotero import ZoteroItemRow


def inputs(session: Session, subscriber_ids: Collection[int]) -> dict[int, list[tuple[Any, ...]]]:
    """Return rows that change whenever a subscriber's papers do, or the catalog's data on them."""
    papers = union_all(*_papers()).subquery()
    owner, holder = papers.c.subscriber_id, col(ListRow.subscriber_id)
    versions = select(owner, papers.c.counts, col(PaperRow.key), col(PaperRow.changed_in))
    versions = versions.join_from(PaperRow, papers, papers.c.paper_id == PaperRow.id)
    lists = select(holder, literal(True), col(ListRow.person_key), literal(0))
    query = union_all(
        versions.where(one_of(session, owner, subscriber_ids)),
        lists.where(one_of(session, holder, subscriber_ids)),
    )
    return by_subscriber(sorted((row[0], row[1:]) for row in session.execute(query)))


def _papers() -> list[Select[Any]]:
    """Select each subscriber's papers, and whether each counts towards their profile."""
    paper_id, identifier = col(IdentifierRow.paper_id), col(IdentifierRow.value)
    listed = select(
        col(ListRow.subscriber_id), col(AuthorshipRow.paper_id), literal(True).label("counts")
    )
    library = select(col(LibraryRow.subscriber_id), paper_id, ~col(LibraryRow.excluded))
    zotero = select(col(ZoteroItemRow.subscriber_id), paper_id, literal(True))
    rated = select(col(FeedbackRow.subscriber_id), paper_id, col(FeedbackRow.relevant))
    saved = select(col(CollectionRow.subscriber_id), paper_id, literal(True))
    saved = saved.where(col(SavedRow.collection_id) == CollectionRow.id, decisions.is_followed())
    return [
        listed.where(col(AuthorshipRow.person_key) == ListRow.person_key),
        library.where(identifier == LibraryRow.identifier),
        zotero.where(identifier == ZoteroItemRow.identifier),
        rated.where(identifier == FeedbackRow.identifier),
        saved.where(identifier == SavedRow.identifier),
    ]


def describing_anyone(session: Session, identifiers: Collection[str]) -> set[str]:
    """Return the identifiers whose papers are in the profile of someone who has not left."""
    papers = union_all(*_papers()).subquery()
    query = (
        select(col(IdentifierRow.value))
        .join(papers, papers.c.paper_id == IdentifierRow.paper_id)
        .join(SubscriberRow, papers.c.subscriber_id == SubscriberRow.id)
        .where(col(IdentifierRow.value).in_(identifiers), papers.c.counts)
        .where(col(SubscriberRow.unsubscribed_at).is_(None))
    )
    return set(session.scalars(query.distinct()))


def last_fingerprints(session: Session, subscriber_ids: Collection[int]) -> dict[int, str]:
    query = select(col(PlanRow.subscriber_id), col(PlanRow.fingerprint))
    rows = session.execute(query.where(one_of(session, PlanRow.subscriber_id, subscriber_ids)))
    return dict(rows.all())


def save_fingerprints(session: Session, by_subscriber_id: Mapping[int, str]) -> None:
    columns, rows = ["subscriber_id", "fingerprint"], sorted(by_subscriber_id.items())
    bulk.insert(session, PlanRow, columns, rows, overwrite=["fingerprint"])
