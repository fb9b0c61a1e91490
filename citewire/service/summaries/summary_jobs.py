"""Finds the papers that coming digests will hold, and has a sentence written about each."""

import logging
from collections.abc import Collection, Sequence
from datetime import timedelta

from citewire.model.errors import SourceUnavailableError
from citewire.service import privacy
from citewire.service.digests.summaries import request
from citewire.service.installation import Installation
from citewire.service.rate_limits import RequestNotSentError, excuse_source
from citewire.service.summaries.summary_schedule import next_forecast
from citewire.sources.rate_limits import RateLimitedError
from citewire.store import catalog, due, summaries
from citewire.store.tables.groups import GroupRow
from citewire.store.tables.subscribers import SubscriberRow
from citewire.store.tables.summaries import SummaryJobRow

_log = logging.getLogger(__name__)

_LEASE = timedelta(minutes=10)
_MOST_TRIES = 5


def run(app: Installation, job_ids: Collection[int]) -> None:
    """Do those of the jobs that are due."""
    with app.database.write() as session:
        jobs = due.lease(session, SummaryJobRow, job_ids, app.clock.now(), _LEASE)
    if forecasts := [job for job in jobs if not job.identifier]:
        _forecast(app, forecasts)
    for job in jobs:
        if job.identifier:
            _summarize(app, job, job.identifier)


def _forecast(app: Installation, jobs: Sequence[SummaryJobRow]) -> None:
    # These are slow to import, and the process that waits for the endpoint never ranks.
    from citewire.service.digests import build
    from citewire.service.groups import digest as group_digest
    from citewire.service.indexing import indexing

    with app.database.read() as session:
        readers = [session.get(SubscriberRow, j.subscriber_id) for j in jobs if j.subscriber_id]
        groups = [session.get(GroupRow, job.group_id) for job in jobs if job.group_id]
    try:
        # A preview takes the newest index that exists, which may lack the latest papers.
        indexing.recent(app, max((job.due_at for job in jobs if job.due_at), default=None))
        digests = build.preview(app, [row for row in readers if row and row.email], None)
        digests += (group_digest.preview(app, group) for group in groups if group)
    except Exception:
        if len(jobs) > 1:  # One broken profile must not cost the others their summaries.
            for job in jobs:
                _forecast(app, [job])
            return
        _log.exception("The papers of a coming digest could not be found for summaries.")
        digests = []
    with app.database.write() as session:
        request(app, session, digests)
        for job in jobs:
            if (row := session.get(SummaryJobRow, job.id)) and row.digest_at:
                due.finish(row, next_forecast(row.digest_at, app.clock.now()))


def _summarize(app: Installation, job: SummaryJobRow, key: str) -> None:
    with app.database.read() as session:
        # Since the request, the paper may have merged with one that has a summary.
        skipped = not privacy.public_papers(session, [key]) or summaries.of(session, [key])
        paper = None if skipped else catalog.papers(session, [key]).get(key)
    answers = []
    if paper and (summarizer := app.clients.summarizer):
        try:
            answers.append(summarizer.sentence(paper))
        except SourceUnavailableError as error:
            _failed(app, job, error)
            return
    with app.database.write() as session:
        for sentence in answers:
            summaries.add(session, key, sentence)
            if not sentence:
                _log.warning("The summary of %s is not one sentence without links.", key)
        if row := session.get(SummaryJobRow, job.id):
            session.delete(row)


def _failed(app: Installation, job: SummaryJobRow, error: SourceUnavailableError) -> None:
    now = app.clock.now()
    if not isinstance(error, RequestNotSentError):
        _log.warning("%s. Key sentences stand in for summaries.", error)
    with app.database.write() as session:
        if not (job.failures and excuse_source(session, error)):
            summaries.postpone_papers(session, now + timedelta(seconds=error.retry_after or 30))
        if not (row := session.get(SummaryJobRow, job.id)):
            return
        if isinstance(error, RequestNotSentError | RateLimitedError):
            due.postpone(row, row.retry_at)
        elif row.failures + 1 < _MOST_TRIES:
            due.fail(row, error.reason, now)
        else:
            session.delete(row)
