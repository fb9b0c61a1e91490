"""Mails the operator about problems that last."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlmodel import Session

from citewire.service.installation import Installation
from citewire.store import outbox, processes
from citewire.store.tables.processes import ProblemRow

KIND = "alert"
"""The start of these messages' names, which are stored in the outbox."""

_REMIND_AFTER = timedelta(weeks=1)
_QUIET_AFTER_REPORT = timedelta(hours=6)
"""A problem that comes and goes is mailed no more often than this."""
_QUIET_BEFORE_NEW_CASES = timedelta(days=1)


@dataclass(frozen=True, slots=True)
class Problem:
    topic: str
    detail: str
    """What is wrong and what to do. It names no subscriber, because it outlives their deletion."""
    report_after: timedelta
    """How long it must last before the operator is mailed."""
    cases: Collection[datetime] = ()
    """When each of its cases began. One that began after the last report brings another."""


def record(
    app: Installation, session: Session, topics: Collection[str], problems: Sequence[Problem]
) -> int | None:
    """Record which of these topics have a problem now. Return the report's id, if one is queued."""
    now, present = app.clock.now(), {problem.topic: problem for problem in problems}
    rows = processes.lock_problems(session, present, now)
    news = []
    for row in rows:
        if problem := present.get(row.topic):
            row.since = row.since if row.detail else now
            row.detail = problem.detail
            if now - row.since >= problem.report_after and _may_report(row, problem, now):
                news.append(row)
        elif row.topic in topics:
            row.detail = None
    if not (news and app.settings.operator_email):
        return None
    for row in news:
        row.alerted_at = now
    details = [f"Since {row.since:%Y-%m-%d %H:%M} UTC: {row.detail}" for row in news]
    page = f"{app.links.site}/operator"
    report = app.composer.notice(KIND, app.settings.operator_email, now, page, details)
    return outbox.add(session, report, now)


def _may_report(row: ProblemRow, problem: Problem, now: datetime) -> bool:
    if row.alerted_at is None:
        return True
    if row.alerted_at < row.since:
        return now - row.alerted_at >= _QUIET_AFTER_REPORT
    is_news = any(row.alerted_at < began <= now - problem.report_after for began in problem.cases)
    return now - row.alerted_at >= (_QUIET_BEFORE_NEW_CASES if is_news else _REMIND_AFTER)
