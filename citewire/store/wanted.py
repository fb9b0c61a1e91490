"""The queue of lookups: papers whose details are to be fetched from a source."""

from collections.abc import Collection, Iterable, Sequence
from datetime import datetime

from sqlalchemy import case
from sqlmodel import Session, col, delete, func, select, tuple_, update
from sqlmodel.sql.expression import SelectOfScalar

from citewire.store import bulk
from citewire.store.bulk import one_of
from citewire.store.database import chunks
from citewire.store.tables.polling import Need, Priority, WantedRow

_URGENCY = (
    col(WantedRow.claim) == Priority.ROUTINE,
    col(WantedRow.claim).desc(),
    col(WantedRow.need),
    col(WantedRow.due_at),
    col(WantedRow.identifier),
)


def add(
    session: Session,
    source: str,
    need: Need,
    identifiers: Iterable[str],
    claim: Priority,
    now: datetime,
) -> None:
    """Queue the lookups that are new, and raise the priority of those that are already waiting."""
    columns = ["source", "need", "identifier", "claim", "since", "due_at"]
    for chunk in chunks(sorted(identifiers)):
        rows = ((source, int(need), identifier, int(claim), now, now) for identifier in chunk)
        bulk.insert(session, WantedRow, columns, rows)
        waiting = update(WantedRow).where(
            col(WantedRow.source) == source,
            col(WantedRow.need) == need,
            one_of(session, WantedRow.identifier, chunk),
            col(WantedRow.due_at).is_not(None),
            col(WantedRow.claim) < claim,
        )
        session.exec(waiting.values(claim=claim))


def asked(session: Session, need: Need, identifiers: Iterable[str]) -> set[str]:
    """Return those of the identifiers that have such a lookup, waiting or answered."""
    query = select(WantedRow.identifier).where(WantedRow.need == need)
    return {
        identifier
        for chunk in chunks(identifiers)
        for identifier in session.exec(query.where(one_of(session, WantedRow.identifier, chunk)))
    }


def due_lookups(
    session: Session, source: str, claims: Collection[Priority], now: datetime, limit: int
) -> Sequence[WantedRow]:
    """Return the lookups that are due, first those for which a person is waiting."""
    return session.exec(_due(source, claims, now).order_by(*_URGENCY).limit(limit)).all()


def next_batch(
    session: Session,
    source: str,
    claims: Collection[Priority],
    now: datetime,
    size: int,
    *,
    after_failure: bool,
) -> Sequence[WantedRow]:
    """Return the most urgent lookups that may be sent in one request.

    They share a `max_batch`, which limits their number. After a failure, those least likely to have
    caused it go first, so that a bad one cannot block the rest.
    """
    limit = col(WantedRow.max_batch)
    least_suspect = (
        func.coalesce(limit, size + 1).desc(),
        case((limit.is_not(None), WantedRow.due_at)),
    )
    query = _due(source, claims, now).order_by(*least_suspect if after_failure else (), *_URGENCY)
    if not (first := session.exec(query.limit(1)).first()):
        return []
    return session.exec(query.where(limit == first.max_batch).limit(first.max_batch or size)).all()


def _due(source: str, claims: Collection[Priority], now: datetime) -> SelectOfScalar[WantedRow]:
    return select(WantedRow).where(
        WantedRow.source == source, col(WantedRow.claim).in_(claims), col(WantedRow.due_at) <= now
    )


def limit_batch(
    session: Session,
    lookups: Sequence[WantedRow],
    max_batch: int | None,
    due_at: datetime | None,
    error: str | None = None,
) -> None:
    """Set how and when lookups at one source are tried again if they fail."""
    keys = tuple_(WantedRow.need, WantedRow.identifier).in_(
        [(lookup.need, lookup.identifier) for lookup in lookups]
    )
    these = update(WantedRow).where(col(WantedRow.source) == lookups[0].source, keys)
    values = these.values(max_batch=max_batch, due_at=due_at, error=error)
    session.exec(values.execution_options(synchronize_session=False))


def failing(session: Session) -> Sequence[WantedRow]:
    """Return the lookups that fail on their own and are still being tried."""
    query = select(WantedRow).where(
        col(WantedRow.due_at).is_not(None), col(WantedRow.error).is_not(None)
    )
    return session.exec(query.order_by(WantedRow.source, WantedRow.identifier)).all()


def reschedule(session: Session, answers: Iterable[tuple[WantedRow, datetime | None]]) -> None:
    """Set when each lookup is to be repeated. None means never."""
    changed = ["claim", "due_at", "max_batch", "error"]
    rows = (
        (q.source, int(q.need), q.identifier, q.since, int(claim), again, None, None)
        for q, again in answers
        for claim in [min(q.claim, Priority.ROUTINE)]
    )
    columns = ["source", "need", "identifier", "since", *changed]
    bulk.insert(session, WantedRow, columns, rows, overwrite=changed)


def next_due(session: Session, source: str, claims: Collection[Priority]) -> datetime | None:
    query = select(func.min(WantedRow.due_at)).where(WantedRow.source == source)
    return session.exec(query.where(col(WantedRow.claim).in_(claims))).one()


def awaited_sources(session: Session, claim: Priority, now: datetime) -> set[str]:
    """Return the sources that have due lookups of this priority."""
    query = select(WantedRow.source).where(WantedRow.claim == claim, col(WantedRow.due_at) <= now)
    return set(session.exec(query.distinct()))


def sources_due_for(session: Session, identifiers: Collection[str], now: datetime) -> set[str]:
    """Return the sources that have a due lookup for the details of any of these papers."""
    query = select(WantedRow.source).where(
        col(WantedRow.identifier).in_(identifiers),
        col(WantedRow.need) != Need.CITERS,
        col(WantedRow.due_at) <= now,
    )
    return set(session.exec(query.distinct()))


def sources_pending_for(session: Session, identifiers: Collection[str]) -> set[str]:
    """Return the sources that have yet to describe any of these papers of a subscriber."""
    query = select(WantedRow.source).where(
        WantedRow.need == Need.SEED,
        col(WantedRow.identifier).in_(identifiers),
        col(WantedRow.due_at).is_not(None),
    )
    return set(session.exec(query.distinct()))


def backlog(session: Session, now: datetime) -> dict[str, int]:
    """Return the number of due lookups at each source."""
    query = select(WantedRow.source, func.count()).where(col(WantedRow.due_at) <= now)
    return dict(session.exec(query.group_by(WantedRow.source)).all())


def forget_answers(session: Session, need: Need, asked_before: datetime) -> None:
    """Delete old finished lookups, so that they can be queued again."""
    answered = col(WantedRow.due_at).is_(None) & (col(WantedRow.since) < asked_before)
    session.exec(delete(WantedRow).where(col(WantedRow.need) == need, answered))


def drop_unconfirmed(session: Session, source: str, due_before: datetime) -> None:
    """Delete the lookups of guests who have long stopped waiting."""
    stale = (col(WantedRow.claim) == Priority.GUEST) & (col(WantedRow.due_at) < due_before)
    session.exec(delete(WantedRow).where(col(WantedRow.source) == source, stale))


def drop_answered_arrivals(session: Session) -> None:
    """Delete finished lookups of arrivals and history, which nothing would queue again."""
    answered = col(WantedRow.due_at).is_(None)
    once = col(WantedRow.need).in_([Need.ARRIVAL, Need.HISTORY])
    session.exec(delete(WantedRow).where(once, answered))
