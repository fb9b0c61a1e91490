"""What groups keep through a restore: their owners, calendars, new alerts and sent papers."""

from dataclasses import dataclass
from datetime import datetime

from sqlmodel import Session, select

from citewire.model.alerts import Alert
from citewire.store import alerts, due, groups
from citewire.store.tables.groups import BY_VOTE, GroupRow, MemberRow
from citewire.store.tables.subscribers import SubscriberRow


@dataclass(frozen=True, slots=True)
class Latest:
    """A group in the database that is replaced."""

    due_at: datetime | None
    members: dict[str, MemberRow]
    """By permanent id."""
    alerts: dict[int, Alert]
    sent: dict[str, set[int]]


def remember(session: Session) -> dict[str, Latest]:
    """Returns each group by its uid."""
    return {
        group.uid: Latest(
            group.due_at,
            {row.permanent_id: member for row, member in groups.members(session, group.id)},
            {row.id: row.alert for row in alerts.rows_of(session, group)},
            groups.sent_identifiers(session, group.id),
        )
        for group in groups.every(session)
    }


def take_over(session: Session, remembered: dict[str, Latest], now: datetime) -> None:
    """Applies it to the restored groups. That comes first, as a group can end with its owner."""
    ids = dict(session.exec(select(SubscriberRow.permanent_id, SubscriberRow.id)).all())
    for group in groups.every(session):
        if latest := remembered.get(group.uid):
            due.finish(group, latest.due_at)
            _members(session, group, {ids[p]: m for p, m in latest.members.items() if p in ids})
            _alerts_and_papers(session, group, latest, now)


def _members(session: Session, group: GroupRow, latest: dict[int, MemberRow]) -> None:
    for number, member in latest.items():
        if member.is_owner:  # They may have joined since the backup.
            groups.add_members(session, group.id, [number], member.joined_at)
            groups.set_owner(session, group.id, number)
    for row, member in groups.members(session, group.id):
        member.calendar_key = latest.get(row.id, member).calendar_key


def _alerts_and_papers(session: Session, group: GroupRow, latest: Latest, now: datetime) -> None:
    restored = {row.query: row.id for row in alerts.rows_of(session, group)}
    ids = {
        number: restored.get(alert.query) or alerts.add(session, group, alert, now).id
        for number, alert in latest.alerts.items()
    }
    sent = ((paper, ids.get(n, BY_VOTE)) for paper, by in latest.sent.items() for n in by)
    groups.record_sent(session, group.id, sent)
