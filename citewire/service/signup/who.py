"""Turns the text that an operator gives for a subscriber into papers. It never guesses a person."""

from collections.abc import Sequence

from citewire.model.errors import InputError
from citewire.model.people import Person
from citewire.model.subscription import Role
from citewire.service.installation import Installation
from citewire.service.polling import lookup
from citewire.service.signup import applicants


class SearchQueuedError(InputError):
    """The same request will have an answer in a few minutes."""


def application_for(
    app: Installation, who: str, role: Role, *, fetch: bool = True, wait: bool = True
) -> applicants.Application:
    """Returns the papers that a name, a DBLP pid or URL, or DOIs and arXiv ids stand for.

    If several people could be meant, the error lists them with their pids. Without `fetch`, a
    worker fetches the publication list later. Without `wait`, a name that DBLP cannot be asked for
    at once is queued, and raises `SearchQueuedError`.
    """
    if applicants.names_papers(who):
        return applicants.from_text(who, role)
    found = lookup.find(app, who, wait=wait)
    if found.place:
        raise SearchQueuedError(f"The search for {who} is number {found.place} in DBLP's queue.")
    if not found.certain:
        problem = f"Nobody is called {who}" if found.near else f"{who} may mean several people"
        raise InputError(f"{problem}. Give one of these instead: {_listed(found.people)}.")
    application = applicants.from_person(app, found.people[0], role, fetch=fetch)
    if page := application.mixed_page:
        others = f", or one of {_listed(application.namesakes)}" if application.namesakes else ""
        raise InputError(
            f"The DBLP page of {page.name} ({page.pid}) mixes the papers of several people. "
            f"Give the DOIs of their papers instead{others}."
        )
    return application


def _listed(people: Sequence[Person]) -> str:
    return "; ".join(map(_described, people))


def _described(person: Person) -> str:
    if not person.pid:
        return f"name:{person.name}"
    note = "several people" if person.ambiguous else person.affiliation
    return f"{person.pid} ({', '.join(filter(None, [person.name, note]))})"
