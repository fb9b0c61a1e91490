"""The people whom the catalog knows, and the spellings by which they are found."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace

from rapidfuzz import fuzz, process
from sqlmodel import Session, col, exists, or_, select

from citewire.model import identifiers, names
from citewire.model.people import NAME_ONLY, Person
from citewire.store import bulk
from citewire.store.database import chunks
from citewire.store.tables.catalog import AuthorshipRow, PaperRow, PersonRow, SpellingRow

_DETAILS = ("name", "aliases", "affiliation", "ambiguous", "described")
_MOST_NAMESAKES = 300
_NEAR = 82
"""Out of 100: two slips in a name of twelve letters."""


def mention(session: Session, spellings: Iterable[tuple[str, str]]) -> None:
    """Add the authors of papers, by key and name, without changing those already known."""
    listed = set(spellings)
    # Most are known, and reading a row costs a fraction of trying to insert it.
    for chunk in chunks(sorted({key for key, _ in listed})):
        known = select(PersonRow.key, PersonRow.name).where(col(PersonRow.key).in_(chunk))
        listed.difference_update(map(tuple, session.exec(known)))
    rows = ((key, name, (), None, False, False) for key, name in sorted(listed))
    bulk.insert(session, PersonRow, ["key", *_DETAILS], rows)
    _store_spellings(session, listed)


def describe(session: Session, people: Collection[Person]) -> None:
    """Store a source's details of these people."""
    rows = ((p.key, p.name, p.aliases, p.affiliation, p.ambiguous, True) for p in people)
    bulk.insert(session, PersonRow, ["key", *_DETAILS], rows, overwrite=_DETAILS)
    _store_spellings(session, [(p.key, name) for p in people for name in (p.name, *p.aliases)])


def _store_spellings(session: Session, spellings: Iterable[tuple[str, str]]) -> None:
    rows = sorted((names.search_key(n), n, key) for key, n in spellings if len(n) <= names.LONGEST)
    bulk.insert(session, SpellingRow, ["search_key", "name", "person_key"], rows)


def get(session: Session, key: str) -> Person | None:
    row = session.get(PersonRow, key)
    return _person(session, row) if row else None


def is_described(session: Session, key: str) -> bool:
    """Return whether a source's details of this person are stored."""
    return bool(session.exec(select(PersonRow.described).where(PersonRow.key == key)).first())


def named(session: Session, name: str) -> list[Person]:
    """Return everyone with this name in any spelling, whatever their namesake number."""
    return _spelt(session, [names.search_key(name)])


def nearly_named(session: Session, name: str) -> list[Person]:
    """Return the few people closest to a misspelt name, among names that start or end alike."""
    key = names.search_key(name)
    spelling = col(SpellingRow.search_key)
    alike = or_(spelling.startswith(key[:3]), spelling.endswith(key[-4:]))
    choices = session.exec(select(spelling).where(alike).distinct()).all()
    best = process.extract(key, choices, scorer=fuzz.ratio, score_cutoff=_NEAR, limit=5)
    return [person for choice, _, _ in best for person in _spelt(session, [choice])[:5]]


def beginning(session: Session, typed: str) -> list[str]:
    """Return a few names that start with this text. It reads one short range of an index."""
    start = names.search_key(typed)
    if len(start) < 3:
        return []
    query = select(SpellingRow.search_key, SpellingRow.name).where(SpellingRow.search_key >= start)
    following = session.exec(query.order_by(SpellingRow.search_key, SpellingRow.name).limit(60))
    found = (names.without_number(name) for key, name in following if key.startswith(start))
    return list(dict.fromkeys(found))[:8]


def pids(session: Session, dblp_names: Iterable[str]) -> dict[str, str]:
    """Return the pid of each name. Within DBLP a name, with its number, belongs to one page."""
    wanted = set(dblp_names)
    query = select(SpellingRow.name, PersonRow.key, PersonRow.name, PersonRow.aliases).join(
        PersonRow, col(PersonRow.key) == SpellingRow.person_key
    )
    found = defaultdict(set)
    for chunk in chunks({names.search_key(name) for name in wanted}):
        within = query.where(col(SpellingRow.search_key).in_(chunk), col(PersonRow.described))
        for name, key, present_name, aliases in session.exec(within):
            # A former spelling still finds the person, but may be someone else's name by now.
            is_theirs = name == present_name or name in aliases
            if is_theirs and not key.startswith(identifiers.OPENALEX):
                found[name].add(key)
    return {name: min(found[name]) for name in wanted if len(found.get(name, ())) == 1}


def mixed_pages(session: Session) -> set[str]:
    """Return the pids of DBLP's disambiguation pages."""
    return set(session.exec(select(PersonRow.key).where(PersonRow.ambiguous)))


def _spelt(session: Session, search_keys: Collection[str]) -> list[Person]:
    spelt = select(SpellingRow.person_key).where(col(SpellingRow.search_key).in_(search_keys))
    has_papers = exists().where(col(AuthorshipRow.person_key) == PersonRow.key)
    query = select(PersonRow).where(
        col(PersonRow.key).in_(spelt), or_(col(PersonRow.described), has_papers)
    )
    rows = session.exec(query.order_by(PersonRow.name, PersonRow.key).limit(_MOST_NAMESAKES))
    return [_person(session, row) for row in rows.all()]


def _person(session: Session, row: PersonRow) -> Person:
    pid = None if row.key.startswith(NAME_ONLY) else row.key
    person = Person(row.name, pid, tuple(row.aliases), row.affiliation, row.ambiguous)
    titles = select(PaperRow.title).join(AuthorshipRow).where(AuthorshipRow.person_key == row.key)
    newest = titles.order_by(col(PaperRow.date).desc(), PaperRow.key).limit(3)
    return replace(person, recent_titles=tuple(session.exec(newest)))
