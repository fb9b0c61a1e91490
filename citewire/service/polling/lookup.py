"""Finds a person by name or id, in the catalog, at DBLP and at OpenAlex."""

from citewire.model import identifiers, names
from citewire.model.errors import InputError, SourceUnavailableError
from citewire.model.people import NAME_ONLY, Author, Person
from citewire.model.person_ids import at_openalex, openalex_author, orcid_in
from citewire.service.catalog.ingest import ingest
from citewire.service.installation import Installation
from citewire.service.polling.fetch.people import origin_of, publication_list, source_of
from citewire.service.polling.name_search import Search, place, search
from citewire.service.polling.namesakes import Found, by_name, by_name_at_openalex, unknowable
from citewire.store import catalog, people


def find(app: Installation, who: str, *, wait: bool = True) -> Found:
    """Return at least one person, or raise InputError.

    `who` is a name, `openalex:` and a name, a person's key, or the address of their page at DBLP or
    OpenAlex. Without `wait`, a search that would have to wait for others is queued, and the result
    has only its `place`.
    """
    who = " ".join(who.split())
    if len(who) > names.LONGEST or not names.fold(who):
        raise InputError(
            f"Type a name of up to {names.LONGEST} letters, an ORCID iD, a DBLP pid such as "
            "92/748-7, or the address of a page at DBLP or OpenAlex."
        )
    if who.startswith(NAME_ONLY):
        return _by_key(app, Author(who.removeprefix(NAME_ONLY)).key, wait)
    if key := identifiers.pid(who) or openalex_author(who):
        return _by_key(app, key, wait)
    if "://" in who:
        raise InputError(
            "That is not the address of a person's DBLP page or OpenAlex profile, which look like "
            "https://dblp.org/pid/92/748-7.html and https://openalex.org/A5000000001. "
            "Type the name instead."
        )
    if (name := at_openalex(who)) is not None:
        return by_name_at_openalex(app, _name(name), wait=wait)
    found = by_name(app, _name(who), wait=wait)
    if found.certain and found.people[0].ambiguous:
        return _by_key(app, found.people[0].key, wait)
    return found


def place_in_queue(app: Installation, who: str) -> int | None:
    """Return the place of a queued search, or None once `find` can give its result."""
    who = " ".join(who.split())[: names.LONGEST]
    key = orcid_in(who) or identifiers.pid(who) or openalex_author(who)
    return place(app, key or _name(who))


def suggest(app: Installation, typed: str) -> list[str]:
    """Return names in the catalog that start with this text. DBLP is too slow for typing."""
    with app.database.read() as session:
        return people.beginning(session, typed[: names.LONGEST])


def publications(app: Installation, person: Person) -> list[str]:
    """Return the keys of a person's papers, newest first, fetched now if their source answers."""
    trouble = None
    if person.pid and person.ambiguous:
        trouble = search(app, person.pid, wait=True).trouble
    elif person.pid:
        try:
            papers = publication_list(app, person.pid)
        except SourceUnavailableError as error:
            trouble = str(error)
        else:
            with app.database.write() as session:
                ingest(app, session, papers, origin_of(person.pid))
    with app.database.read() as session:
        keys = catalog.written_by(session, [person.key])
    if keys:
        return keys
    if trouble:
        raise unknowable(f"the papers of {person.name}", trouble)
    source = source_of(app, person.key)
    raise InputError(f"{source} lists no papers by {person.name}. Upload a bibliography instead.")


def _name(typed: str) -> str:
    return names.tidy(names.without_titles(typed))


def _by_key(app: Installation, key: str, wait: bool) -> Found:
    with app.database.read() as session:
        person, described = people.get(session, key), people.is_described(session, key)
    remote = Search()
    needs_papers = person and person.ambiguous  # The next page shows them, to choose from.
    if (needs_papers or not described) and not key.startswith(NAME_ONLY):
        remote = search(app, key, wait=wait)
    if remote.place:
        return Found([], place=remote.place, queued=key)
    person, trouble = next(iter(remote.people), person), remote.trouble
    if person:
        return Found([person], certain=True, trouble=trouble)
    if trouble:
        raise unknowable(f"who has the id {key}", trouble)
    raise InputError(f"Nobody is known as {key}. Check it, or type the name instead.")
