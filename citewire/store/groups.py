"""Groups, their members, and the papers that they were sent or recommended."""

from collections.abc import Collection, Iterable, Sequence

from sqlmodel import Session, col, delete, select

from citewire.store import bulk, catalog, shares
from citewire.store.bulk import by_subscriber, one_of
from citewire.store.tables.groups import GroupPaperRow, GroupRow, MemberRow, SuggestionRow
from citewire.store.tables.subscribers import SubscriberRow


def every(session: Session) -> Sequence[GroupRow]:
    return session.exec(select(GroupRow).order_by(GroupRow.name)).all()


def by_uid(session: Session, uid: str) -> GroupRow | None:
    return session.exec(select(GroupRow).where(GroupRow.uid == uid)).first()


def of(session: Session, subscriber_id: int) -> Sequence[tuple[GroupRow, MemberRow]]:
    """Returns the groups that a subscriber belongs to."""
    return of_each(session, [subscriber_id])[subscriber_id]


def of_each(
    session: Session, subscriber_ids: Collection[int]
) -> dict[int, list[tuple[GroupRow, MemberRow]]]:
    query = select(GroupRow, MemberRow).join(MemberRow)
    query = query.where(one_of(session, MemberRow.subscriber_id, subscriber_ids))
    rows = session.exec(query.order_by(GroupRow.name))
    return by_subscriber((member.subscriber_id, (group, member)) for group, member in rows)


def members(session: Session, group_id: int) -> Sequence[tuple[SubscriberRow, MemberRow]]:
    """Returns every member, oldest subscriber first."""
    query = select(SubscriberRow, MemberRow).join(MemberRow).where(MemberRow.group_id == group_id)
    return session.exec(query.order_by(col(SubscriberRow.id))).all()


def subscribed(session: Session, group_id: int) -> list[tuple[SubscriberRow, MemberRow]]:
    """Returns the members who have not unsubscribed, and whose address is not stopped."""
    return [(row, member) for row, member in members(session, group_id) if not row.unsubscribed_at]


def add_members(session: Session, group_id: int, subscriber_ids: Iterable[int]) -> None:
    rows = ((group_id, subscriber_id, False) for subscriber_id in subscriber_ids)
    bulk.insert(session, MemberRow, ["group_id", "subscriber_id", "shares_reasons"], rows)


def remove_member(session: Session, group_id: int, subscriber_id: int) -> None:
    """Removes a member, with the papers that they recommended to the group."""
    for table in (MemberRow, SuggestionRow):
        owned = (col(table.group_id) == group_id, col(table.subscriber_id) == subscriber_id)
        session.exec(delete(table).where(*owned))
    shares.end_with_group(session, subscriber_id, group_id)


def already_sent(session: Session, group_id: int) -> set[str]:
    """Returns the current keys of the papers that the group's digests have held."""
    query = select(GroupPaperRow.identifier).where(GroupPaperRow.group_id == group_id)
    return set(catalog.keys(session, session.exec(query).all()).values())


def record_sent(session: Session, group_id: int, identifiers: Iterable[str]) -> None:
    rows = ((group_id, identifier) for identifier in identifiers)
    bulk.insert(session, GroupPaperRow, ["group_id", "identifier"], rows)


def suggestions(session: Session, group_id: int) -> Sequence[tuple[SuggestionRow, SubscriberRow]]:
    """Returns what members have recommended to the group, oldest first."""
    query = select(SuggestionRow, SubscriberRow).join(SubscriberRow)
    query = query.where(SuggestionRow.group_id == group_id)
    return session.exec(query.order_by(col(SuggestionRow.suggested_at))).all()
