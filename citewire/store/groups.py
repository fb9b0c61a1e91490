"""Groups, their members, and the papers that they were sent."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import datetime

from sqlmodel import Session, col, delete, select, update

from citewire.store import bulk, catalog, shares
from citewire.store.bulk import by_subscriber, one_of
from citewire.store.tables.groups import (
    GroupInvitationRow,
    GroupPaperRow,
    GroupRow,
    InvitationState,
    MeetingRow,
    MemberRow,
    new_calendar_key,
)
from citewire.store.tables.paper_requests import PaperRequestRow
from citewire.store.tables.saved import CollectionRow, NoteRow, SavedRow
from citewire.store.tables.subscribers import SubscriberRow


def every(session: Session) -> Sequence[GroupRow]:
    return session.exec(select(GroupRow).order_by(GroupRow.name)).all()


def lock(session: Session, group_id: int) -> GroupRow:
    return session.get_one(GroupRow, group_id, with_for_update=True)


def by_uid(session: Session, uid: str) -> GroupRow | None:
    return session.exec(select(GroupRow).where(GroupRow.uid == uid)).first()


def by_calendar_key(session: Session, key: str) -> MemberRow | None:
    return session.exec(select(MemberRow).where(MemberRow.calendar_key == key)).first()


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
    """Returns every member, in the order in which they joined."""
    query = select(SubscriberRow, MemberRow).join(MemberRow).where(MemberRow.group_id == group_id)
    return session.exec(query.order_by(col(MemberRow.joined_at), col(SubscriberRow.id))).all()


def subscribed(session: Session, group_id: int) -> list[tuple[SubscriberRow, MemberRow]]:
    """Returns the members who have not unsubscribed, and whose address is not stopped."""
    return [(row, member) for row, member in members(session, group_id) if not row.unsubscribed_at]


def add_members(
    session: Session, group_id: int, subscriber_ids: Iterable[int], now: datetime
) -> None:
    """Adds those who are not members yet."""
    columns = ["group_id", "subscriber_id", "shares_reasons", "is_owner", "joined_at"]
    rows = ((group_id, number, False, False, now, new_calendar_key()) for number in subscriber_ids)
    bulk.insert(session, MemberRow, [*columns, "calendar_key"], rows)


def set_owner(session: Session, group_id: int, subscriber_id: int) -> None:
    for row, member in members(session, group_id):
        member.is_owner = row.id == subscriber_id


def remove_member(session: Session, group_id: int, subscriber_id: int) -> bool:
    """Removes a member with their notes and their turns to present. Their papers stay listed.

    An owner is followed by the member who has been in the group longest, if possible a subscribed
    one. Returns whether the group is abandoned: its owner has left, and nobody else is in it.
    """
    leaving = session.get_one(MemberRow, (group_id, subscriber_id))
    session.delete(leaving)
    listed = reading_list(session, group_id).id
    theirs = (col(NoteRow.collection_id) == listed, col(NoteRow.subscriber_id) == subscriber_id)
    session.exec(delete(NoteRow).where(*theirs))
    added = (col(SavedRow.collection_id) == listed, col(SavedRow.added_by) == subscriber_id)
    session.exec(update(SavedRow).where(*added).values(added_by=None))
    turns = (col(MeetingRow.group_id) == group_id, col(MeetingRow.presenter_id) == subscriber_id)
    session.exec(update(MeetingRow).where(*turns).values(presenter_id=None))
    awaited = update(PaperRequestRow).filter_by(collection_id=listed, subscriber_id=subscriber_id)
    session.exec(awaited.values(collection_id=None, note=""))
    email = session.get_one(SubscriberRow, subscriber_id).email
    invited = update(GroupInvitationRow).filter_by(group_id=group_id, email=email)
    session.exec(invited.values(state=InvitationState.ENDED))  # It would let them in again.
    shares.end_with_group(session, subscriber_id, group_id)
    shares.cancel_forbidden_saves(session)
    if not leaving.is_owner:
        return False
    heirs = subscribed(session, group_id) or members(session, group_id)
    if heirs:
        heirs[0][1].is_owner = True
    return not heirs


def reading_list(session: Session, group_id: int) -> CollectionRow:
    return session.exec(select(CollectionRow).where(CollectionRow.group_id == group_id)).one()


def who_added(session: Session, collection_id: int) -> dict[str, int]:
    """Returns by a paper's key the id of the member who put it on a reading list."""
    query = select(SavedRow).where(SavedRow.collection_id == collection_id)
    rows = session.exec(query.order_by(col(SavedRow.saved_at).desc())).all()
    keys = catalog.keys(session, [row.identifier for row in rows])
    return {keys[r.identifier]: r.added_by for r in rows if r.added_by and r.identifier in keys}


def meetings(session: Session, group_id: int) -> dict[str, MeetingRow]:
    """Returns them by their papers' keys. If two papers have merged, the later change counts."""
    query = select(MeetingRow).where(MeetingRow.group_id == group_id)
    rows = session.exec(query.order_by(col(MeetingRow.changed_at))).all()
    keys = catalog.keys(session, [row.identifier for row in rows])
    return {keys.get(row.identifier, row.identifier): row for row in rows}


def sent_identifiers(session: Session, group_id: int) -> dict[str, set[int]]:
    """Returns the papers of the group's digests, each with the ids of what has brought it."""
    sent = defaultdict(set)
    query = select(GroupPaperRow.identifier, GroupPaperRow.alert_id)
    for identifier, alert_id in session.exec(query.where(GroupPaperRow.group_id == group_id)):
        sent[identifier].add(alert_id)
    return dict(sent)


def already_sent(session: Session, group_id: int) -> dict[str, set[int]]:
    """Like `sent_identifiers`, under every identifier of each paper, since papers merge."""
    recorded, sent = sent_identifiers(session, group_id), defaultdict[str, set[int]](set)
    for identifier, same in catalog.identifiers_of(session, recorded):
        sent[same] |= recorded[identifier]
    return dict(sent)


def record_sent(session: Session, group_id: int, papers: Iterable[tuple[str, int]]) -> None:
    """Records papers' identifiers, each with the id of the alert that brought it, or `BY_VOTE`."""
    rows = ((group_id, *paper) for paper in papers)
    bulk.insert(session, GroupPaperRow, ["group_id", "identifier", "alert_id"], rows)
