"""Takes a group's reasons out of its stored mail and posts, because they name its members."""

from sqlmodel import Session

from citewire.mail.reasons import mail_without_reasons, post_without_reasons
from citewire.model.chat import Service
from citewire.store import chat, groups, outbox
from citewire.store.tables.groups import GroupRow


def withdraw(session: Session, group: GroupRow) -> None:
    """Removes every reason. Mail and posts that still wait go out with their papers alone."""
    subject = f"[{group.name}] ".partition("=?")[0]  # The composer breaks up "=?" in a subject.
    for message in outbox.digests_titled(session, subject):
        message.content = mail_without_reasons(message.content)
    if hook := chat.hook_of(session, group):
        for post in chat.posts_of(session, hook):
            post.content = post_without_reasons(Service(hook.service), post.content)


def withdraw_from_groups(session: Session, subscriber_id: int) -> None:
    """Removes the reasons of every group that the subscriber is in."""
    for group, _ in groups.of(session, subscriber_id):
        withdraw(session, group)
