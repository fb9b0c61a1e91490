"""Polls about people, at DBLP or at OpenAlex: searches, publication lists and followed authors."""

from dataclasses import replace

from pydantic import TypeAdapter

from citewire.model import identifiers, matching, names
from citewire.model.errors import InputError
from citewire.model.paper import Paper
from citewire.model.people import Person
from citewire.model.person_ids import at_openalex, author_id
from citewire.model.records import Origin
from citewire.service.installation import Installation
from citewire.service.polling import intervals
from citewire.service.polling.fetch import dblp, openalex
from citewire.service.polling.fetch.result import PollResult
from citewire.sources.dblp.spelling import Spelling
from citewire.store import people
from citewire.store.tables.polling import WatchRow

_MOST_NAMESAKES = 3
_BOTH_HAVE = "DBLP and OpenAlex have"
_PEOPLE = TypeAdapter(list[Person])


def source_of(app: Installation, who: str) -> str:
    """Return the name of the source that is asked about this name, id or key."""
    client = app.clients.dblp if at_openalex(who) is None else app.clients.openalex_people
    return client.source.name


def origin_of(key: str) -> Origin:
    return Origin.OPENALEX_LIST if at_openalex(key) else Origin.DBLP


def publication_list(app: Installation, key: str) -> list[Paper]:
    """Return a person's papers, and corrected records of those that have left their list."""
    return (openalex.publication_list if at_openalex(key) else dblp.publication_list)(app, key)


def search(app: Installation, watch: WatchRow) -> PollResult:
    """Find people. For a DBLP page that mixes namesakes, also fetch papers to choose from."""
    if at_openalex(watch.target):
        namesakes = openalex.find(app, watch.target, with_titles=True)
        cursor = {**_stored(namesakes.people), "more": not namesakes.is_complete}
        return PollResult(Origin.OPENALEX_LIST, None, people=namesakes.people, cursor=cursor)
    pid = identifiers.pid(watch.target)
    with app.database.read() as session:
        known = people.get(session, pid) if pid else None
    found = [known] if known and known.ambiguous else dblp.find(app, watch.target)
    papers = publication_list(app, pid) if pid and found and found[0].ambiguous else []
    return PollResult(Origin.DBLP, None, papers, found, _stored(found))


def _stored(found: list[Person]) -> dict[str, object]:
    return {"people": _PEOPLE.dump_python(found, mode="json")}


def stored_people(watch: WatchRow) -> list[Person]:
    """Return the people whom a search found."""
    return _PEOPLE.validate_python(watch.cursor.get("people", []))


def person(app: Installation, watch: WatchRow) -> PollResult:
    key, origin = watch.target, origin_of(watch.target)
    papers = publication_list(app, key)
    pause = openalex.pause_after(app, papers) if at_openalex(key) else intervals.PUBLICATION_LIST
    with app.database.read() as session:
        just_found = not watch.polled_at and people.is_described(session, key)
    if papers and just_found:  # A visitor is waiting, and the search has fetched their details.
        return PollResult(origin, pause, papers)
    if not (found := _find(app, key)):
        raise InputError(f"{watch.source} has no person {key}; their page may have been merged.")
    return PollResult(origin, pause, papers, found)


def author(app: Installation, watch: WatchRow) -> PollResult:
    """Fetch the recent papers of a followed author. Those that were not listed before are new."""
    keys, followed = watch.cursor.get("pids", []), []
    # A profile that OpenAlex has merged into another loses its papers. Asking for it is free.
    if not keys or not all(_find(app, key) for key in keys if at_openalex(key)):
        followed = _followed(app, watch)
        keys = [person.key for person in followed]
    origin, source, since = origin_of(keys[0]), source_of(app, keys[0]), app.clock.now().year - 1
    if at_openalex(keys[0]):
        if wait := openalex.routine_wait(app):
            cursor = {**watch.cursor, "pids": keys}
            return PollResult(origin, wait, people=followed, cursor=cursor, source=source)
        recent = openalex.recent_papers(app, keys, since)
    else:
        recent = [p for key in keys for p in app.clients.dblp.publications(key)]
    listed = {matching.dblp_key(p) or p.id: p for p in recent if (p.year or 0) >= since}
    known = set(watch.cursor.get("listed", listed))
    return PollResult(
        origin,
        intervals.FOLLOWED_AUTHOR,
        [replace(paper, fresh=key not in known) for key, paper in listed.items()],
        followed,
        {"pids": keys, "listed": sorted(known.union(listed))},
        source=source,
    )


def _followed(app: Installation, watch: WatchRow) -> list[Person]:
    """Return everyone whom a followed name or id means. A name means all its namesakes."""
    if key := author_id(who := watch.target):
        found = _find(app, key)
    else:
        found = Spelling(who).exact(dblp.find(app, who))
        if not found and names.without_number(who) == who:
            # A name that was refused is tried again every day, which must cost no credits.
            found = openalex.find(app, who, may_search=not watch.refused).people
            found = [p for p in found if names.is_spelt_out(p.name)] or found
    if not 1 <= len(found) <= _MOST_NAMESAKES:
        asked = source_of(app, key or found[0].key) + " has" if key or found else _BOTH_HAVE
        raise InputError(
            f"{asked} {len(found) or 'no'} people known as {who}, so this followed author's "
            "papers come only from watched categories and venues. Follow their ORCID iD, or the "
            "address of their page at DBLP or OpenAlex."
        )
    return found


def _find(app: Installation, who: str) -> list[Person]:
    return openalex.find(app, who).people if at_openalex(who) else dblp.find(app, who)
