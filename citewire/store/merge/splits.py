"""The operator's decisions that two ids are different papers."""

from datetime import datetime

from sqlmodel import Session

from citewire.model import partition
from citewire.model.errors import InputError
from citewire.model.records import Origin
from citewire.store import catalog
from citewire.store.merge import merge
from citewire.store.tables.catalog import SplitRow


def set_apart(session: Session, ids: tuple[str, str], apart: bool, now: datetime) -> None:
    """Keeps the records of two ids in different papers from now on, or stops doing so."""
    rows = catalog.row_ids(session, ids)
    records = [r for listed in catalog.records(session, rows.values()).values() for r in listed]
    owners = partition.owners(record for record in records if record.origin is not Origin.UPLOAD)
    for identifier in ids:
        if identifier not in owners:
            raise InputError(f"No source has described a paper with the id {identifier}.")
    one, other = sorted(owners[identifier] for identifier in ids)
    if one == other:
        raise InputError(
            f"Only the record of {one} gives these ids, so there is nothing to split. "
            f"`citewire split {one}` lists the paper's records."
        )
    if apart:
        session.merge(SplitRow(one=one, other=other))
    elif stored := session.get(SplitRow, (one, other)):
        session.delete(stored)
    else:
        raise InputError(f"{ids[0]} and {ids[1]} were never split, so there is nothing to undo.")
    session.flush()
    merge.regroup(session, set(rows.values()), now)
