"""Has a language model write a sentence about each paper that a digest has asked for."""

import logging
from collections.abc import Collection
from datetime import timedelta

from citewire.model.errors import SourceUnavailableError
from citewire.service import privacy
from citewire.service.installation import Installation
from citewire.service.rate_limits import RequestNotSentError, excuse_source
from citewire.sources.rate_limits import RateLimitedError
from citewire.store import catalog, due, summaries
from citewire.store.tables.summaries import SummaryJobRow

_log = logging.getLogger(__name__)

_LEASE = timedelta(minutes=10)
_MOST_TRIES = 5


def run(app: Installation, job_ids: Collection[int]) -> None:
    """Do those of the jobs that are due."""
    with app.database.write() as session:
        jobs = due.lease(session, SummaryJobRow, job_ids, app.clock.now(), _LEASE)
    for job in jobs:
        _summarize(app, job, job.identifier)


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
        _log.warning("%s. Sentences of the abstracts stand in for summaries.", error)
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
