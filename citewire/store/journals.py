"""The list of journals. It is searched here, so that no typed name is sent to a service."""

from collections.abc import Iterable

from sqlmodel import Session, and_, col, or_, select

from citewire.model.journals import Journal, abbreviates, initials, main_words
from citewire.store import bulk
from citewire.store.bulk import one_of
from citewire.store.tables.journals import JournalRow

_COLUMNS = ["issn", "other_issn", "name", "words", "initials", "publisher", "recent_papers"]
_LARGEST_FIRST = (col(JournalRow.recent_papers).desc(), col(JournalRow.issn))
_MOST_WORDS = 20


def add(session: Session, journals: Iterable[Journal]) -> None:
    rows = (
        (
            journal.issns[0],
            journal.issns[1] if journal.issns[1:] else None,
            journal.name,
            _spaced(main_words(journal.name)),
            initials(journal.name)[:_MOST_WORDS],
            journal.publisher,
            journal.recent_papers,
        )
        for journal in sorted(journals, key=lambda one: (one.issns[0], one.recent_papers))
    )
    bulk.insert(session, JournalRow, _COLUMNS, rows, overwrite=_COLUMNS[1:])


def with_issns(session: Session, issns: Iterable[str]) -> dict[str, Journal]:
    """Maps each known ISSN, print or electronic, to its journal."""
    if not (wanted := set(issns)):
        return {}
    either = (one_of(session, c, wanted) for c in (JournalRow.issn, JournalRow.other_issn))
    rows = session.exec(select(JournalRow).where(or_(*either)).order_by(*_LARGEST_FIRST)).all()
    # Crossref lists some journals twice. The entry that has both ISSNs comes last, and stays.
    found = sorted(map(_journal, reversed(rows)), key=lambda journal: len(journal.issns))
    return {issn: journal for journal in found for issn in journal.issns if issn in wanted}


def named(session: Session, name: str) -> Journal | None:
    """Returns the largest journal of this name, or else the largest that it abbreviates."""
    alike = select(JournalRow).where(JournalRow.initials == initials(name)[:_MOST_WORDS])
    words = main_words(name)
    exact = alike.where(JournalRow.words == _spaced(words)).order_by(*_LARGEST_FIRST)
    row = session.exec(exact).first() if words else None
    if not row and words[1:]:
        rows = session.exec(alike.order_by(*_LARGEST_FIRST))
        row = next((row for row in rows.all() if abbreviates(name, row.name)), None)
    return _journal(row) if row else None


def suggested(session: Session, typed: str, most: int) -> list[Journal]:
    """Returns the journals whose words begin with the typed ones, or that have these initials."""
    if not (words := main_words(typed)[:_MOST_WORDS]):
        return []
    stored = col(JournalRow.words)
    fits = and_(*(stored.contains(f" {word}", autoescape=True) for word in words))
    query = select(JournalRow).where(or_(fits, JournalRow.initials == " ".join(words)))
    begins = stored.startswith(_spaced(words), autoescape=True)
    is_acronym = (col(JournalRow.initials) == words[0]) & (len(words[0]) > 2)
    query = query.order_by((begins | is_acronym).desc(), *_LARGEST_FIRST).limit(most)
    found = [named(session, typed), *map(_journal, session.exec(query))]
    return list(dict.fromkeys(filter(None, found)))[:most]


def _spaced(words: Iterable[str]) -> str:
    return "".join(f" {word}" for word in words)


def _journal(row: JournalRow) -> Journal:
    issns = (row.issn, row.other_issn) if row.other_issn else (row.issn,)
    return Journal(row.name, issns, row.publisher, row.recent_papers)
