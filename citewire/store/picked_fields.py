"""The fields of research that the operator has picked for everyone."""

from collections.abc import Collection

from sqlmodel import Session, col, delete, select

from citewire.store import bulk
from citewire.store.tables.polling import PickedFieldRow


def keys(session: Session) -> set[str]:
    return set(session.exec(select(PickedFieldRow.key)))


def replace(session: Session, picked: Collection[str]) -> None:
    session.exec(delete(PickedFieldRow).where(col(PickedFieldRow.key).not_in(picked)))
    bulk.insert(session, PickedFieldRow, ["key"], [(key,) for key in sorted(picked)])
