"""Heartbeats, the state of sending, connection slots, problems, and the keys in use."""

from collections.abc import Collection, Sequence
from datetime import datetime

from sqlmodel import Session, col, select, update

from citewire.store import bulk
from citewire.store.tables.processes import (
    ConnectionSlotRow,
    HeartbeatRow,
    KeyRow,
    ProblemRow,
    SendingRow,
)


def beat(session: Session, part: str, now: datetime) -> None:
    """A heartbeat never moves back, so one from a clock that is ahead stays to be noticed."""
    bulk.insert(session, HeartbeatRow, ["part", "at"], [(part, now)])
    earlier = (col(HeartbeatRow.part) == part, col(HeartbeatRow.at) < now)
    session.exec(update(HeartbeatRow).where(*earlier).values(at=now))


def heartbeats(session: Session) -> dict[str, datetime]:
    return {row.part: row.at for row in session.exec(select(HeartbeatRow))}


def sending(session: Session) -> SendingRow:
    return session.get(SendingRow, 1) or SendingRow(id=1)


def lock_sending(session: Session) -> SendingRow:
    bulk.insert(session, SendingRow, ["id"], [(1,)])
    return session.get_one(SendingRow, 1, with_for_update=True)


def free_slots(session: Session, numbers: range, now: datetime) -> list[int]:
    leased = select(ConnectionSlotRow.number).where(col(ConnectionSlotRow.leased_until) > now)
    return sorted(set(numbers) - set(session.exec(leased)))


def take_slot(session: Session, numbers: range, now: datetime, until: datetime) -> int | None:
    """Lease the first free connection slot among these, and return its number."""
    lock_sending(session)
    if not (free := free_slots(session, numbers, now)):
        return None
    columns = ["number", "leased_until"]
    bulk.insert(session, ConnectionSlotRow, columns, [(free[0], until)], overwrite=columns[1:])
    return free[0]


def hold_slot(session: Session, number: int, until: datetime | None) -> None:
    """Renew the lease of a connection slot, or end it with None."""
    slot = update(ConnectionSlotRow).where(col(ConnectionSlotRow.number) == number)
    session.exec(slot.values(leased_until=until))


def problems(session: Session) -> dict[str, str]:
    """Return the details of the recorded problems that are not over, by topic."""
    return {row.topic: row.detail for row in session.exec(select(ProblemRow)) if row.detail}


def lock_problems(session: Session, topics: Collection[str], now: datetime) -> Sequence[ProblemRow]:
    """Return every problem's row, after adding rows for any of these topics that have none."""
    lock_sending(session)
    bulk.insert(session, ProblemRow, ["topic", "since"], [(topic, now) for topic in topics])
    return session.exec(select(ProblemRow).order_by(ProblemRow.topic)).all()


def key_fingerprints(session: Session) -> set[str]:
    return set(session.exec(select(KeyRow.fingerprint)))


def add_key(session: Session, fingerprint: str) -> None:
    bulk.insert(session, KeyRow, ["fingerprint"], [(fingerprint,)])
