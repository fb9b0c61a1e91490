"""Polls of arXiv: a category's feed, its changes and its past."""

from dataclasses import replace
from datetime import date, timedelta

from citewire.model.records import Origin
from citewire.service.installation import Installation
from citewire.service.polling import category_words, intervals
from citewire.service.polling.fetch.feeds import from_feed
from citewire.service.polling.fetch.result import NEW_WATCH_REACH, PollResult, first_day
from citewire.store import category_words as counts_store
from citewire.store.tables.polling import Need, WatchRow

_HISTORY_WEEKS = (4, 8, 16, 24)
"""Steps back through a year. The first are short, as a large category reaches the limit soon."""
_HISTORY_PAPERS = 4000


def category(app: Installation, watch: WatchRow) -> PollResult:
    announced = app.clients.arxiv.feed(watch.target, watch.cursor.get("etag"))
    return from_feed(watch, announced, Origin.ARXIV)


def harvest(app: Installation, watch: WatchRow) -> PollResult:
    """Fetch one page of the records that changed in a category since the last harvest began.

    A feed holds one day and may be stale without saying so. A daily harvest costs one request, and
    finds whatever the feed missed.
    """
    today = app.clock.now().date()
    since = watch.cursor.get("since", str(first_day(watch, today)))
    began = watch.cursor.get("began", str(today))
    token = watch.cursor.get("token")
    page = app.clients.arxiv.changes(watch.target, date.fromisoformat(since), token)
    if page.token:
        cursor = {"since": since, "began": began, "token": page.token}
        return PollResult(Origin.ARXIV, timedelta(0), page.papers, cursor=cursor)
    # A day's records become visible hours after their date stamp, so harvests overlap.
    # A clock that is behind must not move the cursor back.
    cursor = {"since": max(since, str(date.fromisoformat(began) - timedelta(days=2)))}
    return PollResult(Origin.ARXIV, intervals.ARXIV_HARVEST, page.papers, cursor=cursor)


def history(app: Installation, watch: WatchRow) -> PollResult:
    """Fetch one page of a new category's past, which shows what its authors write and cite."""
    until = watch.cursor.get("until", str(app.clock.now().date() - NEW_WATCH_REACH))
    step, count = watch.cursor.get("step", 0), watch.cursor.get("count", 0)
    if step == len(_HISTORY_WEEKS) or count >= _HISTORY_PAPERS:
        return PollResult(Origin.ARXIV, None, cursor=watch.cursor)
    end = date.fromisoformat(until)
    start = end - timedelta(weeks=_HISTORY_WEEKS[step])
    page = app.clients.arxiv.changes(watch.target, start, watch.cursor.get("token"), end)
    place = (
        {"until": until, "step": step, "token": page.token}
        if page.token
        else {"until": str(start), "step": step + 1}
    )
    papers = [replace(paper, fresh=False) for paper in page.papers]
    cursor = {**place, "count": count + len(papers)}
    return PollResult(
        Origin.ARXIV, intervals.ARXIV_HISTORY_PAGE, papers, cursor=cursor, need=Need.HISTORY
    )


def all_categories(app: Installation, watch: WatchRow) -> PollResult:
    """Count the words in one page of all arXiv's records of the last two weeks."""
    since = watch.cursor.get("since", str(app.clock.now().date() - NEW_WATCH_REACH))
    page = app.clients.arxiv.changes(None, date.fromisoformat(since), watch.cursor.get("token"))
    counted = category_words.count_words(page.papers)
    with app.database.write() as session:  # A page that is counted twice does no harm.
        counts_store.add(session, counted)
    if page.token:
        return PollResult(Origin.ARXIV, timedelta(0), cursor={"since": since, "token": page.token})
    return PollResult(Origin.ARXIV, intervals.ARXIV_CATEGORY_WORDS)
