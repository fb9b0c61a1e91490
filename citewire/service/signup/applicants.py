"""Turns what someone typed or uploaded at sign-up into the papers that describe them."""

import hashlib
import io
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import BinaryIO

from citewire.formats.bad_entry import BadEntry
from citewire.formats.bibliographies import pubmed_text
from citewire.formats.bibliographies.decisions import Decision, in_file_name
from citewire.formats.bibliographies.mentions import mentioned
from citewire.formats.bibliographies.pasted_ids import identifier_in, is_link
from citewire.formats.files import open_file
from citewire.formats.limits import MOST_UPLOADED, UPLOAD, Limits
from citewire.formats.text import plain
from citewire.model import identifiers, matching, names
from citewire.model.errors import InputError
from citewire.model.paper import PROCEEDINGS, Paper
from citewire.model.people import Author, Person
from citewire.model.records import Origin
from citewire.model.subscription import Applicant, Role, Screening
from citewire.service.installation import Installation
from citewire.service.polling import lookup
from citewire.store import catalog, people

MOST_PAPERS = MOST_UPLOADED
_LONGEST_TITLE = 500


@dataclass(frozen=True, slots=True)
class Application:
    applicant: Applicant
    problems: Sequence[BadEntry] = ()
    """Entries of the file that could not be read."""
    mixed_page: Person | None = None
    """The disambiguation page that the papers are from."""
    namesakes: Sequence[Person] = ()
    """The people with that name who have a DBLP page of their own."""
    trouble: str | None = None
    """Why a source could not be asked about the person."""


def names_papers(text: str) -> bool:
    """Return whether the text contains DOIs, arXiv ids or PMIDs, or links that hold them."""
    words = text.replace(",", " ").split()
    if any(map(identifiers.pmid, mentioned(text))) or pubmed_text.recognises_ids(text):
        return True
    links = (identifier_in(word) for word in words if is_link(word))
    return any(links) or any(identifiers.doi(word) or identifiers.arxiv_id(word) for word in words)


def from_person(app: Installation, person: Person, role: Role, *, fetch: bool) -> Application:
    """Apply with a person's publications. Unless `fetch` is set, a worker fetches them later."""
    if fetch or person.ambiguous or app.settings.offline:
        keys = lookup.publications(app, person)
    if not person.ambiguous:
        return Application(Applicant(role, person, names=_spellings(person, role)))
    with app.database.read() as session:
        papers = catalog.papers(session, keys)
    return _mixed(person, [papers[key] for key in keys], role, namesakes_of(app, person.name))


def namesakes_of(app: Installation, name: str) -> list[Person]:
    """Return the people of that name whom the catalog knows to have a page of their own."""
    with app.database.read() as session:
        return [one for one in people.named(session, name) if one.pid and not one.ambiguous]


def from_text(text: str, role: Role) -> Application:
    return from_file(io.BytesIO(text.encode(errors="replace")), "What you typed", role)


def from_file(stream: BinaryIO, name: str, role: Role, limits: Limits = UPLOAD) -> Application:
    contents = open_file(stream, name, limits, bare_pmids=True)
    records = list(contents.records)
    problems = [record for record in records if isinstance(record, BadEntry)]
    papers = [
        replace(record, fresh=False)
        for record in records
        if isinstance(record, Paper) and record.kind != PROCEEDINGS
    ]
    if not papers:
        cause = f" ({problems[0]})" if problems else ""
        raise InputError(
            f"{name} holds no papers{cause}. Upload a DBLP person file or a bibliography."
        )
    listed_as = in_file_name(name)
    if contents.decisions or listed_as:
        screening = _screening(papers, contents.decisions, listed_as or Decision.UNDECIDED)
        return Application(Applicant(Role.LIKED, screening=screening), problems)
    owner = contents.owner
    if owner and owner.ambiguous:
        return _mixed(owner, papers, role, contents.namesakes)
    spellings = _spellings(owner, role) if owner else _usual_author(papers, role)
    return Application(Applicant(role, owner, tuple(papers), spellings), problems)


def from_titles(app: Installation, titles: Sequence[str], role: Role) -> Application:
    """Apply with whole titles. One that the catalog lacks, or has twice, is matched by its text."""
    if len(titles) > MOST_PAPERS or max(map(len, titles)) > _LONGEST_TITLE:
        raise InputError(f"Paste up to {MOST_PAPERS:,} titles, one per line, or upload a file.")
    entries = [_titled(title) for title in titles]
    # A title key needs an author, whom a title alone does not give.
    keys = [matching.title_key(replace(entry, authors=(Author("?"),))) for entry in entries]
    with app.database.read() as session:
        alike = catalog.titled(session, filter(None, keys))
    papers = []
    for entry, key in zip(entries, keys, strict=True):
        public = {n: r for n, r in alike.get(key or "", ()) if r.origin is not Origin.UPLOAD}
        found = [Paper(id=record.paper.id, title="") for record in public.values()]
        papers.append(found[0] if len(found) == 1 else entry)
    return Application(Applicant(role, papers=tuple(papers)))


def seems_not_own(applicant: Applicant, known_names: Sequence[str]) -> bool:
    """Return whether papers that were given as someone's own have authors that say otherwise."""
    bylines = [{_surname(a.name) for a in p.authors} for p in applicant.papers if p.authors]
    if applicant.role is not Role.OWN or applicant.person or not applicant.ticked or not bylines:
        return False
    surnames = set(map(_surname, known_names)) or set().union(*bylines)
    counts = Counter(surname for byline in bylines for surname in byline & surnames)
    return max(counts.values(), default=0) <= len(bylines) / 2


def _screening(
    papers: Sequence[Paper], decisions: Mapping[str, Decision], otherwise: Decision
) -> Screening:
    def having(decision: Decision) -> tuple[Paper, ...]:
        return tuple(
            {p.id: p for p in papers if decisions.get(p.id, otherwise) is decision}.values()
        )

    return Screening(*map(having, (Decision.RELEVANT, Decision.IRRELEVANT, Decision.UNDECIDED)))


def _surname(name: str) -> str:
    return names.search_key(names.without_number(names.exact_key(name)).rpartition(" ")[2])


def _titled(title: str) -> Paper:
    text = plain(title)
    content = hashlib.sha256(names.fold(text).encode(errors="replace")).hexdigest()
    return Paper(id=matching.TEXT_ONLY + content[:20], title=text)


def _mixed(
    page: Person, papers: Sequence[Paper], role: Role, namesakes: Sequence[Person]
) -> Application:
    applicant = Applicant(role, None, tuple(papers), _spellings(page, role), ticked=False)
    return Application(applicant, mixed_page=page, namesakes=namesakes)


def _spellings(person: Person, role: Role) -> tuple[str, ...]:
    return (person.name, *person.aliases) if role is Role.OWN else ()


def _usual_author(papers: Sequence[Paper], role: Role) -> tuple[str, ...]:
    """Return the most frequent author, if they are on over half of the papers and not tied."""
    spelling = {names.exact_key(a.name): a.name for paper in papers for a in paper.authors}
    counts = Counter(key for p in papers for key in {names.exact_key(a.name) for a in p.authors})
    (key, most), (_, second), *_ = [*counts.most_common(2), ("", 0), ("", 0)]
    clear = role is Role.OWN and most > max(second, len(papers) / 2)
    return (spelling[key],) if clear else ()
