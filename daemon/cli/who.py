"""Reads the WHO argument, which may also be a file, and shows whom or what to choose from."""

import re
from collections.abc import Sequence
from dataclasses import replace
from os.path import lexists
from pathlib import Path

from citewire.daemon.cli.terminal import say
from citewire.display.readable import readable
from citewire.formats.bibliographies import pdfs
from citewire.model import identifiers
from citewire.model.errors import InputError
from citewire.model.people import Person
from citewire.model.subscription import Applicant, Role
from citewire.service.installation import Installation
from citewire.service.signup import applicants
from citewire.service.signup.start import from_upload
from citewire.service.signup.who import is_person_id, resolve
from citewire.service.subscribers.topics import interests_for

_FILE_NAME = re.compile(
    r"[./~].*|.*\.(xml|bib|ris|txt|jsonl?|gz|pdf|html?|enw|[ct]sv|xlsx|zip)", re.IGNORECASE
)


def applicant_for(
    app: Installation,
    who: Sequence[str] | None,
    *,
    like: bool,
    tick: str | None,
    topics: Sequence[str] = (),
) -> Applicant:
    """Returns what WHO and the topics say about someone. One of the two is enough."""
    if not who and not topics:
        raise InputError('Give WHO, such as a name or a file, or a topic: --topic "WORDS".')
    interests = interests_for(app, topics)
    if not who:
        return Applicant(Role.LIKED, interests=interests)
    return replace(
        _applicant(app, who, Role.LIKED if like else Role.OWN, tick), interests=interests
    )


def _applicant(app: Installation, who: Sequence[str], role: Role, tick: str | None) -> Applicant:
    application = _application(app, who, role)
    for problem in application.problems:
        say(str(problem))
    if screening := application.applicant.screening:
        say(f"The file's decisions: {screening}.")
    if application.mixed_page:
        return _ticked(application, application.mixed_page, tick)
    if tick:
        raise InputError("--tick is only for DBLP's disambiguation pages. Leave it out.")
    return application.applicant


def _is_file(who: str) -> bool:
    is_paper_or_person = applicants.names_papers(who) or "://" in who or identifiers.pid(who)
    return lexists(who) or bool(_FILE_NAME.fullmatch(who) and not is_paper_or_person)


def _application(app: Installation, given: Sequence[str], role: Role) -> applicants.Application:
    if all(map(_is_file, given)):
        with pdfs.open_as_one(list(map(Path, given))) as file:
            return from_upload(app, *file, role)
    who, *others = given
    if others:
        raise InputError(
            'Only PDFs can be several. Put a name or several ids in quotes: "Ada Lee".'
        )
    found = resolve(app, who, role, fetch=True, wait=True, ask=False)
    if found.trouble and not app.settings.offline:
        say(f"{found.trouble}, so the search may have missed someone.")
    if isinstance(found, applicants.Application):
        if (person := found.applicant.person) and person.page and not is_person_id(who):
            say(
                f"Taking {', '.join(filter(None, [person.name, person.affiliation, person.page]))}."
            )
            if not person.is_at_openalex:
                say(f'If that is a namesake, give "openalex:{who}" as WHO.')
        return found
    for person in found.people:
        say(_describe(person))
    problem = "Nobody has exactly that name" if found.near else "The name may mean several people"
    further = "" if found.at_openalex else f', or with "openalex:{who}" if it is none of them'
    raise InputError(
        f"{problem}. Run this again with the first column of one line above as WHO{further}."
    )


def _ticked(application: applicants.Application, page: Person, tick: str | None) -> Applicant:
    papers = application.applicant.papers
    if tick is None:
        say("Papers on the page:")
        for number, paper in enumerate(papers, 1):
            say(f"{number:4}  {paper.year or ''}  {readable(paper.title)}")
        if application.namesakes:
            say("Namesakes with a page of their own:")
        for person in application.namesakes:
            say(_describe(person))
        raise InputError(
            f"{page.name} ({page.pid}) is a disambiguation page: it mixes the papers of several "
            "people. Give a namesake's pid as WHO, or name their papers, as in --tick 1,4,7 "
            f'or --tick all. For none of them, give "openalex:{page.name}".'
        )
    valid = {str(number): paper for number, paper in enumerate(papers, 1)}
    numbers = list(valid) if tick == "all" else tick.replace(",", " ").split()
    if not numbers or not valid.keys() >= set(numbers):
        raise InputError(f"--tick takes numbers from 1 to {len(papers)}, such as 1,4,7, or: all.")
    say(f"{page.name} is a disambiguation page; taking {len(numbers)} of its papers.")
    return replace(application.applicant, papers=tuple(valid[n] for n in numbers), ticked=True)


def _describe(person: Person) -> str:
    note = "a disambiguation page, which mixes several people" if person.ambiguous else None
    key = person.pid or f'"name:{person.name}"'
    heading = "  ".join(filter(None, [f"{key:<14}", person.name, note or person.affiliation]))
    return "\n".join([heading, *(f"{'':<16}· {readable(title)}" for title in person.recent_titles)])
