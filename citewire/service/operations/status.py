"""The state of the sources, the outbox and the digests, as shown to the operator."""

from dataclasses import dataclass, field
from datetime import datetime

from citewire.service import budget
from citewire.service.delivery.mail_problems import SENDING
from citewire.service.indexing import embedding
from citewire.service.installation import Installation
from citewire.service.operations import problems
from citewire.store import catalog, due, lookups, outbox, sources, subscribers, watches
from citewire.store.tables.polling import LookupRow, SourceRow, WatchKind, WatchRow


@dataclass(frozen=True, slots=True)
class SourceStatus:
    name: str
    failing: bool
    last_success: datetime | None
    last_failure: datetime | None
    last_error: str | None
    next_try: datetime | None
    requests_today: int
    backlog: int
    """The number of polls and paper lookups that are due."""
    failing_since: datetime | None = None
    """Since when some poll of it has been failing, even if its other polls succeed."""

    @property
    def state(self) -> str:
        since = f" since {self.failing_since:%Y-%m-%d %H:%M}" if self.failing_since else ""
        if self.failing or since:
            return ("unavailable" if self.failing else "partly unavailable") + since
        if not self.last_success:
            return "not asked"
        failed_last = self.last_failure and self.last_failure > self.last_success
        return "not asked" if failed_last and not self.next_try else "ok"


@dataclass(frozen=True, slots=True)
class Trouble:
    subject: str
    error: str
    next_try: datetime | None


@dataclass(frozen=True, slots=True)
class Status:
    offline: bool
    papers: int
    subscribers: int
    digests_due: int
    mail_waiting: int
    sending_fault: str | None
    """Why mail is held up, if it is through our own fault."""
    sources: list[SourceStatus]
    troubles: list[Trouble]
    """Mail, digests and polls that failed for reasons of their own."""
    embeddings: str = ""
    """A sentence that says whether ranking has embeddings, and if not, why."""
    problems: dict[str, str] = field(default_factory=dict)
    """What needs the operator, by topic."""
    stopped: dict[str, str] = field(default_factory=dict)
    """The addresses that were stopped after bounces, each with its reason."""


def status(app: Installation) -> Status:
    now, clients = app.clock.now(), app.clients
    with app.database.read() as session:
        polls = [watch for watch in watches.every(session) if watch.kind != WatchKind.SEARCH]
        everyone = subscribers.active(session)
        unsent, questions = outbox.unsent(session), lookups.backlog(session, now)
        names = [clients.arxiv.source.name, clients.dblp.source.name]
        names += [enricher.source.name for enricher in clients.enrichers]
        names += [clients.summarizer.source.name] if clients.summarizer else []
        rows = [sources.get(session, n) for n in dict.fromkeys(names + [w.source for w in polls])]
        failing = {row.name for row in problems.failing_sources(app, session)}
        troubles = [
            *(Trouble(f"Mail to {m.recipient}", m.error, m.retry_at) for m in unsent if m.error),
            *(Trouble(f"Digest of {s.email}", s.error, s.retry_at) for s in everyone if s.error),
            *(
                Trouble(f"Poll of {watch.label}", watch.error, watch.retry_at)
                for watch in polls
                if watch.error and watch.source not in failing
            ),
            *map(_failed_lookup, lookups.failing(session)),
        ]
        found = {problem.topic: problem.detail for problem in problems.find(app, session)}
        return Status(
            offline=app.settings.offline,
            papers=catalog.size(session),
            subscribers=len(everyone),
            digests_due=sum(due.is_owed(subscriber, now) for subscriber in everyone),
            mail_waiting=sum(message.due_at is not None for message in unsent),
            sending_fault=found.get(SENDING),
            sources=[
                _source(
                    row,
                    row.name in failing,
                    [w for w in polls if w.source == row.name],
                    questions,
                    now,
                )
                for row in rows
            ],
            troubles=troubles,
            embeddings=embedding.describe(app),
            problems=found,
            stopped={str(row.email): str(row.stop_reason) for row in subscribers.stopped(session)},
        )


def unreachable(app: Installation) -> list[SourceRow]:
    """Return DBLP and arXiv if their last request failed. Signing up needs them."""
    with app.database.read() as session:
        failing = {row.name: row for row in sources.failing(session)}
    names = (app.clients.dblp.source.name, app.clients.arxiv.source.name)
    return [failing[name] for name in names if name in failing]


def _failed_lookup(row: LookupRow) -> Trouble:
    return Trouble(f"Lookup of {row.identifier}", f"{row.source} failed: {row.error}.", row.due_at)


def _source(
    row: SourceRow, failing: bool, polls: list[WatchRow], questions: dict[str, int], now: datetime
) -> SourceStatus:
    tries = [max(w.due_at, w.retry_at or now, row.retry_at or now, now) for w in polls if w.due_at]
    return SourceStatus(
        name=row.name,
        failing=failing,
        last_success=row.succeeded_at,
        last_failure=row.failed_at,
        last_error=row.error,
        next_try=min(tries, default=row.retry_at if failing else None),
        requests_today=budget.requests_today(row, now),
        backlog=questions.get(row.name, 0) + sum(due.is_owed(watch, now) for watch in polls),
        # A poll that fails stays due from when it was first tried.
        failing_since=min(
            (w.due_at for w in polls if w.due_at and w.failures and not w.refused), default=None
        ),
    )
