"""The queue of lookups: papers whose details are to be fetched from a source."""

from collections.abc import Collection, Iterable, Sequence
from datetime import datetime

from sqlalchemy import ColumnElement, case
from sqlmodel import Session, col, delete, func, select, tuple_, update
from sqlmodel.sql.expression import SelectOfScalar

from citewire.store import bulk
from citewire.store.bulk import one_of
from citewire.store.database import chunks
from citewire.store.tables.polling import CITER_NEEDS, LookupRow, Need, Priority

_URGENCY = (
    col(LookupRow.claim) == Priority.ROUTINE,
    col(LookupRow.claim).desc(),
    col(LookupRow.need),
    col(LookupRow.due_at),
    col(LookupRow.identifier),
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
        bulk.insert(session, LookupRow, columns, rows)
        waiting = update(LookupRow).where(
            col(LookupRow.source) == source,
            col(LookupRow.need) == need,
            one_of(session, LookupRow.identifier, chunk),
            col(LookupRow.due_at).is_not(None),
            col(LookupRow.claim) < claim,
        )
        session.exec(waiting.values(claim=claim))


def asked(session: Session, need: Need, identifiers: Iterable[str]) -> set[str]:
    """Return those of the identifiers that have such a lookup, waiting or answered."""
    query = select(LookupRow.identifier).where(LookupRow.need == need)
    return {
        identifier
        for chunk in chunks(identifiers)
        for identifier in session.exec(query.where(one_of(session, LookupRow.identifier, chunk)))
    }


def due_lookups(
    session: Session, source: str, claims: Collection[Priority], now: datetime, limit: int
) -> Sequence[LookupRow]:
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
) -> Sequence[LookupRow]:
    """Return the most urgent lookups that may be sent in one request.

    They share a `max_batch`, which limits their number. After a failure, those least likely to have
    caused it go first, so that a bad one cannot block the rest.
    """
    limit = col(LookupRow.max_batch)
    least_suspect = (
        func.coalesce(limit, size + 1).desc(),
        case((limit.is_not(None), LookupRow.due_at)),
    )
    query = _due(source, claims, now).order_by(*least_suspect if after_failure else (), *_URGENCY)
    if not (first := session.exec(query.limit(1)).first()):
        return []
    return session.exec(query.where(limit == first.max_batch).limit(first.max_batch or size)).all()


def _due(source: str, claims: Collection[Priority], now: datetime) -> SelectOfScalar[LookupRow]:
    return select(LookupRow).where(
        LookupRow.source == source, col(LookupRow.claim).in_(claims), col(LookupRow.due_at) <= now
    )


def limit_batch(
    session: Session,
    lookups: Sequence[LookupRow],
    max_batch: int | None,
    due_at: datetime | None,
    error: str | None = None,
) -> None:
    """Set how and when lookups at one source are tried again if they fail."""
    these = update(LookupRow).where(*_these(lookups))
    values = these.values(max_batch=max_batch, due_at=due_at, error=error)
    session.exec(values.execution_options(synchronize_session=False))


def failing(session: Session) -> Sequence[LookupRow]:
    """Return the lookups that fail on their own and are still being tried."""
    query = select(LookupRow).where(
        col(LookupRow.due_at).is_not(None), col(LookupRow.error).is_not(None)
    )
    return session.exec(query.order_by(LookupRow.source, LookupRow.identifier)).all()


def reschedule(session: Session, answers: Iterable[tuple[LookupRow, datetime | None]]) -> None:
    """Set when each lookup is to be repeated. None means never."""
    changed = ["claim", "due_at", "max_batch", "error"]
    rows = (
        (q.source, int(q.need), q.identifier, q.since, int(claim), again, None, None)
        for q, again in answers
        for claim in [min(q.claim, Priority.ROUTINE)]
    )
    columns = ["source", "need", "identifier", "since", *changed]
    bulk.insert(session, LookupRow, columns, rows, overwrite=changed)


def next_due(session: Session, source: str, claims: Collection[Priority]) -> datetime | None:
    query = select(func.min(LookupRow.due_at)).where(LookupRow.source == source)
    return session.exec(query.where(col(LookupRow.claim).in_(claims))).one()


def awaited_sources(session: Session, claim: Priority, now: datetime) -> set[str]:
    """Return the sources that have due lookups of this priority."""
    query = select(LookupRow.source).where(LookupRow.claim == claim, col(LookupRow.due_at) <= now)
    return set(session.exec(query.distinct()))


def sources_due_for(session: Session, identifiers: Collection[str], now: datetime) -> set[str]:
    """Return the sources that have a due lookup for the details of any of these papers."""
    query = select(LookupRow.source).where(
        col(LookupRow.identifier).in_(identifiers),
        col(LookupRow.need).not_in(CITER_NEEDS),
        col(LookupRow.due_at) <= now,
    )
    return set(session.exec(query.distinct()))


def sources_pending_for(session: Session, identifiers: Collection[str]) -> set[str]:
    """Return the sources that have yet to describe any of these papers of a subscriber."""
    query = select(LookupRow.source).where(
        LookupRow.need == Need.SEED,
        col(LookupRow.identifier).in_(identifiers),
        col(LookupRow.due_at).is_not(None),
    )
    return set(session.exec(query.distinct()))


def backlog(session: Session, now: datetime) -> dict[str, int]:
    """Return the number of due lookups at each source."""
    query = select(LookupRow.source, func.count()).where(col(LookupRow.due_at) <= now)
    return dict(session.exec(query.group_by(LookupRow.source)).all())


def remove(session: Session, lookups: Sequence[LookupRow]) -> None:
    """Delete lookups at one source, so that they can be queued again."""
    if lookups:
        session.exec(delete(LookupRow).where(*_these(lookups)))


def _these(lookups: Sequence[LookupRow]) -> tuple[ColumnElement[bool], ...]:
    keys = [(lookup.need, lookup.identifier) for lookup in lookups]
    at_source = col(LookupRow.source) == lookups[0].source
    return at_source, tuple_(LookupRow.need, LookupRow.identifier).in_(keys)


def hasten(session: Session, need: Need, identifiers: Collection[str], due_at: datetime) -> None:
    """Move these lookups ahead of those that fell due later, if they have not been tried yet."""
    untried = (col(LookupRow.due_at) == LookupRow.since, col(LookupRow.due_at) > due_at)
    these = (col(LookupRow.need) == need, one_of(session, LookupRow.identifier, identifiers))
    session.exec(update(LookupRow).where(*these, *untried).values(since=due_at, due_at=due_at))


def drop_unconfirmed(session: Session, source: str, due_before: datetime) -> None:
    """Delete the lookups of guests who have long stopped waiting."""
    stale = (col(LookupRow.claim) == Priority.GUEST) & (col(LookupRow.due_at) < due_before)
    session.exec(delete(LookupRow).where(col(LookupRow.source) == source, stale))


def drop_answered_arrivals(session: Session) -> None:
    """Delete finished lookups of arrivals and history, which nothing would queue again."""
    answered = col(LookupRow.due_at).is_(None)
    once = col(LookupRow.need).in_([Need.ARRIVAL, Need.HISTORY])
    session.exec(delete(LookupRow).where(once, answered))
