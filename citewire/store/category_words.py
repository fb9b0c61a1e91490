"""The counts of words by arXiv category."""

from collections import Counter
from collections.abc import Iterable, Mapping

from sqlmodel import Session, select

from citewire.store import bulk
from citewire.store.bulk import one_of
from citewire.store.database import chunks
from citewire.store.tables.polling import CategoryWordRow


def counts(session: Session, stems: Iterable[str]) -> dict[str, Counter[str]]:
    """Returns, for each known stem, how many papers of each category use it."""
    query = select(CategoryWordRow.stem, CategoryWordRow.papers)
    return {
        stem: Counter(papers)
        for some in chunks(stems)
        for stem, papers in session.exec(query.where(one_of(session, CategoryWordRow.stem, some)))
    }


def add(session: Session, new: Mapping[str, Counter[str]]) -> None:
    """Adds to the counts."""
    old = counts(session, new)
    rows = ((stem, new[stem] + old.get(stem, Counter())) for stem in sorted(new))
    bulk.insert(session, CategoryWordRow, ["stem", "papers"], rows, overwrite=["papers"])
