"""Every kind of work that falls due: which rows are ready for it, and the function that does it."""

import pkgutil
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from math import ceil
from typing import cast

from sqlmodel import Session

from citewire.service.delivery import throttle
from citewire.service.forecasts import forecast_schedule
from citewire.service.installation import Installation
from citewire.store import chat, due, outbox, processes, watches
from citewire.store.database import chunks
from citewire.store.tables.base import Due
from citewire.store.tables.chat import PostRow
from citewire.store.tables.forecasts import ForecastRow
from citewire.store.tables.groups import GroupRow
from citewire.store.tables.polling import WatchRow
from citewire.store.tables.subscribers import MessageRow, SubscriberRow
from citewire.store.tables.summaries import SummaryJobRow

DIGESTS_A_TASK = 200
MOST_POLLS = 4
"""Concurrent polls, each of another source."""
MOST_POSTS = 2
"""Concurrent posts, so that webhooks which never answer cannot occupy every worker."""

_Batches = Iterable[Sequence[int]]
_Work = Callable[[Installation, Sequence[int]], object]


class Queue(StrEnum):
    """Each kind of job has a queue and a task of this name."""

    NOTICES = "notices"
    """Confirmations and login links. A person is waiting, so they never queue behind digests."""
    MAIL = "mail"
    CHAT = "chat"
    DIGESTS = "digests"
    GROUPS = "groups"
    FORECASTS = "forecasts"
    """Early rankings of digests, which find the papers to read and to summarize."""
    POLLS = "polls"
    SUMMARIES = "summaries"


@dataclass(frozen=True)
class Job:
    table: type[Due]
    ready: Callable[[Installation, Session, datetime], _Batches]
    """Returns the ids of the rows to queue now, in one batch for each task."""
    function: str
    """Its name within `citewire.service`. It takes one batch, and is safe to run twice."""
    served_with: Queue
    """A worker that is asked to serve this queue does the job too."""
    is_on: Callable[[Installation], bool] = lambda _: True

    def load(self) -> _Work:
        """Imports the function, so that a process holds only the code of the jobs that it does."""
        return cast("_Work", pkgutil.resolve_name(f"citewire.service.{self.function}"))


def _notices(app: Installation, session: Session, now: datetime) -> _Batches:
    return chunks(due.waiting(session, MessageRow, now, ~outbox.of_bulk_kind()), 10)


def _mail(app: Installation, session: Session, now: datetime) -> _Batches:
    if throttle.is_paused(app, session):
        return []
    ids, size = due.waiting(session, MessageRow, now, outbox.of_bulk_kind()), 50
    if rate := app.settings.mail_per_minute:
        # Queue one minute's mail at a time. More tasks would only sleep in the workers.
        size = ceil(rate)
        ids = [] if outbox.is_any_queued(session, now) else ids[:size]
    if app.settings.smtp_url:
        # A task without a connection could only give its messages back.
        ids = ids[: size * len(processes.free_slots(session, throttle.bulk_slots(app), now))]
    return chunks(ids, size)


def _posts(app: Installation, session: Session, now: datetime) -> _Batches:
    return chunks(chat.next_posts(session, now, MOST_POSTS), 1)


def _digests(app: Installation, session: Session, now: datetime) -> _Batches:
    return chunks(due.waiting(session, SubscriberRow, now), DIGESTS_A_TASK)


def _groups(app: Installation, session: Session, now: datetime) -> _Batches:
    return chunks(due.waiting(session, GroupRow, now), 10)


def _forecasts(app: Installation, session: Session, now: datetime) -> _Batches:
    return chunks(forecast_schedule.ready(session, now)[:DIGESTS_A_TASK], DIGESTS_A_TASK)


def _polls(app: Installation, session: Session, now: datetime) -> _Batches:
    return chunks(watches.next_of_each_source(session, now, MOST_POLLS), 1)


def _summaries(app: Installation, session: Session, now: datetime) -> _Batches:
    return chunks(due.waiting_in_turn(session, SummaryJobRow, now)[:1], 1)


def _is_online(app: Installation) -> bool:
    return not app.settings.offline


def _is_summarizing(app: Installation) -> bool:
    return bool(app.settings.summary_url) and _is_online(app)


JOBS = {
    Queue.NOTICES: Job(MessageRow, _notices, "delivery.deliver:deliver", Queue.NOTICES),
    Queue.MAIL: Job(MessageRow, _mail, "delivery.deliver:deliver", Queue.MAIL),
    Queue.CHAT: Job(PostRow, _posts, "delivery.chat:deliver", Queue.MAIL),
    Queue.DIGESTS: Job(SubscriberRow, _digests, "digests.build:build_due", Queue.DIGESTS),
    Queue.GROUPS: Job(GroupRow, _groups, "groups.digest:build_due", Queue.DIGESTS),
    Queue.FORECASTS: Job(
        ForecastRow,
        _forecasts,
        "forecasts.forecast_job:run",
        Queue.DIGESTS,
        forecast_schedule.is_on,
    ),
    Queue.POLLS: Job(WatchRow, _polls, "operations.poll_job:run", Queue.POLLS, _is_online),
    Queue.SUMMARIES: Job(
        SummaryJobRow, _summaries, "summaries.summary_jobs:run", Queue.POLLS, _is_summarizing
    ),
}


def with_companions(queues: Collection[Queue]) -> list[Queue]:
    """Returns these queues, and those whose jobs are served with one of them."""
    return [queue for queue, job in JOBS.items() if queue in queues or job.served_with in queues]
