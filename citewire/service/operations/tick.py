"""The tick: finds the rows that are due, and queues a task for them."""

from collections.abc import Callable
from enum import StrEnum
from math import ceil

from citewire.service import hold
from citewire.service.delivery import alerts, throttle
from citewire.service.installation import Installation
from citewire.service.summaries import summary_schedule
from citewire.settings import Settings
from citewire.store import chat, due, outbox, processes, summaries, watches
from citewire.store.database import chunks
from citewire.store.tables.base import Due
from citewire.store.tables.chat import PostRow
from citewire.store.tables.groups import GroupRow
from citewire.store.tables.polling import WatchRow
from citewire.store.tables.subscribers import MessageRow, SubscriberRow
from citewire.store.tables.summaries import SummaryJobRow


class Queue(StrEnum):
    """Each queue has one task of the same name. It takes row ids, and is safe to run twice."""

    NOTICES = "notices"
    """Confirmations and login links. A person is waiting, so they never queue behind digests."""
    MAIL = "mail"
    DIGESTS = "digests"
    POLLS = "polls"
    GROUPS = "groups"
    CHAT = "chat"
    FORECASTS = "forecasts"
    """Early rankings of digests, which find the papers to summarize."""
    SUMMARIES = "summaries"


_TABLES: dict[Queue, tuple[type[Due], int]] = {
    Queue.NOTICES: (MessageRow, 10),
    Queue.MAIL: (MessageRow, 50),
    Queue.DIGESTS: (SubscriberRow, 200),
    Queue.POLLS: (WatchRow, 1),
    Queue.GROUPS: (GroupRow, 10),
    Queue.CHAT: (PostRow, 1),
    Queue.FORECASTS: (SummaryJobRow, 200),
    Queue.SUMMARIES: (SummaryJobRow, 1),
}
"""Each queue's table, and how many rows one task takes."""

_MOST_POLLS = 4
"""Concurrent polls, each of another source."""
_MOST_POSTS = 2
"""Concurrent posts, so that webhooks which never answer cannot occupy every worker."""


def most_waiting(settings: Settings) -> int:
    """Returns how many polls, posts, summaries and batches of mail can be under way at once."""
    return _MOST_POLLS + _MOST_POSTS + bool(settings.summary_url) + settings.smtp_connections


def dispatch(app: Installation, send: Callable[[Queue, list[int]], object]) -> None:
    if summarizing := summary_schedule.is_on(app):
        summary_schedule.plan(app)
    now = app.clock.now()
    with app.database.read() as session:
        most_polls = 0 if app.settings.offline else _MOST_POLLS
        polled = (WatchRow,) if most_polls else ()
        summarized = (SummaryJobRow,) if summarizing else ()
        if not due.any_waiting(
            session, (MessageRow, SubscriberRow, GroupRow, PostRow, *polled, *summarized), now
        ):
            return
        paused, digests = throttle.is_paused(app, session), outbox.of_kind("digest")
        ready = {
            Queue.NOTICES: due.waiting(session, MessageRow, now, ~digests),
            Queue.MAIL: [] if paused else due.waiting(session, MessageRow, now, digests),
            Queue.DIGESTS: due.waiting(session, SubscriberRow, now),
            Queue.POLLS: watches.next_of_each_source(session, now, most_polls),
            Queue.GROUPS: due.waiting(session, GroupRow, now),
            Queue.CHAT: chat.next_posts(session, now, _MOST_POSTS),
        }
        batches = {queue: batch for queue, (_, batch) in _TABLES.items()}
        if summarizing:
            most = batches[Queue.FORECASTS]
            ready[Queue.FORECASTS] = summary_schedule.next_forecasts(session, now)[:most]
            ready[Queue.SUMMARIES] = summaries.next_jobs(session, now, papers=True)[:1]
        if rate := app.settings.mail_per_minute:
            # Queue one minute's mail at a time. More tasks would only sleep in the workers.
            batches[Queue.MAIL] = ceil(rate)
            most = 0 if outbox.is_any_queued(session, now) else ceil(rate)
            ready[Queue.MAIL] = ready[Queue.MAIL][:most]
        if app.settings.smtp_url:
            # A task without a connection could only give its messages back.
            free = len(processes.free_slots(session, throttle.digest_slots(app), now))
            ready[Queue.MAIL] = ready[Queue.MAIL][: free * batches[Queue.MAIL]]
        if hold.reason(session):  # Only the operator is written to.
            for_operator = due.waiting(session, MessageRow, now, outbox.of_kind(alerts.KIND))
            ready = {Queue.NOTICES: for_operator}
    for queue, (table, _) in _TABLES.items():
        for ids in chunks(ready.get(queue, ()), batches[queue]):
            with app.database.write() as session:
                taken = due.mark_queued(session, table, ids, now)
            if taken:
                send(queue, taken)
