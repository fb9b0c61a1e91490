"""Asks OpenAlex about people, within its budget of credits."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date, timedelta

from citewire.model.errors import InputError, SourceUnavailableError
from citewire.model.paper import Paper
from citewire.model.person_ids import at_openalex, openalex_author
from citewire.model.records import Origin
from citewire.service import budget
from citewire.service.installation import Installation
from citewire.service.polling import intervals
from citewire.service.rate_limits import SourceBusyError
from citewire.sources.openalex.people import MOST_PAPERS, WORKS_PER_REQUEST, Namesakes
from citewire.store import catalog
from citewire.store.tables.polling import Priority


def find(
    app: Installation, who: str, *, with_titles: bool = False, may_search: bool = True
) -> Namesakes:
    """Return the people with this key, or with the name that follows `openalex:`.

    Anyone can ask for any number of names. So the free autocompletion goes first, and what costs
    credits is left out when the day's budget runs low. If it fails, those found so far count.
    """
    client = app.clients.openalex_people
    if key := openalex_author(who):
        return Namesakes(list(filter(None, [client.person(key)])), is_complete=True)
    affordable = _affordable(app)
    found = client.autocomplete(name := at_openalex(who) or who)
    found = replace(found, is_complete=found.is_complete and bool(found.people))
    try:
        if may_search and Priority.GUEST in affordable and not found.is_complete:
            searched = client.search(name)
            everyone = {person.key: person for person in (*found.people, *searched.people)}
            found = replace(searched, people=list(everyone.values()))
        if with_titles and Priority.ROUTINE in affordable:
            found = replace(found, people=client.with_titles(found.people))
    except (SourceUnavailableError, InputError) as error:
        # OpenAlex refuses searches first when it is busy. A search that only waits is tried again.
        if not found.people or isinstance(error, SourceBusyError):
            raise
    return found


def publication_list(app: Installation, key: str) -> list[Paper]:
    """Return a person's papers at OpenAlex.

    Papers that were on their list, but no longer are, are included without their key. Storing the
    list then corrects the catalog. Any guest can have a list read, so only its newest papers are
    once the guests' share of the budget is spent.
    """
    most = MOST_PAPERS if Priority.GUEST in _affordable(app) else WORKS_PER_REQUEST
    papers = _with_known_authors(app, app.clients.openalex_people.publications(key, most=most))
    if not 0 < len(papers) < most:
        return papers  # The profile was merged into another, or its list is cut short.
    listed = {paper.id for paper in papers}
    with app.database.read() as session:
        theirs = catalog.written_by(session, [key])
    moved = (p for p in _stored(app, theirs) if key in p.openalex_authors and p.id not in listed)
    return [*papers, *(_by(paper, set(paper.openalex_authors) - {key}) for paper in moved)]


def pause_after(app: Installation, papers: Sequence[Paper]) -> timedelta:
    """Return how soon to read a list again: with the next budget, if this one has cut it short."""
    is_cut = len(papers) == WORKS_PER_REQUEST and Priority.GUEST not in _affordable(app)
    return _until_next_budget(app) if is_cut else intervals.PUBLICATION_LIST


def routine_wait(app: Installation) -> timedelta | None:
    """Return how long routine polls must wait, so as to leave credits for people who sign up."""
    return None if Priority.ROUTINE in _affordable(app) else _until_next_budget(app)


def recent_papers(app: Installation, keys: Sequence[str], since_year: int) -> list[Paper]:
    """Return these people's papers from that year on."""
    client, since = app.clients.openalex_people, date(since_year, 1, 1)
    return _with_known_authors(app, [p for key in keys for p in client.publications(key, since)])


def _until_next_budget(app: Installation) -> timedelta:
    now = app.clock.now()
    return budget.tomorrow(now) - now


def _affordable(app: Installation) -> list[Priority]:
    with app.database.read() as session:
        return budget.affordable(session, app.clients.openalex.source, app.clock.now())


def _with_known_authors(app: Installation, papers: Sequence[Paper]) -> list[Paper]:
    """Keep each paper on its other authors' lists, since its new record replaces the stored one."""
    authors: dict[str, set[str]] = {}
    for paper in (*papers, *_stored(app, [paper.id for paper in papers])):
        authors.setdefault(paper.id, set()).update(paper.openalex_authors)
    return [_by(paper, authors[paper.id]) for paper in papers]


def _stored(app: Installation, identifiers: Sequence[str]) -> list[Paper]:
    """Return the records of these papers that came from people's lists."""
    with app.database.read() as session:
        groups = catalog.records(session, catalog.row_ids(session, identifiers).values())
    return [r.paper for group in groups.values() for r in group if r.origin is Origin.OPENALEX_LIST]


def _by(paper: Paper, authors: Iterable[str]) -> Paper:
    return replace(paper, openalex_authors=tuple(sorted(authors)))
