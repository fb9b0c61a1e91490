"""Invites people to a group by their addresses, and takes their answers.

Nothing that the owner sees depends on whether an address has an account, or has declined.
"""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlmodel import Session

from citewire.mail.addresses import normalise, on_the_wire
from citewire.model.errors import InputError, NotFoundError
from citewire.service.groups import access, membership
from citewire.service.installation import Installation
from citewire.service.polling import plan
from citewire.service.subscribers import joining
from citewire.service.subscribers.display_names import display_names
from citewire.store import group_invitations, groups, outbox, subscribers
from citewire.store.tables.groups import GroupInvitationRow, GroupRow, InvitationState
from citewire.store.tables.subscribers import SubscriberRow

LASTS = timedelta(days=30)
"""How long an invitation is open. In that time, its group mails the address no other."""
MOST_A_DAY = 200
"""The addresses that one subscriber can invite."""
MOST_PEOPLE = 500
"""A group's members and those whom it has invited."""
MOST_MAILS_A_WEEK = 3
"""To one address, from all groups. Further invitations show only on the site."""
FIRST_DIGEST_AFTER = timedelta(minutes=15)
"""From the first acceptance, so that others who answer at once can vote too."""
_KIND = "group"
_LONGEST_LIST = 50_000


@dataclass(frozen=True, slots=True)
class Invitation:
    group: GroupRow
    sender: str


def invite(app: Installation, group: GroupRow, sender: SubscriberRow, typed: str) -> None:
    """Invites all of these addresses, or none. Members are skipped, and nobody is mailed twice."""
    wanted, now = _addresses(typed), app.clock.now()
    with app.database.write() as session:
        subscribers.lock(session, sender.id)
        groups.lock(session, group.id)
        members = {row.email for row, _ in groups.members(session, group.id)}
        earlier = group_invitations.of_group(session, group.id, now - LASTS)
        wanted = [email for email in wanted if email not in members]
        new = [email for email in wanted if email not in earlier]
        if len({*members, *_unanswered(earlier), *wanted}) > MOST_PEOPLE:
            raise InputError(
                f"A group can have {MOST_PEOPLE} members and invitations. Invite fewer people."
            )
        _check_daily_limit(session, sender, len(new), now)
        for email in earlier.keys() & wanted:
            earlier[email].state = InvitationState.OPEN
        for email in new:
            row = GroupInvitationRow(
                group_id=group.id, subscriber_id=sender.id, email=email, invited_at=now
            )
            row.message_id = _mail(app, session, group, sender, email)
            session.add(row)


def pending(app: Installation, group: GroupRow) -> dict[str, datetime]:
    """Returns the invited addresses that have not joined, and when each invitation ends."""
    with app.database.read() as session:
        rows = group_invitations.of_group(session, group.id, app.clock.now() - LASTS)
        members = {row.email for row, _ in groups.members(session, group.id)}
    waiting = (email for email in _unanswered(rows) if email not in members)
    return {email: rows[email].invited_at + LASTS for email in waiting}


def withdraw(app: Installation, group: GroupRow, email: str) -> None:
    with app.database.write() as session:
        if row := group_invitations.of_group(session, group.id, app.clock.now() - LASTS).get(email):
            row.state = InvitationState.ENDED


def to(app: Installation, subscriber: SubscriberRow) -> list[Invitation]:
    """Returns the invitations that await the subscriber's answer."""
    with app.database.read() as session:
        found = group_invitations.open_to(session, str(subscriber.email), app.clock.now() - LASTS)
        joined = {group.id for group, _ in groups.of(session, subscriber.id)}
    return [Invitation(group, _signed(by)) for _, group, by in found if group.id not in joined]


def accept(app: Installation, subscriber: SubscriberRow, group_id: int) -> None:
    """Makes the subscriber a member. Accepting twice changes nothing."""
    access.refuse_if_away(subscriber)
    now = app.clock.now()
    with app.database.write() as session:
        if any(group.id == group_id for group, _ in groups.of(session, subscriber.id)):
            return
        if not (group := _answer(app, session, subscriber, group_id, InvitationState.ENDED)):
            raise NotFoundError("You have no such invitation. Ask the group's owner for a new one.")
        groups.add_members(session, group_id, [subscriber.id], now)
    plan.plan_changed(app, [subscriber])
    membership.bring_first_digest_forward(app, group, now + FIRST_DIGEST_AFTER)


def decline(app: Installation, subscriber: SubscriberRow, group_id: int) -> None:
    with app.database.write() as session:
        _answer(app, session, subscriber, group_id, InvitationState.DECLINED)


def _answer(
    app: Installation,
    session: Session,
    subscriber: SubscriberRow,
    group_id: int,
    state: InvitationState,
) -> GroupRow | None:
    """Returns the group, if its invitation was open."""
    since = app.clock.now() - LASTS
    for row, group, _ in group_invitations.open_to(session, str(subscriber.email), since):
        if group.id == group_id:
            row.state = state
            return group
    return None


def _addresses(typed: str) -> list[str]:
    """Reads a list as people paste it: by lines, commas or spaces, with or without names."""
    if len(typed) > _LONGEST_LIST:
        raise InputError(f"This list is too long. Invite up to {MOST_A_DAY} addresses at once.")
    entries = re.findall(r'(?:"[^"]*"|[^,;\n])+', typed)
    parts = [part for entry in entries for part in ([entry] if "<" in entry else entry.split())]
    return list(dict.fromkeys(map(normalise, parts or [""])))


def _unanswered(rows: dict[str, GroupInvitationRow]) -> list[str]:
    return [email for email, row in rows.items() if row.state != InvitationState.ENDED]


def _check_daily_limit(session: Session, sender: SubscriberRow, more: int, now: datetime) -> None:
    today = sum(
        row.subscriber_id == sender.id and now - row.invited_at < timedelta(days=1)
        for row, _ in group_invitations.involving(session, sender)
    )
    if more and today + more > MOST_A_DAY:
        raise InputError(
            f"You can invite {MOST_A_DAY} addresses in 24 hours, and have {MOST_A_DAY - today} "
            "left. Nobody was invited. Invite fewer, or try again tomorrow."
        )


def _mail(
    app: Installation, session: Session, group: GroupRow, sender: SubscriberRow, email: str
) -> int | None:
    """Queues the mail, unless the address wants none, could not sign up, or has had too many."""
    now, holder = app.clock.now(), subscribers.by_email(session, email)
    recent = outbox.count_notices(session, on_the_wire(email), now - timedelta(weeks=1), [_KIND])
    is_welcome = not holder.unsubscribed_at if holder else joining.may_join(app, session, email)
    if not is_welcome or recent >= MOST_MAILS_A_WEEK:
        return None
    details = [f"{_signed(sender)} invites you to the group “{group.name}”."]
    link = f"{app.links.site}/account/groups"
    return outbox.add(session, app.composer.notice(_KIND, email, now, link, details), now)


def _signed(sender: SubscriberRow) -> str:
    """Anyone can give themselves any name, so the address goes with it."""
    name = display_names([sender])[sender.id]
    return f"{name} ({sender.email})" if sender.names else str(sender.email)
