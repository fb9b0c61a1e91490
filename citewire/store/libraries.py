"""The papers that describe a subscriber: publication lists, single papers and Zotero's items."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import Any, NamedTuple, TypeAlias

from sqlalchemy import ColumnElement, Select, literal
from sqlmodel import Session, col, delete, func, select, union, update
from sqlmodel.sql.expression import SelectOfScalar

from citewire.model.subscription import Role
from citewire.store import bulk, decisions
from citewire.store.bulk import by_subscriber, one_of
from citewire.store.tables.catalog import AuthorshipRow, IdentifierRow, PaperRow
from citewire.store.tables.decisions import RejectedRow
from citewire.store.tables.saved import CollectionRow, NoteRow, SavedRow
from citewire.store.tables.subscribers import FeedbackRow, LibraryRow, ListRow
from citewire.store.tables.zotero import ZoteroItemRow

_Among: TypeAlias = Collection[int] | None
"""The row ids of the papers to read, or None for all."""
_Query: TypeAlias = Select[*tuple[Any, ...]]


class Entry(NamedTuple):
    key: str
    title: str
    date: str
    matched: bool
    """Whether a source knows the paper. If not, ranking uses the text that was uploaded."""
    role: Role
    ticked: bool


def lists(session: Session, subscriber_id: int) -> dict[str, Role]:
    """Returns the subscriber's publication lists: each person's key, and the list's role."""
    return lists_of_each(session, [subscriber_id])[subscriber_id]


def lists_of_each(session: Session, subscriber_ids: Collection[int]) -> dict[int, dict[str, Role]]:
    query = select(ListRow.subscriber_id, ListRow.person_key, ListRow.role)
    query = query.where(one_of(session, ListRow.subscriber_id, subscriber_ids))
    found: dict[int, dict[str, Role]] = {number: {} for number in subscriber_ids}
    for number, person_key, role in session.exec(query.order_by(ListRow.person_key)):
        found[number][person_key] = Role(role)
    return found


def added_singly(session: Session, subscriber_id: int) -> list[Entry]:
    """Returns the papers that were added or unticked one by one, apart from lists and Zotero.

    Unticked entries come last, so that they win if two papers merged.
    """
    return added_singly_by_each(session, [subscriber_id])[subscriber_id]


def added_singly_by_each(
    session: Session, subscriber_ids: Collection[int], among: _Among = None
) -> dict[int, list[Entry]]:
    query = (
        _select_entries(LibraryRow.role, ~col(LibraryRow.excluded))
        .join(IdentifierRow)
        .join(LibraryRow, col(LibraryRow.identifier) == IdentifierRow.value)
        .order_by(col(LibraryRow.excluded), PaperRow.key)
    )
    return _entries(session, query, LibraryRow.subscriber_id, subscriber_ids, among)


def from_zotero(session: Session, subscriber_id: int) -> list[Entry]:
    """Returns the papers that were read from Zotero, as ticked. `added_singly` has the unticked."""
    return from_zotero_of_each(session, [subscriber_id])[subscriber_id]


def from_zotero_of_each(
    session: Session, subscriber_ids: Collection[int], among: _Among = None
) -> dict[int, list[Entry]]:
    query = (
        _select_entries(literal(Role.LIKED.value), literal(True))
        .join(IdentifierRow)
        .join(ZoteroItemRow, col(ZoteroItemRow.identifier) == IdentifierRow.value)
        .distinct()
    )
    return _entries(session, query, ZoteroItemRow.subscriber_id, subscriber_ids, among)


def entries(session: Session, subscriber_id: int, among: _Among = None) -> list[Entry]:
    """Returns each paper of Zotero, the publication lists and the library once, newest first."""
    return entries_of_each(session, [subscriber_id], among)[subscriber_id]


def entries_of_each(
    session: Session, subscriber_ids: Collection[int], among: _Among = None
) -> dict[int, list[Entry]]:
    listed = (
        _select_entries(ListRow.role, literal(True))
        .join(AuthorshipRow)
        .join(ListRow, col(ListRow.person_key) == AuthorshipRow.person_key)
        .order_by(ListRow.role)  # A paper written with one's advisor is one's own.
    )
    parts = (
        from_zotero_of_each(session, subscriber_ids, among),
        _entries(session, listed, ListRow.subscriber_id, subscriber_ids, among),
        added_singly_by_each(session, subscriber_ids, among),
    )
    return {
        number: sorted(
            {entry.key: entry for part in parts for entry in part[number]}.values(),
            key=lambda entry: (entry.date, entry.key),
            reverse=True,
        )
        for number in subscriber_ids
    }


def page(session: Session, subscriber_id: int, offset: int, limit: int) -> tuple[list[Entry], int]:
    """Returns one page of the `entries`, and how many there are in all."""
    held = [
        select(IdentifierRow.paper_id)
        .join(table, col(table.identifier) == IdentifierRow.value)
        .where(table.subscriber_id == subscriber_id)
        for table in (LibraryRow, ZoteroItemRow)
    ]
    listed = select(AuthorshipRow.paper_id).where(ListRow.subscriber_id == subscriber_id)
    listed = listed.join(ListRow, col(ListRow.person_key) == AuthorshipRow.person_key)
    query = select(PaperRow.id, func.count().over())
    query = query.where(col(PaperRow.id).in_(union(*held, listed)))
    query = query.order_by(col(PaperRow.date).desc(), col(PaperRow.key).desc())
    if not (rows := session.exec(query.offset(offset).limit(limit)).all()):
        return [], page(session, subscriber_id, 0, 1)[1] if offset else 0
    return entries(session, subscriber_id, [paper_id for paper_id, _ in rows]), rows[0][1]


def add_papers(
    session: Session, subscriber_id: int, identifiers: Iterable[str], role: Role, *, ticked: bool
) -> None:
    """Adds papers to the library, replacing their entries under any other identifier."""
    wanted = set(identifiers)
    remove_papers(session, subscriber_id, wanted)
    rows = ((subscriber_id, identifier, role.value, not ticked) for identifier in wanted)
    bulk.insert(session, LibraryRow, ["subscriber_id", "identifier", "role", "excluded"], rows)


def remove_papers(session: Session, subscriber_id: int, identifiers: Collection[str]) -> None:
    """Removes papers from the library, under any of their identifiers."""
    papers = select(IdentifierRow.paper_id).where(col(IdentifierRow.value).in_(identifiers))
    _remove_papers(session, subscriber_id, papers)


def add_list(session: Session, subscriber_id: int, person_key: str, role: Role) -> None:
    session.merge(ListRow(subscriber_id=subscriber_id, person_key=person_key, role=role))


def remove_list(session: Session, subscriber_id: int, person_key: str) -> None:
    """Removes a publication list, and its papers that the library holds in the same role."""
    mine = col(ListRow.subscriber_id) == subscriber_id
    left = delete(ListRow).where(mine, col(ListRow.person_key) == person_key)
    listed = select(AuthorshipRow.paper_id).where(AuthorshipRow.person_key == person_key)
    for role in session.exec(left.returning(col(ListRow.role))).scalars().all():
        _remove_papers(session, subscriber_id, listed, col(LibraryRow.role) == role)


def held_by_others(session: Session, subscriber_id: int, identifiers: Collection[str]) -> set[str]:
    """Returns those identifiers that another subscriber has in a library, rating or collection."""
    held: set[str] = set()
    for table in (LibraryRow, ZoteroItemRow, FeedbackRow):
        query = select(col(table.identifier)).where(table.subscriber_id != subscriber_id)
        held.update(filter(None, session.exec(query.where(col(table.identifier).in_(identifiers)))))
    made = decisions.every().c
    theirs = select(CollectionRow.id).where(CollectionRow.subscriber_id != subscriber_id)
    decided = select(made.identifier).where(made.collection_id.in_(theirs))
    return held.union(session.exec(decided.where(made.identifier.in_(identifiers))))


def rename(session: Session, old: str, new: str) -> None:
    """Replaces one identifier with another in every library, rating, collection and note."""
    for table, holder in (
        (LibraryRow, LibraryRow.subscriber_id),
        (FeedbackRow, FeedbackRow.subscriber_id),
        (SavedRow, SavedRow.collection_id),
        (RejectedRow, RejectedRow.collection_id),
        (NoteRow, NoteRow.collection_id),
    ):
        having = select(holder).where(table.identifier == new).correlate(None)
        entries = col(table.identifier) == old
        session.exec(delete(table).where(entries, col(holder).in_(having)))
        session.exec(update(table).where(entries).values(identifier=new))
    items = col(ZoteroItemRow.identifier) == old
    session.exec(update(ZoteroItemRow).where(items).values(identifier=new))


def remove_replaced(session: Session, subscriber_id: int, role: Role, giver_id: int) -> None:
    """Removes what a new set of papers replaces, before `add_from` adds those of `giver_id`.

    That is the subscriber's papers and lists in this role, and those that the giver has too.
    """
    for table, column in ((LibraryRow, LibraryRow.identifier), (ListRow, ListRow.person_key)):
        given = select(column).where(table.subscriber_id == giver_id).correlate(None)
        replaced = (col(table.role) == role) | col(column).in_(given)
        session.exec(delete(table).where(col(table.subscriber_id) == subscriber_id, replaced))


def add_from(session: Session, giver_id: int, taker_id: int) -> None:
    """Copies the papers and lists of one subscriber, the giver, to another, the taker.

    A paper that the taker wrote stays their own, and none of their papers is unticked.
    """
    taker_lists = lists(session, taker_id)
    for person_key, role in lists(session, giver_id).items():
        if taker_lists.get(person_key) is not Role.OWN:
            add_list(session, taker_id, person_key, role)
    in_library = {entry.key for entry in added_singly(session, taker_id)}
    own = {e.key for e in entries(session, taker_id) if e.ticked and e.role is Role.OWN}
    added = defaultdict(list)
    for entry in added_singly(session, giver_id):
        if entry.ticked or entry.key not in in_library:
            added[Role.OWN if entry.key in own else entry.role, entry.ticked].append(entry.key)
    for (role, ticked), keys in added.items():
        add_papers(session, taker_id, keys, role, ticked=ticked)


def _remove_papers(
    session: Session, subscriber_id: int, paper_ids: SelectOfScalar[int], *only: ColumnElement[bool]
) -> None:
    mine = col(LibraryRow.subscriber_id) == subscriber_id
    aliases = select(IdentifierRow.value).where(col(IdentifierRow.paper_id).in_(paper_ids))
    session.exec(delete(LibraryRow).where(mine, col(LibraryRow.identifier).in_(aliases), *only))


def _select_entries(role: Any, ticked: Any) -> _Query:
    about = (PaperRow.key, PaperRow.title, PaperRow.date, PaperRow.vouched)
    return _Query(*map(col, about), role, ticked).select_from(PaperRow)


def _entries(
    session: Session, query: _Query, owner: Any, subscriber_ids: Collection[int], among: _Among
) -> dict[int, list[Entry]]:
    query = query.add_columns(owner).where(one_of(session, owner, subscriber_ids))
    if among is not None:
        query = query.where(col(PaperRow.id).in_(among))
    return by_subscriber(
        (number, Entry(key, title, date, vouched, Role(role), ticked))
        for key, title, date, vouched, role, ticked, number in session.execute(query)
    )
