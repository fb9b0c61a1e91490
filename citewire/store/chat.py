"""Webhooks, and the posts that wait for them."""

from collections.abc import Collection, Sequence
from datetime import datetime

from sqlmodel import Session, col, delete, func, select

from citewire.store import due
from citewire.store.bulk import one_of
from citewire.store.tables.chat import HookRow, PostRow
from citewire.store.tables.groups import GroupRow
from citewire.store.tables.subscribers import SubscriberRow

Owner = SubscriberRow | GroupRow


def hook_of(session: Session, owner: Owner) -> HookRow | None:
    column = HookRow.group_id if isinstance(owner, GroupRow) else HookRow.subscriber_id
    return session.exec(select(HookRow).where(column == owner.id)).first()


def with_hooks(session: Session, subscriber_ids: Collection[int]) -> set[int | None]:
    """Returns the ids of those of the subscribers who have a webhook."""
    theirs = one_of(session, HookRow.subscriber_id, subscriber_ids)
    return set(session.exec(select(HookRow.subscriber_id).where(theirs)))


def posts_of(session: Session, hook: HookRow) -> Sequence[PostRow]:
    """Returns the posts that wait for a webhook."""
    return session.exec(select(PostRow).where(PostRow.hook_id == hook.id)).all()


def set_hook(
    session: Session, owner: Owner, service: str, encrypted_url: str, *, allow_private: bool
) -> None:
    """Creates or replaces the owner's webhook. Waiting posts stay if the service is the same."""
    hook = hook_of(session, owner) or HookRow(
        group_id=owner.id if isinstance(owner, GroupRow) else None,
        subscriber_id=owner.id if isinstance(owner, SubscriberRow) else None,
        service=service,
        encrypted_url=encrypted_url,
    )
    if hook.service != service:
        session.exec(delete(PostRow).where(col(PostRow.hook_id) == hook.id))
    hook.service, hook.encrypted_url = service, encrypted_url
    hook.allow_private, hook.error = allow_private, None
    session.add(hook)


def hooks(session: Session) -> Sequence[tuple[HookRow, str]]:
    """Returns every webhook, with its group's name or its subscriber's address."""
    query = select(HookRow, func.coalesce(GroupRow.name, SubscriberRow.email))
    query = query.select_from(HookRow).outerjoin(GroupRow).outerjoin(SubscriberRow)
    return session.exec(query.order_by(col(HookRow.id))).all()


def next_posts(session: Session, now: datetime, most: int) -> Sequence[int]:
    """Returns the ids of due posts, so that at most `most` are under way at once."""
    busy = session.exec(select(func.count()).where(~due.idle(PostRow, now))).one()
    return due.waiting(session, PostRow, now)[: max(most - busy, 0)]
