"""Whether the service is able to work: its processes, its files and its clock."""

from datetime import datetime, timedelta

from sqlmodel import Session

from citewire.service.delivery.problem_reports import Problem
from citewire.service.installation import Installation
from citewire.service.operations.jobs import Queue
from citewire.store import future_times, processes

SCHEDULER = "scheduler"
HOME, PROCESSES, CLOCK = "home", "processes", "clock"
"""The topics of its problems."""
BEAT_EVERY = timedelta(seconds=30)
_TIMEOUT = timedelta(seconds=90)
_REPORT_AFTER = timedelta(minutes=30)

_LOST_FILES = (
    "Citewire's home, secret key or database was deleted or replaced while it ran. "
    "Stop Citewire, put the files back or restore a backup, and start it again."
)
_WRONG_CLOCK = (
    "Work is held up by stored times that lie in the future. Check every machine's clock. "
    "If a clock was ahead and is right again, Citewire corrects them by itself."
)


def beat(app: Installation, part: str) -> None:
    with app.database.write() as session:
        processes.beat(session, part, app.clock.now())


def last_beats(session: Session) -> dict[str, datetime | None]:
    beats = processes.heartbeats(session)
    return {part: beats.get(part) for part in (SCHEDULER, *map(str, Queue))}


def silent(app: Installation, session: Session) -> list[str]:
    """Return the parts with no recent heartbeat."""
    limit = app.clock.now() - _TIMEOUT
    return [part for part, at in last_beats(session).items() if at is None or at < limit]


def problems(app: Installation, session: Session) -> list[Problem]:
    """An installation that is only used by commands has never had processes, and misses none."""
    parts = silent(app, session) if any(last_beats(session).values()) else []
    details = _details(app, session, parts)
    return [Problem(topic, detail, _REPORT_AFTER) for topic, detail in details.items()]


def check(app: Installation, started: datetime) -> tuple[list[str], dict[str, str]]:
    """Return the silent parts, and the problems by topic. Just after the start, none is silent."""
    if app.has_lost_its_files():
        return [], {HOME: _LOST_FILES}
    with app.database.read() as session:
        parts = [] if abs(app.clock.now() - started) < _TIMEOUT else silent(app, session)
        return parts, _details(app, session, parts)


def no_heartbeat(parts: list[str]) -> str:
    return (
        f"No heartbeat from: {', '.join(parts)}. Their processes are stopped, stuck or very busy. "
        "Start or restart them: citewire run"
    )


def _details(app: Installation, session: Session, parts: list[str]) -> dict[str, str]:
    found = {HOME: _LOST_FILES} if app.has_lost_its_files() else {}
    if parts:
        found[PROCESSES] = no_heartbeat(parts)
    if future_times.any_in_work(session, app.clock.now()):
        found[CLOCK] = _WRONG_CLOCK
    return found
