"""Polls of bioRxiv and medRxiv."""

from dataclasses import replace
from datetime import date, timedelta

from citewire.model.errors import InputError
from citewire.model.records import Origin
from citewire.service.installation import Installation
from citewire.service.polling import intervals
from citewire.service.polling.fetch.result import PollResult, first_day
from citewire.store.tables.polling import WatchRow

_BIORXIV_OVERLAP = timedelta(days=3)
"""Posts may reach the API after their date, so each poll reads the last days again."""
_LONGEST_SILENCE = timedelta(days=365)


def category(app: Installation, watch: WatchRow) -> PollResult:
    """Fetch one page of what a category has posted since the last complete poll."""
    today, client = app.clock.now().date(), app.clients.biorxiv
    since = date.fromisoformat(watch.cursor.get("since", str(first_day(watch, today))))
    until = date.fromisoformat(watch.cursor.get("until", str(today)))
    page = client.posted(watch.target, since, until, watch.cursor.get("offset", 0))
    # The server answers a mistyped category as it does a quiet one.
    unproven = not (watch.polled_at or page.papers)
    if unproven and not client.posted(watch.target, today - _LONGEST_SILENCE, today, 0).papers:
        raise InputError(
            f"The category {watch.target} has had no paper for a year. Check its spelling: "
            "write it like biorxiv.cell-biology or medrxiv.epidemiology."
        )
    if page.next_offset:
        cursor = {"since": str(since), "until": str(until), "offset": page.next_offset}
        return PollResult(Origin.BIORXIV, timedelta(0), page.papers, cursor=cursor)
    pause = (
        intervals.BIORXIV if until == today else timedelta(0)
    )  # The list was begun before a downtime.
    cursor = {
        "since": str(max(since, until - _BIORXIV_OVERLAP))
    }  # Even if the clock has gone back.
    return PollResult(Origin.BIORXIV, pause, page.papers, cursor=cursor)


def preprint(app: Installation, watch: WatchRow) -> PollResult:
    """Fetch one of a subscriber's preprints, once, to learn its category."""
    versions = app.clients.biorxiv.versions(watch.target)
    return PollResult(Origin.BIORXIV, None, [replace(paper, fresh=False) for paper in versions])
