"""Finds a person by name or pid, in the catalog and at DBLP."""

from dataclasses import dataclass

from citewire.model import identifiers, names
from citewire.model.errors import InputError, SourceUnavailableError
from citewire.model.people import NAME_ONLY, Author, Person
from citewire.model.person_ids import orcid_in
from citewire.model.records import Origin
from citewire.service.catalog.ingest import ingest
from citewire.service.installation import Installation
from citewire.service.polling.fetch.dblp import publication_list
from citewire.service.polling.name_search import Search, place, search
from citewire.sources.dblp.spelling import Spelling
from citewire.store import catalog, people


@dataclass(frozen=True, slots=True)
class Found:
    people: list[Person]
    certain: bool = False
    """There is exactly one person, and nobody else can be meant."""
    near: bool = False
    """Nobody has the name, and these have similar ones."""
    trouble: str | None = None
    """Why DBLP could not be searched. If this is set, there may be more people."""
    place: int | None = None
    """Set if the search still waits in DBLP's queue, so that there are no people yet."""
    queued: str | None = None
    """The name, pid or ORCID iD that waits there."""


def find(app: Installation, who: str, *, wait: bool = True) -> Found:
    """Return at least one person, or raise InputError.

    `who` is a name, a pid, the address of a DBLP page, or a person's key. Without `wait`, a search
    that would have to wait for others is queued, and the result has only its `place`.
    """
    who = " ".join(who.split())
    if len(who) > names.LONGEST or not names.fold(who):
        raise InputError(
            f"Type a name of up to {names.LONGEST} letters, a DBLP pid such as 92/748-7, "
            "or the address of a DBLP page."
        )
    if who.startswith(NAME_ONLY):
        return _by_key(app, Author(who.removeprefix(NAME_ONLY)).key, wait)
    if pid := identifiers.pid(who):
        return _by_key(app, pid, wait)
    if "://" in who:
        raise InputError(
            "That is not the address of a person's DBLP page, which looks like "
            "https://dblp.org/pid/92/748-7.html. Type the name instead."
        )
    found = _by_name(app, names.tidy(who), wait)
    if found.certain and found.people[0].ambiguous:
        return _by_key(app, found.people[0].key, wait)
    return found


def place_in_queue(app: Installation, who: str) -> int | None:
    """Return the place of a queued search, or None once `find` can give its result."""
    who = " ".join(who.split())[: names.LONGEST]
    return place(app, orcid_in(who) or identifiers.pid(who) or names.tidy(who))


def suggest(app: Installation, typed: str) -> list[str]:
    """Return names in the catalog that start with this text. DBLP is too slow for typing."""
    with app.database.read() as session:
        return people.beginning(session, typed[: names.LONGEST])


def publications(app: Installation, person: Person) -> list[str]:
    """Return the keys of a person's papers, newest first, fetched now if DBLP answers."""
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
                ingest(app, session, papers, Origin.DBLP)
    with app.database.read() as session:
        keys = catalog.written_by(session, [person.key])
    if keys:
        return keys
    if trouble:
        raise _unknowable(f"the papers of {person.name}", trouble)
    raise InputError(f"DBLP lists no papers by {person.name}. Upload a bibliography instead.")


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
        raise _unknowable(f"who has the pid {key}", trouble)
    raise InputError(f"Nobody is known as {key}. Check it, or type the name instead.")


def _by_name(app: Installation, name: str, wait: bool) -> Found:
    Spelling(name)  # Refuses what is no name, which must not enter the queue.
    remote = search(app, name, wait=wait)
    if remote.place:
        return Found([], place=remote.place, queued=name)
    trouble = remote.trouble
    with app.database.read() as session:
        known = {person.key: person for person in [*people.named(session, name), *remote.people]}
        # Someone whom DBLP describes is the person that the same bare name stands for.
        pages = [p for p in known.values() if p.pid and people.is_described(session, p.key)]
        for page in pages:
            for spelling in (page.name, *page.aliases):
                known.pop(Author(spelling).key, None)
        if not (matches := [person for person in known.values() if _bears(person, name)]):
            known |= {p.key: p for p in people.nearly_named(session, name) if p.key not in known}
    if matches:
        certain = len(matches) == 1 and (_is_numbered(name) or _holds_alone(matches[0], name))
        return Found(sorted(matches, key=lambda p: (p.ambiguous, p.name)), certain, trouble=trouble)
    if known:
        return Found(list(known.values()), near=True, trouble=trouble)
    if trouble:
        raise _unknowable(f"who is called {name}", trouble)
    raise InputError(
        f"Nobody called {name} is in DBLP or in the catalog. Check the spelling, "
        "or upload a bibliography instead."
    )


def _is_numbered(name: str) -> bool:
    return names.without_number(name) != name


def _bears(person: Person, name: str) -> bool:
    number = name.removeprefix(names.without_number(name))
    return any(
        names.search_key(spelling) == names.search_key(name) and spelling.endswith(number)
        for spelling in (person.name, *person.aliases)
    )


def _holds_alone(person: Person, name: str) -> bool:
    """Return whether DBLP lists the person under this name with no number, so it is unique."""
    plain = [spelling for spelling in (person.name, *person.aliases) if not _is_numbered(spelling)]
    return names.search_key(name) in map(names.search_key, plain)


def _unknowable(question: str, trouble: str) -> InputError:
    return InputError(
        f"{trouble}, and the catalog does not know {question}. Try again later, "
        "or upload a file: the XML export of a DBLP page, or a bibliography."
    )
