"""Finds the people who bear a name: at DBLP first, then at OpenAlex, and in the catalog."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from citewire.model import identifiers, names
from citewire.model.errors import InputError
from citewire.model.people import Author, Person
from citewire.service.installation import Installation
from citewire.service.polling.name_search import search
from citewire.sources.dblp.spelling import Spelling
from citewire.store import people


@dataclass(frozen=True, slots=True)
class Found:
    people: list[Person]
    certain: bool = False
    """There is exactly one person, and nobody else can be meant."""
    near: bool = False
    """Nobody has the name, and these have similar ones."""
    trouble: str | None = None
    """Why a source could not be searched. If this is set, there may be more people."""
    place: int | None = None
    """Set if the search still waits in a source's queue, so that there are no people yet."""
    queued: str | None = None
    """The name or id that waits there."""
    at_openalex: bool = False
    """OpenAlex was searched for the name, so there is no further source to try."""
    more: bool = False
    """OpenAlex may have more people with the name than it sent."""


def by_name(app: Installation, name: str, *, wait: bool) -> Found:
    """Return DBLP's people with this name. Only if it has none is OpenAlex asked."""
    first = _at_dblp(app, name, wait)
    pages = [person for person in first.people if person.pid]
    if first.place or any(not first.near or names.may_be(name, page.name) for page in pages):
        return first
    second = Found([]) if _is_numbered(name) else _at_openalex(app, name, wait)
    # Offline, both sources give the same reason.
    troubles = [first.trouble, None if app.settings.offline else second.trouble]
    trouble = ". ".join(filter(None, troubles)) or None
    if second.place or second.people:
        return replace(second, certain=second.certain and not trouble, trouble=trouble)
    if first.people:
        return replace(first, trouble=trouble, at_openalex=not second.trouble)
    if trouble:
        raise unknowable(f"who is called {name}", trouble)
    raise _nobody(name, "DBLP and OpenAlex have", second)


def by_name_at_openalex(app: Installation, name: str, *, wait: bool) -> Found:
    """Return OpenAlex's people with this name, for someone who is none of DBLP's."""
    found = _at_openalex(app, name := names.without_number(name), wait)
    if found.place or found.people:
        return found
    if found.trouble:
        raise unknowable(f"who else is called {name}", found.trouble)
    raise _nobody(name, "OpenAlex has", found)


def unknowable(question: str, trouble: str) -> InputError:
    return InputError(
        f"{trouble}, and the catalog does not know {question}. Try again later, "
        "or upload a file: the XML export of a DBLP page, or a bibliography."
    )


def _nobody(name: str, sources_have: str, found: Found) -> InputError:
    problem = (
        f"Nobody named “{name}” was found, but OpenAlex could not be searched in full today."
        if found.more
        else f"{sources_have} nobody named “{name}”."
    )
    return InputError(
        f"{problem} Try another spelling, or start from an ORCID iD, a topic or a file of papers."
    )


def _at_dblp(app: Installation, name: str, wait: bool) -> Found:
    Spelling(name)  # Refuses what is no name, which must not enter the queue.
    remote = search(app, name, wait=wait)
    if remote.place:
        return Found([], place=remote.place, queued=name)
    with app.database.read() as session:
        known = _each_once([*people.named(session, name), *remote.people])
        if not (matches := [person for person in known if _bears(person, name)]):
            near = _each_once([*known, *people.nearly_named(session, name), *known])
            return Found(near, near=True, trouble=remote.trouble)
    certain = len(matches) == 1 and (_is_numbered(name) or _holds_alone(matches[0], name))
    matches.sort(key=lambda person: (person.ambiguous, person.name))
    return Found(matches, certain, trouble=remote.trouble)


def _at_openalex(app: Installation, name: str, wait: bool) -> Found:
    Spelling(name)
    remote = search(app, target := identifiers.OPENALEX + name, wait=wait)
    if remote.place:
        return Found([], place=remote.place, queued=target)
    found = remote.people
    if remote.trouble:
        with app.database.read() as session:
            found = [person for person in people.named(session, name) if person.is_at_openalex]
    is_sole = len(found) == 1 and not (remote.more or remote.trouble)
    certain = is_sole and names.is_spelt_out(name) and names.is_spelt_out(found[0].name)
    return Found(found, certain, trouble=remote.trouble, at_openalex=True, more=remote.more)


def _each_once(listed: Iterable[Person]) -> list[Person]:
    """Return the people of DBLP and of the catalog. A later entry replaces an earlier one.

    Someone with a DBLP page is the person that the same bare name stands for.
    """
    known = {person.key: person for person in listed if not person.is_at_openalex}
    pages = [p for p in known.values() if p.pid]
    bare = {Author(spelling).key for page in pages for spelling in (page.name, *page.aliases)}
    return [person for key, person in known.items() if key not in bare]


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
