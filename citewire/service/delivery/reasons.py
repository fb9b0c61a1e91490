"""Takes a group's reasons out of its stored digests, mail and posts, since they name members."""

from collections.abc import Sequence
from dataclasses import replace

from sqlmodel import Session

from citewire.mail.reasons import FOR_ANYONE, mail_without_reasons, post_without_reasons
from citewire.model.chat import Service
from citewire.model.digest import Digest
from citewire.store import chat, digests, groups, outbox
from citewire.store.tables.groups import GroupRow
from citewire.store.tables.subscribers import SubscriberRow


def withdraw(session: Session, group: GroupRow) -> None:
    """Removes every reason. Mail and posts that still wait go out with their papers alone."""
    digests.rewrite(session, group, left_out_of)
    withdraw_from_mail(session, group)
    if hook := chat.hook_of(session, group):
        for post in chat.posts_of(session, hook):
            post.content = post_without_reasons(Service(hook.service), post.content)


def withdraw_from_mail(session: Session, group: GroupRow) -> None:
    subject = f"[{group.name}] ".partition("=?")[0]  # The composer breaks up "=?" in a subject.
    for message in outbox.digests_titled(session, subject):
        message.content = mail_without_reasons(message.content)


def remove_members(session: Session, group: GroupRow, leaving: Sequence[SubscriberRow]) -> None:
    """Removes members with the reasons that may name them, and the group if it is abandoned."""
    if leaving:
        withdraw(session, group)
    for row in leaving:
        if groups.remove_member(session, group.id, row.id):
            session.delete(group)


def left_out_of(digest: Digest) -> Digest:
    return digest.with_each_item(lambda item: replace(item, why=FOR_ANYONE))
