"""The poll of Hugging Face's Daily Papers."""

from datetime import date, timedelta

from citewire.model.records import Origin
from citewire.service.installation import Installation
from citewire.service.polling import intervals
from citewire.service.polling.fetch.result import PollResult
from citewire.store.tables.polling import WatchRow

_STILL_VOTED_ON = timedelta(weeks=2)
_FIRST_VOTES_REACH = timedelta(weeks=26)
"""Votes on a reader's earlier papers show whether their choices follow the votes."""


def votes(app: Installation, watch: WatchRow) -> PollResult:
    """Fetch one page of Hugging Face's Daily Papers, going back a week at a time.

    The first pass reads half a year, and later ones only the weeks that still get votes.
    """
    today = app.clock.now().date()
    weeks, number = watch.cursor.get("weeks", 0), watch.cursor.get("page", 0)
    began = date.fromisoformat(watch.cursor.get("began", str(today)))
    since = date.fromisoformat(watch.cursor.get("since", str(today - _FIRST_VOTES_REACH)))
    day = began - timedelta(weeks=weeks)
    page = app.clients.hugging_face.week(day, number)
    if page.is_last and day <= since:
        next_pass = {"since": str(began - _STILL_VOTED_ON)}
        return PollResult(Origin.HUGGING_FACE, intervals.VOTES, page.papers, cursor=next_pass)
    place = (
        {"weeks": weeks + 1, "page": 0} if page.is_last else {"weeks": weeks, "page": number + 1}
    )
    cursor = {"since": str(since), "began": str(began), **place}
    return PollResult(Origin.HUGGING_FACE, timedelta(0), page.papers, cursor=cursor)
