"""Polls of bioRxiv and medRxiv."""

from dataclasses import replace
from datetime import timedelta

from citewire.model.errors import InputError
from citewire.model.records import Origin
from citewire.service.installation import Installation
from citewire.service.polling import intervals
from citewire.service.polling.fetch.date_range import DateRange
from citewire.service.polling.fetch.result import PollResult
from citewire.store.tables.polling import WatchRow

_LONGEST_SILENCE = timedelta(days=365)


def category(app: Installation, watch: WatchRow) -> PollResult:
    """Fetch one page of what a category has posted since the last complete poll."""
    today, client = app.clock.now().date(), app.clients.biorxiv
    dates = DateRange.of(watch, today)
    page = client.posted(watch.target, dates.since, dates.until, int(dates.token or 0))
    # The server answers a mistyped category as it does a quiet one.
    unproven = not (watch.polled_at or page.papers)
    if unproven and not client.posted(watch.target, today - _LONGEST_SILENCE, today, 0).papers:
        raise InputError(
            f"The category {watch.target} has had no paper for a year. Check its spelling: "
            "write it like biorxiv.cell-biology or medrxiv.epidemiology."
        )
    token = str(page.next_offset) if page.next_offset else None
    return dates.result(Origin.BIORXIV, page.papers, token, intervals.BIORXIV)


def preprint(app: Installation, watch: WatchRow) -> PollResult:
    """Fetch one of a subscriber's preprints, once, to learn its category."""
    versions = app.clients.biorxiv.versions(watch.target)
    return PollResult(Origin.BIORXIV, None, [replace(paper, fresh=False) for paper in versions])
