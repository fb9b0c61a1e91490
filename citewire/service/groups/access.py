"""Decides what a subscriber may do with a group. Every page of a group asks here."""

from dataclasses import dataclass

from sqlmodel import Session

from citewire.model.errors import NotAllowedError, NotFoundError
from citewire.service.installation import Installation
from citewire.store import groups
from citewire.store.tables.groups import GroupRow, MemberRow
from citewire.store.tables.subscribers import SubscriberRow


@dataclass(frozen=True, slots=True)
class Membership:
    group: GroupRow
    member: MemberRow


def of(app: Installation, subscriber_id: int) -> list[Membership]:
    with app.database.read() as session:
        return [Membership(*pair) for pair in groups.of(session, subscriber_id)]


def as_member(app: Installation, subscriber_id: int, group_id: int) -> Membership:
    with app.database.read() as session:
        return require(session, subscriber_id, group_id)


def as_owner(app: Installation, subscriber_id: int, group_id: int) -> Membership:
    found = as_member(app, subscriber_id, group_id)
    if not found.member.is_owner:
        raise NotAllowedError(f"Only the owner of {found.group.name} may do this.")
    return found


def require(session: Session, subscriber_id: int, group_id: int) -> Membership:
    """Returns the membership. To anyone else, invited or not, a group seems not to exist."""
    joined = {group.id: (group, member) for group, member in groups.of(session, subscriber_id)}
    if group_id not in joined:
        raise NotFoundError("You are in no such group. Yours are listed under Account, Groups.")
    refuse_if_away(session.get_one(SubscriberRow, subscriber_id))
    return Membership(*joined[group_id])


def refuse_if_away(subscriber: SubscriberRow) -> None:
    if subscriber.has_unsubscribed:
        raise NotAllowedError(
            "You have unsubscribed. To use groups, subscribe again under Account, Delivery."
        )
