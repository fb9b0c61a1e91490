"""The papers that describe any subscriber, for work that is done once for all of them."""

from sqlalchemy import CompoundSelect
from sqlmodel import Session, col, func, select, union

from citewire.store.tables.catalog import IdentifierRow, PaperRow
from citewire.store.tables.decisions import RejectedRow
from citewire.store.tables.saved import SavedRow
from citewire.store.tables.subscribers import FeedbackRow, LibraryRow, ListRow
from citewire.store.tables.zotero import ZoteroItemRow

_NAMING_PAPERS = (LibraryRow, ZoteroItemRow, FeedbackRow, SavedRow, RejectedRow)


def identifiers() -> CompoundSelect[tuple[str | None]]:
    """Selects the papers that anyone has in a library, has rated or has saved."""
    return union(*(select(col(table.identifier)) for table in _NAMING_PAPERS))


def keys(session: Session) -> list[str]:
    """Returns the keys of the papers that have these `identifiers`."""
    named = col(IdentifierRow.value).in_(identifiers())
    return list(session.exec(select(PaperRow.key).join(IdentifierRow).where(named)))


def authors(session: Session) -> list[str]:
    """Returns the keys of the people whose publication lists anyone has."""
    return list(session.exec(select(ListRow.person_key).distinct()))


def counts(session: Session) -> list[int]:
    """Returns a few numbers, which change when someone gains a paper or a publication list."""
    tables = (ListRow, *_NAMING_PAPERS)
    return [session.exec(select(func.count()).select_from(table)).one() for table in tables]
