"""Which papers a digest chooses from. Each query gives keys, newest first.

Those `for_alerts` include the papers that are never recommended, such as errata.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta

from sqlalchemy import ColumnElement
from sqlmodel import Session, and_, col, func, or_, select, true

from citewire.model.paper import Paper
from citewire.store.bulk import one_of
from citewire.store.database import chunks
from citewire.store.tables.catalog import IdentifierRow, PaperRow

MOST = 20_000
"""The most arrivals to rank in one round, which bounds memory. arXiv has about 6,000 a week."""

_RECOMMENDABLE = (col(PaperRow.recommendable), ~col(PaperRow.dormant))
_FOR_ALERTS = (col(PaperRow.vouched), col(PaperRow.title) != "", ~col(PaperRow.dormant))
_FIRST_WINDOW = timedelta(weeks=2)
_NEWS_FOR = timedelta(weeks=26)
_LONGEST_LEAD = timedelta(days=365)
"""A journal dates a paper by its issue, which can be many months away."""


def after(session: Session, version: int, until: int | None = None) -> list[str]:
    """Returns the papers that arrived after this version of the catalog, and by `until`."""
    return _keys(session, and_(col(PaperRow.arrived_in) > version, _arrived_by(until)))


def dated_from(session: Session, since: str, *, for_alerts: bool = False) -> list[str]:
    """Returns the papers dated `since` or later, whether or not they ever arrived."""
    return _keys(session, col(PaperRow.date) >= since.removesuffix("-01-01"), for_alerts)


def latest(
    session: Session, now: datetime, until: int | None = None, *, for_alerts: bool = False
) -> list[str]:
    """Returns the papers for a first digest: those that arrived in the last two weeks.

    An imported corpus arrives all at once, so only the last two weeks of its dates count, or its
    last year if it gives only years.
    """
    recent = and_(col(PaperRow.arrived_at) >= now - _FIRST_WINDOW, _arrived_by(until))
    dated = col(PaperRow.date)
    newest = session.exec(select(func.max(dated)).where(recent, dated <= f"{now:%Y-%m-%d}")).one()
    if not newest:
        return _keys(session, recent, for_alerts)
    start = newest if len(newest) == 4 else str(date.fromisoformat(newest) - _FIRST_WINDOW)
    return _keys(session, and_(recent, or_(dated >= start, dated.in_([start[:4], ""]))), for_alerts)


def without_old(session: Session, papers: Sequence[Paper], now: datetime) -> list[Paper]:
    """Returns imported papers, with `fresh` cleared on the old ones so that no digest takes them.

    Their age counts from the newest paper known, so that an old corpus can be replayed in order.
    """
    today, dated = f"{now:%Y-%m-%d}", col(PaperRow.date)
    stored = session.exec(select(func.max(dated)).where(dated <= today)).one() or ""
    newest = max([stored, *(paper.date for paper in papers if paper.date <= today)]) or today
    return only_current(papers, date.fromisoformat(f"{newest}-01-01"[:10]), now)


def only_current(papers: Sequence[Paper], newest: date, now: datetime) -> list[Paper]:
    """Returns the papers, with `fresh` cleared if dated long before `newest` or long after now."""
    first, last = str(newest - _NEWS_FOR), str((now + _LONGEST_LEAD).date())
    return [
        p if first[: len(p.date)] <= p.date <= last else replace(p, fresh=False) for p in papers
    ]


def newest_date(session: Session, now: datetime) -> str:
    """Returns the latest date, up to today, of a paper that has arrived; or "" if there is none."""
    dated = col(PaperRow.date)
    query = select(dated).where(col(PaperRow.arrived_in).is_not(None), dated <= f"{now:%Y-%m-%d}")
    return session.exec(query.order_by(dated.desc()).limit(1)).first() or ""


def of_days(
    session: Session, last: str, days: int, now: datetime, *, for_alerts: bool = False
) -> list[str]:
    """Returns the papers dated in the days that end with `last`, or in `last` if it is a year.

    A paper of this year or the last without a full date counts by the day on which it arrived.
    """
    dated, span = col(PaperRow.date), timedelta(days=days)
    first = last if len(last) <= 4 else str(date.fromisoformat(last) - span + timedelta(days=1))
    in_period = and_(dated >= first, dated <= last, col(PaperRow.arrived_in).is_not(None))
    vague = dated.in_(["", *(str(now.year + step) for step in (-1, 0, 1))])
    just_arrived = and_(vague, col(PaperRow.arrived_at) >= now - span)
    return _keys(session, or_(in_period, just_arrived), for_alerts)


def newly_citing(session: Session, version: int, until: int | None = None) -> list[str]:
    """Returns the papers that were found to cite others after this version, and by `until`.

    They need not have arrived. The citations that a paper had before anyone followed it are left
    out. A paper comes again whenever a source adds to its references.
    """
    found_in = col(PaperRow.referenced_in)
    in_time = true() if until is None else found_in <= until
    return _keys(session, and_(found_in > version, in_time), for_alerts=True)


def changed_after(session: Session, version: int, until: int) -> dict[str, tuple[int, int | None]]:
    """Returns the papers that had arrived by `until`, and arrived or changed after `version`.

    With each key come the versions in which it arrived, and in which it was last announced again.
    """
    query = select(PaperRow.key, PaperRow.arrived_in, PaperRow.announced_in).where(
        col(PaperRow.changed_in) > version, _arrived_by(until), *_FOR_ALERTS
    )
    return {key: (arrived or 0, again) for key, arrived, again in session.exec(query)}


def appeared_from(session: Session, moment: datetime, keys: Collection[str]) -> set[str]:
    """Returns those of these papers that did not exist yet at this moment."""
    query = select(IdentifierRow.value).join(PaperRow).where(_appeared_from(moment))
    found = (query.where(one_of(session, IdentifierRow.value, some)) for some in chunks(keys))
    return {key for some in found for key in session.exec(some)}


def latest_before(session: Session, moment: datetime, most: int) -> Sequence[str]:
    """Returns the newest of the papers that existed at this moment."""
    query = select(PaperRow.key).where(~_appeared_from(moment), *_RECOMMENDABLE)
    return session.exec(query.order_by(col(PaperRow.date).desc(), PaperRow.key).limit(most)).all()


def _appeared_from(moment: datetime) -> ColumnElement[bool]:
    """A paper without a full date counts by the time at which it arrived."""
    dated, arrived = col(PaperRow.date), col(PaperRow.arrived_at)
    came_later = and_(func.length(dated) <= 4, arrived.is_not(None), arrived >= moment)
    return or_(dated >= f"{moment:%Y-%m-%d}", came_later)


def _arrived_by(version: int | None) -> ColumnElement[bool]:
    return true() if version is None else col(PaperRow.arrived_in) <= version


def _keys(session: Session, condition: ColumnElement[bool], for_alerts: bool = False) -> list[str]:
    query = select(PaperRow.key).where(condition, *(_FOR_ALERTS if for_alerts else _RECOMMENDABLE))
    # DBLP gives a year alone. Such a paper counts as that year's newest.
    dated = col(PaperRow.date)
    newest_first = (func.substr(dated, 1, 4).desc(), func.length(dated), dated.desc())
    return list(session.exec(query.order_by(*newest_first, PaperRow.key)))
