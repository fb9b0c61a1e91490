"""What is watched for a subscriber, and how many papers each source gave."""

from fastapi import APIRouter, Response

from citewire.daemon.web.sessions import SignedIn
from citewire.service.polling import watched

router = APIRouter(prefix="/sources")


@router.get("")
def show(account: SignedIn) -> Response:
    by_source = watched.for_subscriber(account.app, account.id)
    totals = {source: watched.count_papers(parts) for source, parts in by_source.items()}
    offline = account.app.settings.offline
    return account.page("sources", by_source=by_source, totals=totals, offline=offline)
