"""Reading the catalog."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import lru_cache

from pydantic import TypeAdapter
from sqlalchemy.orm import aliased
from sqlmodel import Session, col, func, or_, select

from citewire.model import matching
from citewire.model.paper import Paper
from citewire.model.records import Origin, Record, combine
from citewire.store.bulk import one_of
from citewire.store.database import chunks
from citewire.store.tables.catalog import (
    AuthorshipRow,
    CatalogRow,
    IdentifierRow,
    PaperRow,
    RecordRow,
)

_PAPER = TypeAdapter(Paper)
_Stored = tuple[str, str]
"""A record's origin, and its paper as JSON."""


def to_json(paper: Paper) -> str:
    return _PAPER.dump_json(paper, exclude_defaults=True).decode()


def from_json(content: str) -> Paper:
    return _PAPER.validate_json(content)


@dataclass(frozen=True, slots=True)
class Edition:
    """Identifies the catalog's current contents: which database, and which version."""

    catalog: str
    version: int


def edition(session: Session) -> Edition:
    return Edition(*session.exec(select(CatalogRow.id, CatalogRow.version)).one())


def size(session: Session) -> int:
    return session.exec(select(func.count()).select_from(PaperRow)).one()


def row_ids(session: Session, identifiers: Iterable[str]) -> dict[str, int]:
    """Maps each known identifier to its paper's row id."""
    query = select(IdentifierRow.value, IdentifierRow.paper_id)
    return {
        value: paper_id
        for chunk in chunks(identifiers)
        for value, paper_id in session.exec(
            query.where(one_of(session, IdentifierRow.value, chunk))
        )
    }


def keys(session: Session, identifiers: Iterable[str]) -> dict[str, str]:
    """Maps each known identifier to its paper's key, which is the preferred identifier."""
    query = select(IdentifierRow.value, PaperRow.key).join(PaperRow)
    return {
        value: key
        for chunk in chunks(identifiers)
        for value, key in session.exec(query.where(one_of(session, IdentifierRow.value, chunk)))
    }


def identifiers_of(session: Session, identifiers: Iterable[str]) -> list[tuple[str, str]]:
    """Pairs each known identifier with every identifier of the same paper."""
    other = aliased(IdentifierRow)
    query = select(IdentifierRow.value, other.value)
    query = query.join(other, col(other.paper_id) == IdentifierRow.paper_id)
    return [
        (value, same)
        for chunk in chunks(identifiers)
        for value, same in session.exec(query.where(one_of(session, IdentifierRow.value, chunk)))
    ]


def records(session: Session, paper_ids: Iterable[int]) -> dict[int, list[Record]]:
    """Returns each paper's stored records, by row id."""
    return {i: _parsed(stored) for i, stored in _stored_records(session, paper_ids).items()}


def papers(session: Session, identifiers: Iterable[str]) -> dict[str, Paper]:
    """Maps each known identifier to its paper, combined from all of the paper's records."""
    ids = row_ids(session, identifiers)
    stored = _stored_records(session, set(ids.values()))
    return {identifier: _combined(tuple(stored[i])) for identifier, i in ids.items()}


def _stored_records(session: Session, paper_ids: Iterable[int]) -> dict[int, list[_Stored]]:
    found = defaultdict(list)
    query = select(RecordRow.paper_id, RecordRow.origin, RecordRow.content)
    for chunk in chunks(paper_ids):
        rows = session.exec(query.where(one_of(session, RecordRow.paper_id, chunk)))
        for paper_id, origin, content in rows:
            found[paper_id].append((origin, content))
    return found


def _parsed(stored: Iterable[_Stored]) -> list[Record]:
    return [Record(Origin(origin), from_json(content)) for origin, content in stored]


@lru_cache(1500)  # Pages and digests read the same new papers again and again.
def _combined(stored: tuple[_Stored, ...]) -> Paper:
    return combine(_parsed(stored))


def titled(session: Session, title_keys: Iterable[str]) -> dict[str, list[tuple[int, Record]]]:
    """Returns the records with each of these normalised titles, and their papers' row ids.

    An upload counts only until a source has described its paper.
    """
    found = defaultdict(list)
    query = select(RecordRow.title_key, RecordRow.paper_id, RecordRow.origin, RecordRow.content)
    query = query.join(PaperRow).where(
        or_(RecordRow.origin != Origin.UPLOAD, ~col(PaperRow.vouched))
    )
    for chunk in chunks(title_keys):
        rows = session.exec(query.where(col(RecordRow.title_key).in_(chunk)))
        for key, paper_id, origin, content in rows:
            found[str(key)].append((paper_id, Record(Origin(origin), from_json(content))))
    return found


def recognised(session: Session, entries: Collection[Paper]) -> list[str | None]:
    """Returns for each bibliography entry an identifier of the paper, if a source describes it."""
    known_as = {i for entry in entries for i in entry.identifiers}
    described = keys(session, known_as).keys() - unvouched(session, known_as)
    by_title = titled(session, set(filter(None, map(matching.title_key, entries))))
    return [
        min(entry.identifiers & described, default=None)
        or min(
            (
                min(record.paper.identifiers)
                for _, record in by_title.get(matching.title_key(entry) or "", ())
                if record.origin is not Origin.UPLOAD and matching.same_paper(entry, record.paper)
            ),
            default=None,
        )
        for entry in entries
    ]


def unvouched(session: Session, identifiers: Iterable[str]) -> set[str]:
    """Returns those identifiers whose papers are known only from uploads."""
    # Given a condition on `vouched`, SQLite would try every upload with every identifier.
    query = select(IdentifierRow.value, PaperRow.vouched).join(PaperRow)
    each = (query.where(one_of(session, IdentifierRow.value, some)) for some in chunks(identifiers))
    return {value for one in each for value, vouched in session.exec(one) if not vouched}


def written_by(session: Session, person_keys: Collection[str]) -> list[str]:
    """Returns the keys of these people's papers, newest first."""
    theirs = select(AuthorshipRow.paper_id).where(col(AuthorshipRow.person_key).in_(person_keys))
    query = select(PaperRow.key).where(col(PaperRow.id).in_(theirs))
    return list(session.exec(query.order_by(col(PaperRow.date).desc(), PaperRow.key)))


def credited_to(session: Session, pid: str) -> list[Paper]:
    """Returns the sources' records that name this person as an author."""
    theirs = session.exec(select(AuthorshipRow.paper_id).where(AuthorshipRow.person_key == pid))
    return [
        record.paper
        for group in records(session, theirs.all()).values()
        for record in group
        if record.origin is not Origin.UPLOAD and any(a.pid == pid for a in record.paper.authors)
    ]


def uploaded(session: Session) -> dict[str, int]:
    """Maps the key of each paper that only uploads describe to the version of its last change."""
    query = select(PaperRow.key, PaperRow.changed_in).where(~col(PaperRow.vouched))
    return dict(session.exec(query).all())
