"""Each source's standing: when it may be asked, and how it last answered."""

from sqlmodel import Session, select

from citewire.store import bulk
from citewire.store.tables.polling import SourceRow


def lock(session: Session, name: str) -> SourceRow:
    bulk.insert(session, SourceRow, ["name", "failures", "requests"], [(name, 0, 0)])
    return session.exec(select(SourceRow).where(SourceRow.name == name).with_for_update()).one()


def get(session: Session, name: str) -> SourceRow:
    return session.get(SourceRow, name) or SourceRow(name=name)
