"""Asks DBLP about people and their publication lists, and polls its venues."""

from dataclasses import replace
from datetime import timedelta

from citewire.model import identifiers, matching, names
from citewire.model.paper import Paper
from citewire.model.people import Author, Person
from citewire.model.person_ids import orcid_in
from citewire.model.records import Origin
from citewire.service.installation import Installation
from citewire.service.polling import intervals
from citewire.service.polling.fetch.result import PollResult
from citewire.store import catalog
from citewire.store.tables.polling import WatchRow


def find(app: Installation, who: str) -> list[Person]:
    """Return the people with this ORCID iD, pid or name, or else with a similar name."""
    if orcid := orcid_in(who):
        return list(filter(None, [app.clients.dblp.person_with_orcid(orcid)]))
    if pid := identifiers.pid(who):
        return list(filter(None, [app.clients.dblp.person(pid)]))
    return app.clients.dblp.find_people(who)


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
