"""Works out what someone typed to start from: a name, an ORCID iD, papers or a topic."""

import io
import re
from dataclasses import replace
from typing import BinaryIO

from citewire.formats.bibliographies import title_lines
from citewire.formats.drafts.recognition import are_draft
from citewire.model import names
from citewire.model.errors import InputError
from citewire.model.subscription import Applicant, Role
from citewire.service.installation import Installation
from citewire.service.polling.namesakes import Found
from citewire.service.signup import applicants, who
from citewire.service.signup.applicants import Application
from citewire.service.subscribers import topics
from citewire.store import people

LONGEST = 2000
_NAME_PARTICLES = {"van", "von", "der", "den", "de", "del", "della", "di", "da", "dos", "la", "le"}
_LONGEST_NAME_WORDS = 4
_PHRASE_PAPERS = 3
"""Capitalised words are a topic if so many papers have them as a phrase."""


def from_anything(app: Installation, typed: str, role: Role) -> Application | Found:
    """Return what describes the applicant, or the people to choose from if a name is ambiguous."""
    if len(typed) > topics.LONGEST and are_draft([io.BytesIO(typed.encode(errors="replace"))]):
        raise InputError(
            "That reads like an abstract. Start with its topic in a few words, and then add the "
            "whole draft to a collection. Or paste it under Discover, Related work."
        )
    if len(typed) > LONGEST:
        raise InputError(f"That is over {LONGEST:,} characters. Upload a long list as a file.")
    lines = [line.strip() for line in re.split(r"[;\n]", typed) if line.strip()]
    is_id = applicants.names_papers(typed) or who.is_person_id(typed.strip())
    if not lines or is_id or _is_known_name(app, typed):
        return who.resolve(app, typed, role)
    listed = applicants.from_titles(app, lines, Role.LIKED)
    any_found = any(not paper.title for paper in listed.applicant.papers)
    shortest = min(len(line.split()) for line in lines)
    if shortest >= title_lines.FEWEST_WORDS and (any_found or len(lines) > 1):
        return listed
    return from_topics(app, typed) if len(lines) > 1 else _name_or_topic(app, lines[0], role)


def from_pasted(app: Installation, text: str, role: Role) -> Application:
    """Read ids or a bibliography, or else whole titles, one per line."""
    stream = io.BytesIO(text.strip().encode(errors="replace"))
    return from_upload(app, stream, "What you typed", role)


def from_upload(app: Installation, stream: BinaryIO, name: str, role: Role) -> Application:
    """Read a bibliography, or a list in which each line is an id or a whole title."""
    try:
        read = applicants.from_file(stream, name, role)
    except InputError:
        lines = [line.strip() for line in title_lines.lines_of(stream).values()]
        if not title_lines.are_titles(lines, name) or are_draft([stream]):
            raise
        return applicants.from_titles(app, lines, role)
    if not (titles := title_lines.among_ids(title_lines.lines_of(stream), read.problems)):
        return read
    titled = applicants.from_titles(app, list(titles.values()), role).applicant.papers
    applicant = replace(read.applicant, papers=(*read.applicant.papers, *titled))
    problems = [problem for problem in read.problems if problem.line not in titles]
    return replace(read, applicant=applicant, problems=problems)


def from_topics(app: Installation, typed: str) -> Application:
    """Apply with one topic, or with several that semicolons or line ends separate."""
    listed = [line for line in re.split(r"[;\n]", typed) if line.strip()] or [""]
    return Application(Applicant(Role.LIKED, interests=topics.interests_for(app, listed)))


def _name_or_topic(app: Installation, typed: str, role: Role) -> Application | Found:
    """A topic is private, so sources are asked only about what is written as a name."""
    words = [word for word in typed.replace(",", " ").split() if word not in _NAME_PARTICLES]
    could_be_name = len(words) <= _LONGEST_NAME_WORDS and not topics.is_query(typed)
    written_as_name = could_be_name and len(words) > 1 and not any(w[0].islower() for w in words)
    papers = topics.papers_on(app, typed) if could_be_name else []
    is_topic = not could_be_name or bool(papers)
    is_phrase = (
        sum(names.fold(typed) in names.fold(f"{p.title} {p.abstract}") for p in papers)
        >= _PHRASE_PAPERS
    )
    if is_phrase or (not written_as_name and (is_topic or not app.settings.offline)):
        return from_topics(app, typed)
    try:
        outcome = who.resolve(app, typed, role)
    except InputError:
        if is_topic:
            return from_topics(app, typed)
        raise
    only_near = isinstance(outcome, Found) and outcome.near
    return from_topics(app, typed) if only_near and is_topic else outcome


def _is_known_name(app: Installation, typed: str) -> bool:
    """OpenAlex's profiles do not count, since it has some that are named after a subject."""
    with app.database.read() as session:
        named = people.named(session, names.tidy(typed)) if len(typed) <= names.LONGEST else []
    return any(not person.is_at_openalex for person in named)
