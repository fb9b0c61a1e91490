"""The results of the last import of people, and its rows that still wait for DBLP."""

from collections.abc import Sequence
from datetime import datetime

from sqlmodel import Session, col, delete, select

from citewire.store.bulk import one_of
from citewire.store.tables.member_imports import MemberImportRow

_WAITS = col(MemberImportRow.result) == "waiting"


def replace(session: Session, rows: Sequence[MemberImportRow]) -> None:
    """Stores a new import. Of earlier ones, only the waiting rows of other addresses stay."""
    repeated = one_of(session, MemberImportRow.email, {row.email for row in rows})
    session.exec(delete(MemberImportRow).where(~_WAITS | repeated))
    session.add_all(rows)


def every(session: Session) -> Sequence[MemberImportRow]:
    return session.exec(select(MemberImportRow).order_by(col(MemberImportRow.id))).all()


def waiting(session: Session) -> Sequence[MemberImportRow]:
    query = select(MemberImportRow).where(_WAITS).order_by(col(MemberImportRow.id))
    return session.exec(query).all()


def lock(session: Session, row: MemberImportRow) -> MemberImportRow | None:
    """Returns the row as it is now, or None if a later import has replaced it."""
    query = select(MemberImportRow).where(
        MemberImportRow.id == row.id, MemberImportRow.email == row.email
    )
    return session.exec(query.with_for_update()).first()


def forget(session: Session, email: str) -> None:
    session.exec(delete(MemberImportRow).where(~_WAITS, col(MemberImportRow.email) == email))


def drop_finished(session: Session, before: datetime) -> None:
    session.exec(delete(MemberImportRow).where(~_WAITS, col(MemberImportRow.created_at) < before))
