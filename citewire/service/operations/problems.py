"""Everything that needs the operator, for `status`, `doctor`, metrics, the page and mail."""

from collections.abc import Iterator, Sequence
from datetime import timedelta

from sqlmodel import Session

from citewire.service import hold
from citewire.service.delivery import bounces, chat, mail_problems, problem_reports
from citewire.service.delivery.problem_reports import Problem
from citewire.service.installation import Installation
from citewire.service.operations import health
from citewire.sources.summaries import SUMMARIES
from citewire.store import due, lookups, processes, sources, watches
from citewire.store.tables.groups import GroupRow
from citewire.store.tables.polling import SourceRow, WatchKind
from citewire.store.tables.subscribers import MessageRow, SubscriberRow
from citewire.store.tables.summaries import SummaryJobRow

_HOUR = timedelta(hours=1)
_OVERDUE = 6 * _HOUR
_DETAILS = "`citewire status` says why."


def find(app: Installation, session: Session) -> list[Problem]:
    """Return the present problems, including those that are too recent for a report."""
    if held := hold.reason(session):  # All other work waits on purpose.
        return [Problem("restore", held, timedelta()), *health.problems(app, session)]
    # Only the daemon reads the bounce mailbox, so that problem comes from its record.
    mailbox = processes.problems(session).get(bounces.TOPIC)
    return [
        *health.problems(app, session),
        *mail_problems.find(app, session),
        *([Problem(bounces.TOPIC, mailbox, _HOUR)] if mailbox else []),
        *_digests(app, session),
        *chat.problems(session),
        *(() if app.settings.offline else _sources(app, session)),
    ]


def report(app: Installation) -> None:
    """Record the present problems, and queue a report about those that have lasted."""
    with app.database.write() as session:
        problem_reports.record(app, session, processes.problems(session), find(app, session))


def _digests(app: Installation, session: Session) -> Iterator[Problem]:
    if failed := due.count_failing(session, SubscriberRow):
        yield Problem("digests", f"Digests that cannot be built: {failed:,}. {_DETAILS}", _HOUR)
    if failed := due.count_failing(session, GroupRow):
        detail = f"Group digests that cannot be built: {failed:,}. `citewire groups list` says why."
        yield Problem("groups", detail, _HOUR)
    before = app.clock.now() - _OVERDUE
    tables = (SubscriberRow,) if processes.sending(session).fault else (SubscriberRow, MessageRow)
    if overdue := sum(due.count_untried(session, table, before) for table in tables):
        detail = (
            f"Digests and messages that have waited for over six hours: {overdue:,}. "
            "Check that the workers run, with `citewire doctor`."
        )
        yield Problem("backlog", detail, _HOUR)


def failing_sources(app: Installation, session: Session) -> Sequence[SourceRow]:
    """Return the sources whose last request failed. One that nothing asks any more is left out."""
    is_summarizing = app.settings.summary_url and due.any_due(session, SummaryJobRow)
    return sources.failing(session, [SUMMARIES.name] if is_summarizing else [])


def _sources(app: Installation, session: Session) -> Iterator[Problem]:
    failing = {row.name: row.error for row in failing_sources(app, session)}
    for name, error in failing.items():
        detail = f"{name} is unavailable, and will be asked again. Its last error: {error}"
        yield Problem(f"source {name}", detail, 6 * _HOUR)
    polls = [w for w in watches.every(session) if w.error and w.kind != WatchKind.SEARCH]
    if polls := [watch for watch in polls if watch.source not in failing]:
        names = ", ".join(sorted({watch.source for watch in polls}))
        yield Problem("polls", f"Failing polls of {names}: {len(polls):,}. {_DETAILS}", 6 * _HOUR)
    if papers := len(lookups.failing(session)):
        yield Problem("lookups", f"Papers whose lookup fails: {papers:,}. {_DETAILS}", 24 * _HOUR)
