"""Deleting personal data: a subscriber with all that is held because of them, or old digests."""

from datetime import datetime

from sqlalchemy import CompoundSelect, union
from sqlmodel import Session, col, delete, select
from sqlmodel.sql.expression import SelectOfScalar

from citewire.store import bulk, decisions, paper_requests, shares, watches
from citewire.store.database import chunks
from citewire.store.merge import merge
from citewire.store.tables.catalog import AuthorshipRow, IdentifierRow
from citewire.store.tables.polling import LookupRow, Need
from citewire.store.tables.saved import CollectionRow
from citewire.store.tables.subscribers import (
    DigestPaperRow,
    DigestRow,
    FeedbackRow,
    LibraryRow,
    ListRow,
    SentPaperRow,
    SubscriberRow,
)
from citewire.store.tables.zotero import ZoteroItemRow


def delete_subscriber(session: Session, row: SubscriberRow) -> None:
    """Deletes a subscriber, and the lookups, watches and uploads that nobody else needs."""
    only_theirs = select(IdentifierRow.value).where(
        col(IdentifierRow.paper_id).in_(_papers_of([row.id])),
        col(IdentifierRow.paper_id).not_in(
            _papers_of(select(SubscriberRow.id).where(SubscriberRow.id != row.id))
        ),
    )
    for_everyone = col(LookupRow.need).in_([Need.ARRIVAL, Need.HISTORY])
    for chunk in chunks(session.exec(only_theirs).all()):
        session.exec(delete(LookupRow).where(col(LookupRow.identifier).in_(chunk), ~for_everyone))
    shares.tie_to(session, row)
    session.delete(row)
    session.flush()
    paper_requests.drop_unrequested_lookups(session)
    watches.drop_unwatched(session)
    merge.drop_orphaned_uploads(session)


def delete_digests(session: Session, before: datetime) -> None:
    """Deletes old digests, and keeps the ids of their papers so that none is sent again."""
    query = select(DigestRow.id).where(DigestRow.created_at < before)
    for chunk in chunks(session.exec(query).all()):
        old = col(DigestRow.id).in_(chunk)
        sent = select(DigestRow.subscriber_id, DigestPaperRow.identifier).join(DigestPaperRow)
        sent = sent.where(col(DigestRow.group_id).is_(None))  # A group keeps its own record.
        rows = session.exec(sent.where(old, DigestPaperRow.sent)).all()
        bulk.insert(session, SentPaperRow, ["subscriber_id", "identifier"], rows)
        session.exec(delete(DigestRow).where(old))


def _papers_of(owners: list[int] | SelectOfScalar[int]) -> CompoundSelect[tuple[int]]:
    """Selects the row ids of the papers that these subscribers wrote, like, rated or saved."""
    lists = select(ListRow.person_key).where(col(ListRow.subscriber_id).in_(owners))
    made = decisions.every().c
    named: CompoundSelect[tuple[str | None]] = union(
        select(LibraryRow.identifier).where(col(LibraryRow.subscriber_id).in_(owners)),
        select(ZoteroItemRow.identifier).where(col(ZoteroItemRow.subscriber_id).in_(owners)),
        select(FeedbackRow.identifier).where(col(FeedbackRow.subscriber_id).in_(owners)),
        select(made.identifier)
        .join(CollectionRow, made.collection_id == CollectionRow.id)
        .where(col(CollectionRow.subscriber_id).in_(owners)),
    )
    return union(
        select(AuthorshipRow.paper_id).where(col(AuthorshipRow.person_key).in_(lists)),
        select(IdentifierRow.paper_id).where(col(IdentifierRow.value).in_(named)).correlate(None),
    )
