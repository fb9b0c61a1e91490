"""The tick: find what is owed, and wake a worker for it."""

from collections.abc import Callable
from enum import StrEnum

from citewire.service.installation import Installation
from citewire.store import due, watches
from citewire.store.database import chunks
from citewire.store.tables.base import Due
from citewire.store.tables.polling import WatchRow
from citewire.store.tables.subscribers import MessageRow, SubscriberRow


class Task(StrEnum):
    """Each takes a list of row ids, and is harmless when run twice."""

    DELIVER = "citewire.deliver"
    DIGEST = "citewire.digest"
    POLL = "citewire.poll"


Queue = Callable[[Task, list[int]], object]

_TABLES: dict[Task, tuple[type[Due], int]] = {
    Task.DELIVER: (MessageRow, 50),
    Task.DIGEST: (SubscriberRow, 200),
    Task.POLL: (WatchRow, 1),
}
"""Each task's table, and how many rows one task takes."""

_MOST_POLLS = 4
"""At once. With the default six worker processes, two are left for mail and digests."""


def dispatch(app: Installation, queue: Queue) -> None:
    now = app.clock.now()
    with app.database.read() as session:
        most_polls = 0 if app.settings.offline else _MOST_POLLS
        owed = {
            Task.DELIVER: due.waiting(session, MessageRow, now),
            Task.DIGEST: due.waiting(session, SubscriberRow, now),
            Task.POLL: watches.next_of_each_source(session, now, most_polls),
        }
    for task, (table, batch) in _TABLES.items():
        for ids in chunks(owed[task], batch):
            with app.database.write() as session:
                taken = due.mark_queued(session, table, ids, now)
            if taken:
                queue(task, taken)
