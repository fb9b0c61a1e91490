"""Queries on the drafts that are watched, and on the papers that were found close to them."""

from collections.abc import Collection, Iterable, Sequence

from sqlmodel import Session, col, exists, select

from citewire.model.close_papers import ClosePaper
from citewire.store import catalog
from citewire.store.bulk import by_subscriber, one_of
from citewire.store.tables.drafts import ClosePaperRow, DraftRow
from citewire.store.tables.saved import CollectionRow
from citewire.store.tables.subscribers import MessageRow


def watched_drafts(session: Session, subscriber_ids: Collection[int]) -> dict[int, list[DraftRow]]:
    """Returns the watched drafts in each subscriber's own collections."""
    if not subscriber_ids:
        return by_subscriber([])
    query = select(CollectionRow.subscriber_id, DraftRow).join(DraftRow).where(DraftRow.is_watched)
    theirs = query.where(one_of(session, CollectionRow.subscriber_id, subscriber_ids))
    return by_subscriber(session.execute(theirs.order_by(col(DraftRow.collection_id))))


def rows_of(session: Session, collection_id: int) -> Sequence[ClosePaperRow]:
    """Returns what a draft's watch has found, the latest first."""
    query = select(ClosePaperRow).where(ClosePaperRow.collection_id == collection_id)
    order = (col(ClosePaperRow.found_at).desc(), col(ClosePaperRow.identifier))
    return session.exec(query.order_by(*order)).all()


def of(session: Session, collection_id: int) -> list[ClosePaper]:
    """Like `rows_of`, with the papers. Two that have since merged are listed once."""
    rows = rows_of(session, collection_id)
    papers = catalog.papers(session, [row.identifier for row in rows])
    found: dict[str, ClosePaper] = {}
    for row in rows:
        if paper := papers.get(row.identifier):
            found.setdefault(paper.id, ClosePaper(paper, row.comparison, row.found_at))
    return list(found.values())


def add(session: Session, collection_id: int, found: Iterable[ClosePaper]) -> None:
    for one in found:
        session.add(
            ClosePaperRow(
                collection_id=collection_id,
                identifier=one.paper.id,
                found_at=one.found_at,
                comparison=one.comparison,
            )
        )


def mailed(session: Session) -> Sequence[tuple[str, ClosePaperRow]]:
    """Returns all that was found and whose mail has left, each with the `uid` of its draft."""
    waiting = exists().where(
        col(MessageRow.draft_id) == ClosePaperRow.collection_id,
        col(MessageRow.created_at) == ClosePaperRow.found_at,
        col(MessageRow.due_at).is_not(None),
    )
    return session.exec(select(DraftRow.uid, ClosePaperRow).join(DraftRow).where(~waiting)).all()


def put_back(session: Session, found: Iterable[tuple[str, ClosePaperRow]]) -> None:
    """Stores what `mailed` read in another database, for those of the drafts that this one has."""
    ids = dict(session.exec(select(DraftRow.uid, DraftRow.collection_id)).all())
    for uid, row in found:
        if uid in ids:
            session.merge(ClosePaperRow.model_validate(row, update={"collection_id": ids[uid]}))
