"""Whether Citewire helps: the figures of each past week, from ratings and saves alone."""

from datetime import date, datetime, timedelta

from sqlmodel import Session

from citewire.model.anonymity import FEWEST_PEOPLE
from citewire.model.schedule import midnight, monday_of
from citewire.model.usage import Like, Usage, usage
from citewire.service.installation import Installation
from citewire.store import catalog
from citewire.store import usage as stored

_WEEKS = 12


def by_week(app: Installation, now: datetime) -> dict[date, Usage]:
    """Returns the last weeks by their Mondays, oldest first.

    The running week is left out, since whoever watched it grow would see each rating come in.
    """
    mondays = [monday_of(now) - timedelta(weeks=back) for back in range(_WEEKS, 0, -1)]
    with app.database.read() as session:
        kept = stored.kept(session)
        return {monday: kept.get(monday) or _measure(session, monday) for monday in mondays}


def keep(app: Installation, now: datetime) -> None:
    """Stores the weeks that have figures, so that these stay as they are."""
    weeks = by_week(app, now)
    with app.database.write() as session:
        stored.keep(session, {day: week for day, week in weeks.items() if week.people}, [*weeks])


def _measure(session: Session, monday: date) -> Usage:
    start, end = midnight(monday), midnight(monday + timedelta(weeks=1))
    actions = stored.actions(session, start, end)
    people = len({action.person for action in actions})
    if people < FEWEST_PEOPLE:
        return Usage()
    liked = [action for action in actions if action.is_like]
    records = catalog.records(session, {action.paper_id for action in liked})
    likes = (Like(a.person, frozenset(r.origin for r in records[a.paper_id])) for a in liked)
    return usage(people, stored.digest_ratings(session, start, end), likes)
