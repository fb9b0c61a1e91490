"""The papers that were added or changed since a version of the catalog, for updating the index."""

from collections.abc import Iterator
from itertools import groupby

from sqlalchemy import ColumnElement
from sqlmodel import Session, and_, col, func, select

from citewire.model.paper import Paper
from citewire.model.records import Origin, Record, combine
from citewire.store.catalog import from_json
from citewire.store.tables.catalog import PaperRow, RecordRow

EVER = -1
"""A version before the first."""


def count(session: Session, since: int) -> int:
    return session.exec(select(func.count()).select_from(PaperRow).where(_changed(since))).one()


def papers(session: Session, since: int) -> Iterator[Paper]:
    """Yields the changed papers. A merged paper has its former keys among its aliases."""
    query = select(RecordRow.paper_id, RecordRow.origin, RecordRow.content)
    query = query.where(col(RecordRow.paper_id).in_(select(PaperRow.id).where(_changed(since))))
    rows = session.exec(query.order_by(col(RecordRow.paper_id)).execution_options(yield_per=2000))
    for _, group in groupby(rows, key=lambda row: row[0]):
        yield combine([Record(Origin(origin), from_json(content)) for _, origin, content in group])


def _changed(since: int) -> ColumnElement[bool]:
    return and_(col(PaperRow.changed_in) > since, ~col(PaperRow.dormant))
