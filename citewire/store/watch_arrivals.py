"""Which of the last week's arrivals each watch gave. Several watches can give the same paper."""

from collections import defaultdict
from collections.abc import Collection
from datetime import datetime, timedelta

from sqlmodel import Session, col, delete, select

from citewire.store import bulk
from citewire.store.bulk import one_of
from citewire.store.database import chunks
from citewire.store.tables.catalog import IdentifierRow, PaperRow
from citewire.store.tables.polling import WatchArrivalRow

_WEEK = timedelta(weeks=1)


def add(session: Session, watch_id: int, identifiers: Collection[str], now: datetime) -> None:
    """Notes that the watch gave these papers. Those that did not arrive lately are left out."""
    recent = select(PaperRow.id).join(IdentifierRow).where(col(PaperRow.arrived_at) > now - _WEEK)
    for some in chunks(identifiers):
        found = set(session.exec(recent.where(one_of(session, IdentifierRow.value, some))))
        rows = [(watch_id, paper_id) for paper_id in sorted(found)]
        bulk.insert(session, WatchArrivalRow, ["watch_id", "paper_id"], rows)


def of_each(session: Session, watch_ids: Collection[int], now: datetime) -> dict[int, set[int]]:
    """Returns, for every watch, the rows of its papers that arrived in the last week."""
    query = select(WatchArrivalRow.watch_id, WatchArrivalRow.paper_id).join(PaperRow)
    query = query.where(col(PaperRow.arrived_at) > now - _WEEK)
    papers = defaultdict(set)
    for watch_id, paper_id in session.exec(
        query.where(one_of(session, WatchArrivalRow.watch_id, watch_ids))
    ):
        papers[watch_id].add(paper_id)
    return papers


def drop_old(session: Session, now: datetime) -> None:
    recent = select(PaperRow.id).where(col(PaperRow.arrived_at) > now - _WEEK)
    session.exec(delete(WatchArrivalRow).where(col(WatchArrivalRow.paper_id).not_in(recent)))
