"""One function for each kind of watch, which asks the source and says when to ask again."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from typing import Any

from pydantic import TypeAdapter

from citewire.model import identifiers, matching, names
from citewire.model.errors import InputError
from citewire.model.paper import Paper
from citewire.model.people import Author, Person
from citewire.model.records import Origin
from citewire.service.installation import Installation
from citewire.service.polling import intervals, survey
from citewire.sources import feeds
from citewire.sources.dblp.spelling import Spelling
from citewire.sources.orcid import orcid_in
from citewire.store import catalog
from citewire.store import people as people_store
from citewire.store import survey as survey_store
from citewire.store.tables.polling import Need, WatchKind, WatchRow

_NEW_CATEGORY_REACH = timedelta(weeks=2)
_HISTORY_WEEKS = (4, 8, 16, 24)
"""Steps back through a year. The first are short, as a large category reaches the limit soon."""
_HISTORY_PAPERS = 4000
_BIORXIV_OVERLAP = timedelta(days=3)
"""Posts may reach the API after their date, so each poll reads the last days again."""
_LONGEST_SILENCE = timedelta(days=365)
_STILL_VOTED_ON = timedelta(weeks=2)
_FIRST_VOTES_REACH = timedelta(weeks=26)
"""Votes on a reader's earlier papers show whether their choices follow the votes."""
_MOST_NAMESAKES = 3
_PEOPLE = TypeAdapter(list[Person])


@dataclass(frozen=True, slots=True)
class PollResult:
    """What a poll fetched. It is saved in one transaction, so no paper can be skipped."""

    origin: Origin
    pause: timedelta | None
    """The time until the next poll, or None if there is to be none."""
    papers: Sequence[Paper] = ()
    people: Sequence[Person] = ()
    cursor: dict[str, Any] = field(default_factory=dict)
    """Where the next poll goes on."""
    need: Need | None = None
    """Set to fetch abstracts and references for these papers, although they are not new."""


def _probe(app: Installation, watch: WatchRow) -> PollResult:
    """Make a small request to see whether a source is reachable, before anyone has subscribed."""
    if watch.source == app.clients.arxiv.source.name:
        app.clients.arxiv.feed("cs.DL", None)
    else:
        app.clients.dblp.person("00/0")
    return PollResult(Origin.ARXIV, None)


def _search(app: Installation, watch: WatchRow) -> PollResult:
    """Find people at DBLP. For a page that mixes namesakes, also fetch papers to choose from."""
    pid = identifiers.pid(watch.target)
    with app.database.read() as session:
        known = people_store.get(session, pid) if pid else None
    people = [known] if known and known.ambiguous else _people(app, watch.target)
    papers = publication_list(app, pid) if pid and people and people[0].ambiguous else []
    cursor = {"people": _PEOPLE.dump_python(people, mode="json")}
    return PollResult(Origin.DBLP, None, papers, people, cursor)


def stored_people(watch: WatchRow) -> list[Person]:
    """Return the people whom a search found."""
    return _PEOPLE.validate_python(watch.cursor.get("people", []))


def _people(app: Installation, who: str) -> list[Person]:
    if orcid := orcid_in(who):
        return list(filter(None, [app.clients.dblp.person_with_orcid(orcid)]))
    if pid := identifiers.pid(who):
        return list(filter(None, [app.clients.dblp.person(pid)]))
    return app.clients.dblp.find_people(who)


def _person(app: Installation, watch: WatchRow) -> PollResult:
    papers = publication_list(app, watch.target)
    with app.database.read() as session:
        just_found = not watch.polled_at and people_store.is_described(session, watch.target)
    if papers and just_found:  # A visitor is waiting, and the search has fetched their details.
        return PollResult(Origin.DBLP, intervals.DBLP_PUBLICATION_LIST, papers)
    if not (people := _people(app, watch.target)):
        raise InputError(f"DBLP has no person {watch.target}; their page may have been merged.")
    return PollResult(Origin.DBLP, intervals.DBLP_PUBLICATION_LIST, papers, people)


def _author(app: Installation, watch: WatchRow) -> PollResult:
    """Fetch the recent papers of a followed author. Those that were not listed before are new."""
    pids = watch.cursor.get("pids") or _pids(app, watch.target)
    since = app.clock.now().year - 1
    listed = {
        str(matching.dblp_key(paper)): paper
        for pid in pids
        for paper in app.clients.dblp.publications(pid)
        if (paper.year or 0) >= since
    }
    known = set(watch.cursor.get("listed", listed))
    papers = [replace(paper, fresh=key not in known) for key, paper in listed.items()]
    cursor = {"pids": pids, "listed": sorted(known.union(listed))}
    return PollResult(Origin.DBLP, intervals.DBLP_FOLLOWED_AUTHOR, papers, cursor=cursor)


def _pids(app: Installation, author: str) -> list[str]:
    """Return the pids of everyone whom a follow rule means. A name means all its namesakes."""
    people = _people(app, author)
    people = people if identifiers.pid(author) else Spelling(author).exact(people)
    if not 1 <= len(people) <= _MOST_NAMESAKES:
        raise InputError(
            f"DBLP has {len(people) or 'no'} people known as {author}, so this followed author's "
            "papers come only from watched categories and venues. Follow a DBLP pid instead."
        )
    return [person.pid for person in people if person.pid]


def publication_list(app: Installation, pid: str) -> list[Paper]:
    """Return a person's papers at DBLP.

    Papers that the catalog credits to them, but DBLP no longer does, are included with their pid
    removed. Storing the list then corrects the catalog.
    """
    papers = app.clients.dblp.publications(pid)
    if not papers:
        return []  # More likely a merged page, or DBLP's fault, than the loss of every paper.
    listed = {None, *map(matching.dblp_key, papers)}
    with app.database.read() as session:
        moved = [p for p in catalog.credited_to(session, pid) if matching.dblp_key(p) not in listed]
    return [*papers, *(_without(pid, paper) for paper in moved)]


def _without(pid: str, paper: Paper) -> Paper:
    authors = (Author(names.without_number(a.name)) if a.pid == pid else a for a in paper.authors)
    return replace(paper, authors=tuple(authors))


def _venue(app: Installation, watch: WatchRow) -> PollResult:
    """Fetch the papers that the last poll did not list. DBLP does not say when it added one."""
    today, volumes = app.clock.now().date(), app.clients.dblp.volumes(watch.target)
    # A journal's volume can grow while the feed stays the same, so list it weekly in any case.
    if volumes and volumes == watch.cursor.get("volumes") and str(today) < watch.cursor["until"]:
        return PollResult(Origin.DBLP, intervals.DBLP_VENUE, cursor=watch.cursor)
    since = today.year - 1  # A volume is often indexed in the year after its date.
    seen = watch.cursor.get("listed", {})
    oldest = min(since, max(seen.values(), default=since) - 2)  # A clock that is ahead drops none.
    listed = {key: year for key, year in seen.items() if year >= oldest}
    papers = app.clients.dblp.venue(watch.target, since, listed)
    listed |= {matching.dblp_key(paper): paper.year or since for paper in papers}
    baseline = "listed" not in watch.cursor
    papers = [replace(paper, fresh=not baseline) for paper in papers]
    cursor = {"listed": listed, "volumes": volumes, "until": str(today + timedelta(weeks=1))}
    return PollResult(Origin.DBLP, intervals.DBLP_VENUE, papers, cursor=cursor)


def _category(app: Installation, watch: WatchRow) -> PollResult:
    feed = app.clients.arxiv.feed(watch.target, watch.cursor.get("etag"))
    return _from_feed(watch, feed, Origin.ARXIV)


def _harvest(app: Installation, watch: WatchRow) -> PollResult:
    """Fetch one page of the records that changed in a category since the last harvest began.

    A feed holds one day and may be stale without saying so. A daily harvest costs one request, and
    finds whatever the feed missed.
    """
    today = app.clock.now().date()
    since = watch.cursor.get("since", str(_first_day(watch, today)))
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


def _history(app: Installation, watch: WatchRow) -> PollResult:
    """Fetch one page of a new category's past, which shows what its authors write and cite."""
    until = watch.cursor.get("until", str(app.clock.now().date() - _NEW_CATEGORY_REACH))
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


def _survey(app: Installation, watch: WatchRow) -> PollResult:
    """Count the words in one page of all arXiv's records of the last two weeks."""
    since = watch.cursor.get("since", str(app.clock.now().date() - _NEW_CATEGORY_REACH))
    page = app.clients.arxiv.changes(None, date.fromisoformat(since), watch.cursor.get("token"))
    counted = survey.count_words(page.papers)
    with app.database.write() as session:  # A page that is counted twice does no harm.
        survey_store.add(session, counted)
    if page.token:
        return PollResult(Origin.ARXIV, timedelta(0), cursor={"since": since, "token": page.token})
    return PollResult(Origin.ARXIV, intervals.ARXIV_SURVEY)


def _biorxiv_category(app: Installation, watch: WatchRow) -> PollResult:
    """Fetch one page of what a category has posted since the last complete poll."""
    today, client = app.clock.now().date(), app.clients.biorxiv
    since = date.fromisoformat(watch.cursor.get("since", str(_first_day(watch, today))))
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


def _biorxiv_preprint(app: Installation, watch: WatchRow) -> PollResult:
    """Fetch one of a subscriber's preprints, once, to learn its category."""
    versions = app.clients.biorxiv.versions(watch.target)
    return PollResult(Origin.BIORXIV, None, [replace(paper, fresh=False) for paper in versions])


def _votes(app: Installation, watch: WatchRow) -> PollResult:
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


def _first_day(watch: WatchRow, today: date) -> date:
    """Return the day from which to read a new category: two weeks before it was first due."""
    return min(watch.due_at.date() if watch.due_at else today, today) - _NEW_CATEGORY_REACH


def _feed(app: Installation, watch: WatchRow) -> PollResult:
    feed = feeds.fetch_feed(app.clients.http, watch.target, watch.cursor.get("etag"))
    return _from_feed(watch, feed, Origin.FEED)


def _from_feed(watch: WatchRow, feed: feeds.Feed | None, origin: Origin) -> PollResult:
    if feed is None:
        return PollResult(origin, intervals.FEED, cursor=watch.cursor)
    return PollResult(origin, intervals.FEED, feed.papers, cursor={"etag": feed.etag})


FETCHERS: dict[WatchKind, Callable[[Installation, WatchRow], PollResult]] = {
    WatchKind.PROBE: _probe,
    WatchKind.PERSON: _person,
    WatchKind.SEARCH: _search,
    WatchKind.AUTHOR: _author,
    WatchKind.VENUE: _venue,
    WatchKind.SURVEY: _survey,
    WatchKind.CATEGORY: _category,
    WatchKind.HARVEST: _harvest,
    WatchKind.HISTORY: _history,
    WatchKind.FEED: _feed,
    WatchKind.BIORXIV: _biorxiv_category,
    WatchKind.PREPRINT: _biorxiv_preprint,
    WatchKind.VOTES: _votes,
}
