"""Queries on who can open which collection."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from sqlalchemy import ColumnElement, Select, bindparam, false, true, union_all
from sqlmodel import Session, and_, col, delete, or_, select, update

from citewire.store.tables.groups import GroupRow, MemberRow
from citewire.store.tables.paper_requests import PaperRequestRow
from citewire.store.tables.saved import CollectionRow, ShareRow
from citewire.store.tables.subscribers import SubscriberRow


class Grant(NamedTuple):
    """One of the ways in which a subscriber can open a collection. They may have several."""

    collection: CollectionRow
    subscriber_id: int
    may_add: bool
    shows_draft: bool


_NAMES_SUBSCRIBER = or_(
    col(ShareRow.subscriber_id) == SubscriberRow.id,
    and_(col(ShareRow.subscriber_id).is_(None), col(ShareRow.email) == SubscriberRow.email),
)
_IS_MEMBER = and_(
    col(MemberRow.subscriber_id) == SubscriberRow.id,
    # Someone who has unsubscribed takes no part in their groups.
    or_(col(SubscriberRow.unsubscribed_at).is_(None), col(SubscriberRow.stop_reason).is_not(None)),
)


def _grants_where(condition: ColumnElement[bool]) -> Select[CollectionRow, int, bool, bool]:
    """Selects the grants to owners, to a group's members, and by shares with groups and people."""
    number: ColumnElement[int] = col(CollectionRow.id).label("number")
    who: ColumnElement[int] = col(SubscriberRow.id).label("who")
    owned = select(number, who, true().label("may_add"), true().label("shows_draft"))
    of_group = select(number, who, true(), false())
    shared = select(number, who, col(ShareRow.may_add), col(ShareRow.shows_draft))
    shared = shared.join_from(CollectionRow, ShareRow)
    ways = (
        owned.join_from(CollectionRow, SubscriberRow),
        of_group.join_from(
            CollectionRow, MemberRow, col(MemberRow.group_id) == CollectionRow.group_id
        ).join(SubscriberRow, _IS_MEMBER),
        shared.join(MemberRow, col(MemberRow.group_id) == ShareRow.group_id).join(
            SubscriberRow, _IS_MEMBER
        ),
        shared.join(SubscriberRow, _NAMES_SUBSCRIBER),
    )
    found = union_all(*(way.where(condition) for way in ways)).subquery()
    query = select(CollectionRow, found.c.who, found.c.may_add, found.c.shows_draft)
    query = query.join(found, found.c.number == CollectionRow.id)
    return query.order_by(col(CollectionRow.id), found.c.who)


# Every page with cards asks, and building such a query takes longer than running it.
_TO_SUBSCRIBER = _grants_where(col(SubscriberRow.id) == bindparam("id"))
_ON_COLLECTIONS = _grants_where(col(CollectionRow.id).in_(bindparam("ids", expanding=True)))


def grants_to(session: Session, subscriber_id: int) -> list[Grant]:
    """Returns the ways in which a subscriber can open collections, the oldest collection first."""
    return [Grant(*row) for row in session.execute(_TO_SUBSCRIBER, {"id": subscriber_id})]


def grants_on(session: Session, collection_ids: Collection[int]) -> list[Grant]:
    """Returns the ways in which anyone can open these collections."""
    return [Grant(*row) for row in session.execute(_ON_COLLECTIONS, {"ids": [*collection_ids]})]


def of(session: Session, collection_id: int) -> Sequence[ShareRow]:
    """Returns a collection's shares, the oldest first."""
    query = select(ShareRow).where(ShareRow.collection_id == collection_id)
    return session.exec(query.order_by(col(ShareRow.id))).all()


def with_group_names(session: Session, collection_id: int) -> Sequence[tuple[ShareRow, str | None]]:
    """Returns what `of` does, each share with the name of its group if it has one."""
    query = select(ShareRow, GroupRow.name).outerjoin(GroupRow)
    query = query.where(ShareRow.collection_id == collection_id)
    return session.exec(query.order_by(col(ShareRow.id))).all()


def shared_among(session: Session, collection_ids: Collection[int]) -> set[int]:
    """Returns those of the collections that have a share."""
    query = select(ShareRow.collection_id).where(col(ShareRow.collection_id).in_(collection_ids))
    return set(session.exec(query))


def naming(session: Session, subscriber_id: int) -> Sequence[ShareRow]:
    """Returns the shares that were made with this subscriber's address."""
    query = select(ShareRow).join(SubscriberRow, _NAMES_SUBSCRIBER)
    return session.exec(query.where(SubscriberRow.id == subscriber_id)).all()


def tie_to(session: Session, subscriber: SubscriberRow) -> None:
    """Ties the shares with a subscriber's address to their account, before the address ends."""
    ids = [row.id for row in naming(session, subscriber.id)]
    tying = update(ShareRow).where(col(ShareRow.id).in_(ids))
    session.exec(tying.values(subscriber_id=subscriber.id))


def end_with_group(session: Session, subscriber_id: int, group_id: int) -> None:
    """Deletes the shares of this subscriber's collections with a group."""
    theirs = select(CollectionRow.id).where(CollectionRow.subscriber_id == subscriber_id)
    with_group = col(ShareRow.group_id) == group_id
    session.exec(delete(ShareRow).where(with_group, col(ShareRow.collection_id).in_(theirs)))


def cancel_forbidden_saves(session: Session) -> None:
    """Withdraws the saves that wait for their papers, of everyone who may no longer add them."""
    query = select(PaperRequestRow).where(col(PaperRequestRow.collection_id).is_not(None))
    waiting = session.exec(query).all()
    grants = grants_on(session, {row.collection_id for row in waiting if row.collection_id})
    allowed = {(grant.collection.id, grant.subscriber_id) for grant in grants if grant.may_add}
    for row in waiting:
        if (row.collection_id, row.subscriber_id) not in allowed:
            row.collection_id, row.note, row.error = None, "", None
