"""The tick: finds the rows that are due, and queues a task for them."""

from collections.abc import Callable

from citewire.service import hold
from citewire.service.delivery import problem_reports
from citewire.service.forecasts import forecast_schedule
from citewire.service.installation import Installation
from citewire.service.operations.jobs import JOBS, Queue
from citewire.store import due, outbox
from citewire.store.database import chunks
from citewire.store.tables.subscribers import MessageRow


def dispatch(app: Installation, send: Callable[[Queue, list[int]], object]) -> None:
    if forecast_schedule.is_on(app):
        forecast_schedule.plan(app)
    now = app.clock.now()
    jobs = {queue: job for queue, job in JOBS.items() if job.is_on(app)}
    tables = tuple(dict.fromkeys(job.table for job in jobs.values()))
    with app.database.read() as session:
        if not due.any_waiting(session, tables, now):
            return
        if hold.reason(session):  # Only the operator is written to.
            for_operator = due.waiting(
                session, MessageRow, now, outbox.of_kind(problem_reports.KIND)
            )
            tasks = [(Queue.NOTICES, list(ids)) for ids in chunks(for_operator)]
        else:
            tasks = [
                (queue, list(ids))
                for queue, job in jobs.items()
                for ids in job.ready(app, session, now)
            ]
    for queue, ids in tasks:
        with app.database.write() as session:
            taken = due.mark_queued(session, JOBS[queue].table, ids, now)
        if taken:
            send(queue, taken)
