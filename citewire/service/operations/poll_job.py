"""What a worker does with the watches that are due."""

import logging
from collections.abc import Sequence

from citewire.service.delivery import retractions
from citewire.service.installation import Installation
from citewire.service.polling import poll
from citewire.store import member_imports, paper_requests
from citewire.store.tables.polling import WatchKind

_log = logging.getLogger(__name__)


def run(app: Installation, watch_ids: Sequence[int]) -> None:
    """Polls the watches, and then finishes the imports, saves and recommendations that waited."""
    for watch_id in watch_ids:
        if (outcome := poll.poll(app, watch_id)) and (news := outcome.news()):
            _log.log(logging.WARNING if outcome.error else logging.INFO, "%s", news)
        if outcome and outcome.completes(WatchKind.RETRACTIONS):
            retractions.report(app)
    with app.database.read() as session:
        waiting, requested = member_imports.waiting(session), paper_requests.ready(session)
    if requested:
        from citewire.service.operations import requested_papers

        requested_papers.finish_waiting(app)
    if waiting:
        from citewire.service.signup import member_import  # It loads the ranker, unlike polling.

        member_import.finish_waiting(app)
