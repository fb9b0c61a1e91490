"""The state of each source: when it may be asked next, and how its last request ended."""

from collections.abc import Collection, Sequence

from sqlmodel import Session, col, exists, select

from citewire.store import bulk
from citewire.store.tables.polling import SourceRow, WatchRow


def lock(session: Session, name: str) -> SourceRow:
    bulk.insert(session, SourceRow, ["name", "failures", "requests"], [(name, 0, 0)])
    return session.exec(select(SourceRow).where(SourceRow.name == name).with_for_update()).one()


def get(session: Session, name: str) -> SourceRow:
    return session.get(SourceRow, name) or SourceRow(name=name)


def failing(session: Session, also_asked: Collection[str] = ()) -> Sequence[SourceRow]:
    """Return the sources whose last request failed, of those that will be asked again.

    Those are the sources of the polls to come, and the ones named in `also_asked`.
    """
    polled = exists().where(
        col(WatchRow.source) == SourceRow.name, col(WatchRow.due_at).is_not(None)
    )
    asked = polled | col(SourceRow.name).in_(also_asked)
    query = select(SourceRow).where(SourceRow.failures > 0, asked)
    return session.exec(query.order_by(SourceRow.name)).all()
