"""The poll of a query at Europe PMC."""

from dataclasses import replace

from citewire.model.errors import InputError
from citewire.model.records import Origin
from citewire.service.installation import Installation
from citewire.service.polling import intervals
from citewire.service.polling.fetch.date_range import DateRange
from citewire.service.polling.fetch.result import PollResult
from citewire.store.tables.polling import WatchRow

_MOST_A_DAY = 700
"""PubMed gains about 4,500 papers a day, so a query with more hits is hardly a subject."""


def search(app: Installation, watch: WatchRow) -> PollResult:
    """Fetch one page of the hits that were first indexed since the last complete poll."""
    dates = DateRange.of(watch, app.clock.now().date())
    page = app.clients.europe_pmc.indexed(watch.target, dates.since, dates.until, dates.token)
    if page.total > _MOST_A_DAY * ((dates.until - dates.since).days + 1):
        raise InputError(
            f"This search has more than {_MOST_A_DAY} new papers a day at Europe PMC, so they are "
            "not fetched. Add a word to narrow it."
        )
    papers = [replace(paper, fresh=True) for paper in page.papers]
    return dates.result(Origin.EUROPE_PMC, papers, page.token, intervals.PUBMED)
