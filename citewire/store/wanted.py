"""Questions about papers that wait for a source."""

from collections.abc import Collection, Iterable, Sequence
from datetime import datetime

from sqlmodel import Session, col, delete, func, select, update

from citewire.store.database import chunks, insert_many
from citewire.store.tables.polling import Need, WantedRow


def add(
    session: Session,
    source: str,
    need: Need,
    identifiers: Iterable[str],
    now: datetime,
    *,
    urgent: bool,
) -> None:
    """Note the questions that were never asked before, and hurry those that still wait."""
    question = {"source": source, "need": int(need), "urgent": urgent, "since": now, "due_at": now}
    for chunk in chunks(sorted(identifiers)):
        insert_many(session, WantedRow, [{**question, "identifier": i} for i in chunk])
        if urgent:
            waiting = update(WantedRow).where(
                col(WantedRow.source) == source, col(WantedRow.identifier).in_(chunk)
            )
            waiting = waiting.where(col(WantedRow.need) == need, col(WantedRow.due_at) <= now)
            session.exec(waiting.values(urgent=True))


def owed(
    session: Session, source: str, now: datetime, limit: int | None = None
) -> Sequence[WantedRow]:
    """The questions that are due, most pressing first."""
    query = select(WantedRow).where(WantedRow.source == source, col(WantedRow.due_at) <= now)
    order = (col(WantedRow.urgent).desc(), col(WantedRow.need), col(WantedRow.due_at))
    return session.exec(query.order_by(*order, WantedRow.identifier).limit(limit)).all()


def settle(session: Session, answers: Iterable[tuple[WantedRow, datetime | None]]) -> None:
    """Give each question the time at which to ask it again, or None for never."""
    rows = [
        {**row.model_dump(warnings=False), "due_at": again, "urgent": False}
        for row, again in answers
    ]
    insert_many(session, WantedRow, rows, overwrite=["due_at", "urgent"])


def next_due(session: Session, source: str) -> datetime | None:
    return session.exec(select(func.min(WantedRow.due_at)).where(WantedRow.source == source)).one()


def urgent_sources(session: Session, now: datetime) -> set[str]:
    """The sources that owe an answer to some new subscriber."""
    query = select(WantedRow.source).where(WantedRow.urgent, col(WantedRow.due_at) <= now)
    return set(session.exec(query.distinct()))


def sources_owing(session: Session, identifiers: Collection[str], now: datetime) -> set[str]:
    """The sources that are due to be asked what these papers are."""
    query = select(WantedRow.source).where(
        col(WantedRow.identifier).in_(identifiers),
        col(WantedRow.need) != Need.CITERS,
        col(WantedRow.due_at) <= now,
    )
    return set(session.exec(query.distinct()))


def backlog(session: Session, now: datetime) -> dict[str, int]:
    query = select(WantedRow.source, func.count()).where(col(WantedRow.due_at) <= now)
    return dict(session.exec(query.group_by(WantedRow.source)).all())


def forget_answers(session: Session, need: Need, asked_before: datetime) -> None:
    """Let old questions be asked anew, if anyone still has them."""
    answered = col(WantedRow.due_at).is_(None) & (col(WantedRow.since) < asked_before)
    session.exec(delete(WantedRow).where(col(WantedRow.need) == need, answered))


def drop_answered_arrivals(session: Session) -> None:
    """A paper arrives once, so nothing would ask these again."""
    answered = col(WantedRow.due_at).is_(None)
    session.exec(delete(WantedRow).where(col(WantedRow.need) == Need.ARRIVAL, answered))
