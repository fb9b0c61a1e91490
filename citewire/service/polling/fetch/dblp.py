"""Polls of DBLP: searches for people, publication lists and venues."""

from dataclasses import replace
from datetime import timedelta

from pydantic import TypeAdapter

from citewire.model import identifiers, matching, names
from citewire.model.errors import InputError
from citewire.model.paper import Paper
from citewire.model.people import Author, Person
from citewire.model.person_ids import orcid_in
from citewire.model.records import Origin
from citewire.service.installation import Installation
from citewire.service.polling import intervals
from citewire.service.polling.fetch.result import PollResult
from citewire.sources.dblp.spelling import Spelling
from citewire.store import catalog
from citewire.store import people as people_store
from citewire.store.tables.polling import WatchRow

_MOST_NAMESAKES = 3
_PEOPLE = TypeAdapter(list[Person])


def search(app: Installation, watch: WatchRow) -> PollResult:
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


def person(app: Installation, watch: WatchRow) -> PollResult:
    papers = publication_list(app, watch.target)
    with app.database.read() as session:
        just_found = not watch.polled_at and people_store.is_described(session, watch.target)
    if papers and just_found:  # A visitor is waiting, and the search has fetched their details.
        return PollResult(Origin.DBLP, intervals.DBLP_PUBLICATION_LIST, papers)
    if not (people := _people(app, watch.target)):
        raise InputError(f"DBLP has no person {watch.target}; their page may have been merged.")
    return PollResult(Origin.DBLP, intervals.DBLP_PUBLICATION_LIST, papers, people)


def author(app: Installation, watch: WatchRow) -> PollResult:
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


def venue(app: Installation, watch: WatchRow) -> PollResult:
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
