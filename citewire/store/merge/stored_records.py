"""Goes through the catalog's records, and corrects them in place."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from sqlmodel import Session, col, func, select, update

from citewire.model import matching
from citewire.model.paper import Paper
from citewire.model.records import Origin
from citewire.store import catalog
from citewire.store.merge import merge
from citewire.store.tables.catalog import DisputeRow, PaperRow, RecordRow

_BATCH = 500


@dataclass(frozen=True, slots=True)
class StoredRecord:
    fingerprint: str
    origin: Origin
    paper: Paper


def following(session: Session, origins: Sequence[Origin], after: str) -> list[StoredRecord]:
    """Returns the next few records by fingerprint, except those with a disputed identifier."""
    query = select(RecordRow.fingerprint, RecordRow.origin, RecordRow.content).where(
        RecordRow.fingerprint > after,
        col(RecordRow.origin).in_(origins),
        col(RecordRow.fingerprint).not_in(select(DisputeRow.fingerprint)),
    )
    rows = session.exec(query.order_by(RecordRow.fingerprint).limit(_BATCH))
    return [
        StoredRecord(key, Origin(origin), catalog.from_json(text)) for key, origin, text in rows
    ]


def correct(session: Session, record: StoredRecord, paper: Paper, now: datetime) -> int:
    """Stores `paper` as the record's content. Returns how many duplicates were then merged."""
    this = col(RecordRow.fingerprint) == record.fingerprint
    if (own := session.exec(select(RecordRow.paper_id).where(this)).first()) is None:
        return 0
    key = matching.title_key(paper)
    rows = {own} | {
        row
        for row, other in catalog.titled(session, [key] if key else []).get(key or "", ())
        if other.origin is not Origin.UPLOAD and matching.same_paper(paper, other.paper)
    }
    gained = paper.identifiers - record.paper.identifiers
    rows.update(catalog.row_ids(session, gained).values())
    if paper == record.paper and len(rows) == 1:
        return 0
    session.exec(
        update(RecordRow).where(this).values(content=catalog.to_json(paper), title_key=key)
    )
    merge.regroup(session, rows, now)
    return len(rows) - session.exec(select(func.count()).where(col(PaperRow.id).in_(rows))).one()
