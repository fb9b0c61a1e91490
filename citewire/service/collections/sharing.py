"""Sharing a collection with groups and colleagues, and taking that back.

A share with an address looks the same to its owner whether or not the address has an account.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlmodel import Session

from citewire.mail import addresses
from citewire.model.errors import InputError, NotFoundError
from citewire.service.collections import access
from citewire.service.collections.access import Right
from citewire.service.delivery import notices
from citewire.service.installation import Installation
from citewire.store import drafts, groups, shares, subscribers
from citewire.store.tables.saved import CollectionRow, ShareRow

MOST = 100
"""The most shares of one collection."""


@dataclass(frozen=True, slots=True)
class Share:
    id: int
    group: str | None
    """The group's name. A share has either this or an address."""
    email: str | None
    may_add: bool
    shows_draft: bool


@dataclass(frozen=True, slots=True)
class Sharing:
    """How a collection is shared, as its owner sees it."""

    shares: list[Share]
    groups: list[str]
    """The names of the owner's groups with which it is not shared yet."""
    has_draft: bool


@dataclass(frozen=True, slots=True)
class Received:
    """How a subscriber comes to read someone else's collection."""

    owner_email: str | None
    """It is set only if the owner named them, and then they can leave."""
    groups: list[str]
    """The names of their groups that have the collection."""


def of(app: Installation, subscriber_id: int, collection_id: int) -> Sharing:
    with app.database.read() as session:
        access.require(session, subscriber_id, collection_id, Right.MANAGE)
        found = [
            Share(row.id, group, row.email, row.may_add, row.shows_draft)
            for row, group in shares.with_group_names(session, collection_id)
        ]
        names = [group.name for group, _ in groups.of(session, subscriber_id)]
        others = [name for name in names if all(share.group != name for share in found)]
        return Sharing(found, others, has_draft=drafts.of(session, collection_id) is not None)


def received(app: Installation, subscriber_id: int, collection_id: int) -> Received:
    with app.database.read() as session:
        row = access.require(session, subscriber_id, collection_id, Right.READ)
        having = {row.group_id, *(share.group_id for share in shares.of(session, row.id))}
        names = [group.name for group, _ in groups.of(session, subscriber_id) if group.id in having]
        if row.subscriber_id and _naming(session, subscriber_id, row.id):
            return Received(subscribers.with_ids(session, [row.subscriber_id])[0].email, names)
        return Received(None, names)


def with_people(
    app: Installation,
    subscriber_id: int,
    collection_id: int,
    typed: Sequence[str],
    *,
    may_add: bool = False,
) -> None:
    """Shares it with whoever has or later gets an account at these addresses."""
    with app.database.write() as session:
        owner = subscribers.lock(session, subscriber_id)
        row = access.require(session, subscriber_id, collection_id, Right.MANAGE)
        _require_room(len(typed))
        emails = dict.fromkeys(map(addresses.normalise, typed or [""]))
        if owner.email in emails:
            raise InputError(f"{owner.email} is your own address. Leave it out.")
        for email in emails:
            is_new = _put(session, row, None, email, may_add)
            if (
                is_new
                and (them := subscribers.by_email(session, email))
                and not them.unsubscribed_at
            ):
                link = f"{app.links.site}/saved?collection={row.id}"
                notices.send(app, session, "shared", email, link, them.id)
        shares.cancel_forbidden_saves(session)


def with_group(
    app: Installation, subscriber_id: int, collection_id: int, name: str, *, may_add: bool = False
) -> None:
    """Shares it with the present and future members of one of the owner's groups."""
    with app.database.write() as session:
        owner = subscribers.lock(session, subscriber_id)
        row = access.require(session, subscriber_id, collection_id, Right.MANAGE)
        if owner.has_unsubscribed:
            raise InputError("You have unsubscribed. Subscribe again to take part in your groups.")
        ids = {group.name.casefold(): group.id for group, _ in groups.of(session, subscriber_id)}
        if not (group_id := ids.get(" ".join(name.split()).casefold())):
            raise InputError(f"You are in no group called “{name[:80]}”. Choose one of yours.")
        _put(session, row, group_id, None, may_add)
        shares.cancel_forbidden_saves(session)


def change(
    app: Installation,
    subscriber_id: int,
    collection_id: int,
    share_id: int,
    *,
    may_add: bool | None = None,
    shows_draft: bool | None = None,
) -> None:
    """Changes what one share allows. What is None stays as it is."""
    with app.database.write() as session:
        access.require(session, subscriber_id, collection_id, Right.MANAGE)
        share = next((one for one in shares.of(session, collection_id) if one.id == share_id), None)
        if not share:
            raise NotFoundError("That share has ended. Share the collection again.")
        if shows_draft and not drafts.of(session, collection_id):
            raise InputError("This collection has no draft. Add one first.")
        share.may_add = share.may_add if may_add is None else may_add
        share.shows_draft = share.shows_draft if shows_draft is None else shows_draft
        shares.cancel_forbidden_saves(session)


def end(app: Installation, subscriber_id: int, collection_id: int, share_id: int) -> None:
    """Takes a share back. The papers that were added through it stay."""
    with app.database.write() as session:
        access.require(session, subscriber_id, collection_id, Right.MANAGE)
        for share in shares.of(session, collection_id):
            if share.id == share_id:
                session.delete(share)
        shares.cancel_forbidden_saves(session)


def leave(app: Installation, subscriber_id: int, collection_id: int) -> None:
    """Ends the share that names this subscriber."""
    with app.database.write() as session:
        found = access.to(session, subscriber_id, collection_id)
        if found.is_own:
            raise InputError("This collection is yours, so you cannot leave it. You can delete it.")
        if not (theirs := _naming(session, subscriber_id, collection_id)):
            raise InputError("You have this collection through a group. Leave that to give it up.")
        for share in theirs:
            session.delete(share)
        shares.cancel_forbidden_saves(session)


def _naming(session: Session, subscriber_id: int, collection_id: int) -> list[ShareRow]:
    return [s for s in shares.naming(session, subscriber_id) if s.collection_id == collection_id]


def _put(
    session: Session, row: CollectionRow, group_id: int | None, email: str | None, may_add: bool
) -> bool:
    """Makes a share or changes it, and returns whether it is new."""
    present = shares.of(session, row.id)
    for share in present:
        if (share.group_id, share.email) == (group_id, email):
            share.may_add = may_add
            return False
    _require_room(len(present) + 1)
    session.add(ShareRow(collection_id=row.id, group_id=group_id, email=email, may_add=may_add))
    return True


def _require_room(count: int) -> None:
    if count > MOST:
        raise InputError(f"A collection can have {MOST} shares. For more people, use a group.")
