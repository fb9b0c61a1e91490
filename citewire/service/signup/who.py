"""Works out the papers that WHO stands for, on the site, in commands and in the members' table.

WHO is a name, an ORCID iD, an id or URL at DBLP or OpenAlex, or the ids of papers. A person is
looked for at DBLP and then at OpenAlex, or only there after `openalex:`. They are never guessed.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

from citewire.model import identifiers
from citewire.model.errors import InputError, SourceUnavailableError
from citewire.model.people import NAME_ONLY, Person
from citewire.model.person_ids import at_openalex, author_id, orcid_in
from citewire.model.subscription import Applicant, Role
from citewire.service.installation import Installation
from citewire.service.polling import lookup
from citewire.service.polling.name_search import search
from citewire.service.polling.namesakes import Found
from citewire.service.signup import applicants
from citewire.service.signup.applicants import Application

_GOOGLE_SCHOLAR = re.compile(r"(?:https?://)?scholar\.google\.[a-z.]+(?:/|$)", re.IGNORECASE)


class SearchQueuedError(InputError):
    """The same request will have an answer in a few minutes."""


def resolve(
    app: Installation,
    who: str,
    role: Role,
    *,
    fetch: bool = False,
    wait: bool = False,
    ask: bool = True,
) -> Application | Found:
    """Return the papers, or else the people to choose from or the search's place in a queue.

    Without `fetch`, a worker fetches a person's publication list later. Without `wait`, a search
    that cannot be made at once is queued. With `ask`, the only person of a name at OpenAlex is
    still offered as a choice, because its profiles often mix people up.
    """
    if not (who := who.strip()):
        raise InputError("Type a topic or a name, choose a file, or paste some papers.")
    if applicants.names_papers(who):
        return applicants.from_text(who, role)
    if _GOOGLE_SCHOLAR.match(who):
        raise InputError(
            "Google Scholar does not let other sites read its pages, but it can export them. Sign "
            "in there and open your profile, tick the box above your articles, choose Export, "
            "then BibTeX, and upload that file here."
        )
    if orcid := orcid_in(who):
        found = _by_orcid(app, orcid, wait)
        if not (found.people or found.place):
            return _listed_at_orcid(app, orcid, role, found.trouble)
    else:
        found = lookup.find(app, who, wait=wait)
    if not found.certain or (ask and found.at_openalex and found.people[0].pid):
        return found
    application = applicants.from_person(app, found.people[0], role, fetch=fetch)
    return replace(application, trouble=found.trouble)


def is_person_id(text: str) -> bool:
    """Return whether the text is an id or a URL, and so cannot be a name, a title or a topic."""
    is_key = text.startswith(NAME_ONLY) or author_id(text) or at_openalex(text)
    return bool(is_key or "://" in text or _GOOGLE_SCHOLAR.match(text))


def application_for(
    app: Installation, who: str, role: Role, *, fetch: bool = True, wait: bool = True
) -> Application:
    """Resolve WHO where nobody can be asked to choose: an error lists the people who may be meant.

    A search that was queued raises `SearchQueuedError`.
    """
    found = resolve(app, who, role, fetch=fetch, wait=wait, ask=False)
    if isinstance(found, Found):
        if found.place:
            raise SearchQueuedError(f"The search for {who} is number {found.place} in the queue.")
        problem = f"Nobody is called {who}" if found.near else f"{who} may mean several people"
        advice = "" if found.at_openalex else f" For none of them, give openalex:{who}."
        raise InputError(f"{problem}. Give one of these instead: {_listed(found.people)}.{advice}")
    if page := found.mixed_page:
        others = f", or one of {_listed(found.namesakes)}" if found.namesakes else ""
        raise InputError(
            f"The DBLP page of {page.name} ({page.pid}) mixes the papers of several people. "
            f"Give the DOIs of their papers instead{others}, or openalex:{page.name}."
        )
    return found


def _by_orcid(app: Installation, orcid: str, wait: bool) -> Found:
    """Ask DBLP, then OpenAlex. Unlike ORCID's own list, theirs have authors and stay up to date."""
    trouble = None
    for target in (orcid, identifiers.OPENALEX + orcid):
        result = search(app, target, wait=wait)
        if result.place:
            return Found([], place=result.place, queued=target)
        if result.people:
            return Found(result.people, certain=True)
        trouble = trouble or result.trouble
    return Found([], trouble=trouble)


def _listed_at_orcid(app: Installation, orcid: str, role: Role, trouble: str | None) -> Application:
    try:
        works = app.clients.orcid.works(orcid)
    except SourceUnavailableError as error:
        raise InputError(f"{error}. Try again later, or start from a name or a file.") from None
    if not works:
        problem = "has no record of" if works is None else "lists no public works for"
        advice = f"{trouble}. Try again later" if trouble else "Check it"
        raise InputError(f"ORCID {problem} {orcid}. {advice}, or start from a topic or a file.")
    applicant = Applicant(role, papers=tuple(works[: applicants.MOST_PAPERS]))
    return Application(applicant, trouble=trouble)


def _listed(people: Sequence[Person]) -> str:
    return "; ".join(map(_described, people))


def _described(person: Person) -> str:
    if not person.pid:
        return f"name:{person.name}"
    note = "several people" if person.ambiguous else person.affiliation
    return f"{person.pid} ({', '.join(filter(None, [person.name, note]))})"
