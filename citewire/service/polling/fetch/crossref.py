"""Polls of Crossref: a journal's new papers, the list of journals, and retractions."""

from dataclasses import replace
from datetime import date, timedelta

from citewire.model.errors import InputError
from citewire.model.journals import Journal
from citewire.model.paper import Paper
from citewire.model.records import Origin
from citewire.service.installation import Installation
from citewire.service.polling import intervals
from citewire.service.polling.fetch.date_range import DateRange, next_token
from citewire.service.polling.fetch.result import PollResult
from citewire.store import catalog, journals, retractions
from citewire.store.tables.polling import WatchRow

_LONGEST_GAP = timedelta(weeks=13)
"""How far back a new watch reads if its journal has been quiet, as a quarterly mostly is."""
_FIRST_INDEXED = date(2000, 1, 1)
"""Crossref has indexed nothing before this."""


def journal(app: Installation, watch: WatchRow) -> PollResult:
    """Fetch one page of what a journal has registered since the last complete poll."""
    # Publishers often give one ISSN only, and a paper must be found by either.
    issns = {watch.target, *_described(app, watch.target).issns}
    dates, client = DateRange.of(watch, app.clock.now().date()), app.clients.crossref
    page = client.registered(watch.target, dates.since, dates.until, dates.token)
    if not watch.polled_at and not page.items:
        dates = replace(dates, since=min(dates.since, dates.until - _LONGEST_GAP))
        page = client.registered(watch.target, dates.since, dates.until, None)
    papers = [replace(p, issns=tuple(sorted(issns.union(p.issns)))) for p in page.items]
    return dates.result(Origin.CROSSREF, papers, page.token, intervals.JOURNAL)


def _described(app: Installation, issn: str) -> Journal:
    with app.database.read() as session:
        if known := journals.with_issns(session, [issn]).get(issn):
            return known
    if not (found := app.clients.crossref.journal(issn)):
        raise InputError(f"Crossref has no journal with the ISSN {issn}. Check the number.")
    with app.database.write() as session:
        journals.add(session, [found])
    return found


def journal_list(app: Installation, watch: WatchRow) -> PollResult:
    """Store one page of the list of all journals. The cursor says when it was last read whole."""
    today, read = app.clock.now().date(), watch.cursor.get("until")
    if read and today < date.fromisoformat(read) + intervals.JOURNAL_LIST:
        return PollResult(Origin.CROSSREF, intervals.JOURNAL_LIST, cursor=watch.cursor)
    page = app.clients.crossref.journals(next_token(watch))
    with app.database.write() as session:  # A page that is stored twice does no harm.
        journals.add(session, page.items)
    if page.token:
        return PollResult(
            Origin.CROSSREF, timedelta(0), cursor=watch.cursor | {"token": page.token}
        )
    return PollResult(Origin.CROSSREF, intervals.JOURNAL_LIST, cursor={"until": str(today)})


def retracted(app: Installation, watch: WatchRow) -> PollResult:
    """Store one page of retractions, and mark those of the papers that the catalog has.

    The first pass reads them all, so that nobody's papers need be named to Crossref.
    """
    dates = DateRange.of(watch, app.clock.now().date(), first=_FIRST_INDEXED)
    page = app.clients.crossref.retracted(dates.since, dates.token)
    with app.database.write() as session:
        retractions.add(session, page.items)
        unmarked = catalog.papers(session, retractions.still_recommended(session))
    papers = [
        Paper(id=identifier, title=paper.title, kind=paper.kind, withdrawn=True)
        for identifier, paper in unmarked.items()
    ]
    return dates.result(Origin.CROSSREF, papers, page.token, intervals.RETRACTIONS)
