"""What a restore takes over from the database that it replaces.

A backup would undo the choices made since. Those that withdraw something must last, as must new
alerts, and what was mailed meanwhile must not be mailed again. All else goes back to the backup.
"""

import hashlib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial
from typing import NamedTuple, TypeVar

from sqlmodel import Session, SQLModel, select

from citewire.model.alerts import Alert, Mode
from citewire.model.preferences import Channel
from citewire.model.schedule import Cadence
from citewire.service.delivery import reasons, stop_address
from citewire.service.groups import restoring as restored_groups
from citewire.service.installation import Installation
from citewire.service.subscribers import account
from citewire.store import (
    alerts,
    bulk,
    close_papers,
    due,
    group_invitations,
    groups,
    restoring,
    retractions,
    shares,
    subscribers,
    zotero,
)
from citewire.store.merge import merge
from citewire.store.tables.alerts import AlertRow
from citewire.store.tables.backups import BackupRow, ForgottenRow
from citewire.store.tables.chat import HookRow
from citewire.store.tables.drafts import ClosePaperRow, DraftRow
from citewire.store.tables.groups import GroupRow, InvitationState
from citewire.store.tables.identities import IdentityRow
from citewire.store.tables.invitations import InvitationRow
from citewire.store.tables.saved import CollectionRow, NoteRow, ShareRow
from citewire.store.tables.sessions import SessionRow
from citewire.store.tables.subscribers import SentPaperRow, SubscriberRow
from citewire.store.tables.tokens import TokenRow
from citewire.store.tables.zotero import ZoteroLinkRow

_Row = TypeVar("_Row", bound=SQLModel)


class _Permission(NamedTuple):
    """Something that Citewire may keep, send or accept until a person withdraws it."""

    kind: str
    identity: tuple[str | None, ...]
    """The same in every database. Row ids are not."""
    withdraw: Callable[[], object]

    @property
    def sha256(self) -> str:
        return hashlib.sha256(repr((self.kind, self.identity)).encode()).hexdigest()


@dataclass(frozen=True, slots=True)
class Replaced:
    """What the replaced database knew. The row ids in it are that database's."""

    backups: set[str]
    permissions: set[str]
    subscribers: dict[str, SubscriberRow]
    """By permanent id."""
    groups: dict[str, restored_groups.Latest]
    """By uid."""
    sessions: Sequence[SessionRow]
    identities: Sequence[IdentityRow]
    alerts: dict[int, list[Alert]]
    sent: dict[int, list[str]]
    """The papers that each subscriber was sent since the backup."""
    hits: dict[int, list[tuple[str, str | None]]]
    """The same for the hits of alerts, each with its alert's query."""
    retractions: dict[int, list[str]]
    """Those of which each subscriber has been told."""
    close_papers: Sequence[tuple[str, ClosePaperRow]]
    """What the watches on drafts have mailed."""
    unsent: restoring.Unsent


def remember(app: Installation, session: Session, since: datetime) -> Replaced:
    """Reads what must outlast the restore of a backup made at this time."""
    forgotten = {row.sha256 for row in _every(session, ForgottenRow)}
    everyone = _every(session, SubscriberRow)
    replaced = Replaced(
        backups={row.id for row in _every(session, BackupRow)},
        permissions=forgotten | {one.sha256 for one in _permissions(app, session)},
        subscribers={row.permanent_id: row for row in everyone},
        groups=restored_groups.remember(session),
        sessions=_every(session, SessionRow),
        identities=_every(session, IdentityRow),
        alerts=alerts.of_each(session, [row.id for row in everyone]),
        sent=restoring.papers_sent(session, since),
        hits=restoring.hits_sent(session, since),
        retractions=retractions.reported(session, [row.id for row in everyone]),
        close_papers=close_papers.mailed(session),
        unsent=restoring.unsent(session),
    )
    session.expunge_all()
    return replaced


def everything(app: Installation, session: Session, replaced: Replaced) -> Counter[str]:
    """Applies it to the restored data, and counts the withdrawals by kind.

    The backup must be of an earlier state of the replaced database.
    """
    withdrawn = Counter[str]()
    restored_groups.take_over(session, replaced.groups, app.clock.now())
    for row in _every(session, SubscriberRow):
        if _account(session, row).sha256 not in replaced.permissions:
            withdrawn["accounts"] += row.email is not None
            account.delete_rows(session, row)
    pairs = [
        (row, replaced.subscribers[row.permanent_id])
        for row in _every(session, SubscriberRow)
        if row.permanent_id in replaced.subscribers
    ]
    restoring.drop_sent_since(session, replaced.unsent)
    _addresses(app, session, pairs, withdrawn)
    for row, latest in pairs:
        withdrawn["subscriptions"] += bool(latest.unsubscribed_at and not row.unsubscribed_at)
        withdrawn["feed addresses"] += row.feed_key != latest.feed_key
        row.access_key, row.feed_key = latest.access_key, latest.feed_key
        _new_alerts(app, session, row, replaced.alerts[latest.id])
        _delivery(app, session, row, latest, replaced)
    close_papers.put_back(session, replaced.close_papers)
    restored_ids = {latest.id: row.id for row, latest in pairs}
    _sessions(session, replaced, restored_ids)
    for permission in _permissions(app, session):
        if permission.sha256 not in replaced.permissions:
            withdrawn[permission.kind] += 1
            permission.withdraw()
    _new_identities(session, replaced, restored_ids)
    merge.drop_orphaned_uploads(session)
    # So that a later restore of a newer backup does not take these for withdrawn.
    forgotten = replaced.permissions - {one.sha256 for one in _permissions(app, session)}
    restoring.set_forgotten(session, forgotten)
    bulk.insert(session, BackupRow, ["id"], zip(replaced.backups))
    return +withdrawn


def unsubscribes(
    app: Installation, session: Session, replaced: Replaced, since: datetime
) -> Counter[str]:
    """Applies the unsubscribes since this time. They hold whichever database the backup is of."""
    withdrawn = Counter[str]()
    for latest in replaced.subscribers.values():
        if latest.unsubscribed_at and latest.unsubscribed_at >= since:
            row = subscribers.by_email(session, str(latest.email))
            if row and not row.unsubscribed_at:
                withdrawn["subscriptions"] += 1
                _stop(app, session, row, latest)
    return withdrawn


def has_common_accounts(session: Session, replaced: Replaced) -> bool:
    return any(row.permanent_id in replaced.subscribers for row in _every(session, SubscriberRow))


def _every(session: Session, table: type[_Row]) -> Sequence[_Row]:
    return session.exec(select(table)).all()


def _account(session: Session, row: SubscriberRow) -> _Permission:
    delete = partial(account.delete_rows, session, row)
    return _Permission("accounts", (row.permanent_id,), delete)


def _permissions(app: Installation, session: Session) -> Iterator[_Permission]:
    """Yields the database's permissions. Each table is read after the one before is dealt with."""
    for row in _every(session, SubscriberRow):
        yield _account(session, row)
        yield _Permission("feed addresses", (row.feed_key,), partial(subscribers.renew_feed, row))
        if row.email and not row.unsubscribed_at:
            stop = partial(stop_address.stop, app, session, row)
            yield _Permission("subscriptions", (row.permanent_id, row.uid), stop)
        yield from _of_alerts(session, row.permanent_id, alerts.rows_of(session, row.id))
    yield from _ways_in(session)
    for draft in _every(session, DraftRow):
        if draft.is_watched:
            stop_watching = partial(setattr, draft, "is_watched", False)
            yield _Permission("watches on drafts", (draft.uid,), stop_watching)
        yield _Permission("drafts", (draft.uid,), partial(session.delete, draft))
    for link in _every(session, ZoteroLinkRow):
        unlink = partial(zotero.unlink, session, link.subscriber_id)
        yield _Permission("Zotero keys", (link.encrypted_key,), unlink)
    for hook in _every(session, HookRow):
        yield _Permission("webhooks", (hook.encrypted_url,), partial(session.delete, hook))
    yield from _of_collections(session)
    for group in groups.every(session):
        yield from _of_group(session, group)


def _of_alerts(session: Session, owner: str, rows: Sequence[AlertRow]) -> Iterator[_Permission]:
    for alert in rows:
        if alert.pubmed:
            stop_searching = partial(setattr, alert, "pubmed", False)
            yield _Permission("searches of PubMed", (owner, alert.query), stop_searching)
        yield _Permission("alerts", (owner, alert.query), partial(session.delete, alert))


def _ways_in(session: Session) -> Iterator[_Permission]:
    for token in _every(session, TokenRow):
        yield _Permission("API tokens", (token.sha256,), partial(session.delete, token))
    for linked in _every(session, IdentityRow):
        owner = session.get_one(SubscriberRow, linked.subscriber_id).permanent_id
        person = (owner, linked.issuer, linked.subject)
        yield _Permission("links to a sign-in provider", person, partial(session.delete, linked))
    for invited in _every(session, InvitationRow):
        yield _Permission("invitations", (invited.email,), partial(session.delete, invited))


def _of_collections(session: Session) -> Iterator[_Permission]:
    """Yields the collections, their notes and their shares. A backup keeps collections' ids."""
    people = {row.id: row.permanent_id for row in _every(session, SubscriberRow)}
    for row in _every(session, CollectionRow):
        if row.subscriber_id:
            owned = (str(row.id), people[row.subscriber_id])
            yield _Permission("collections", owned, partial(session.delete, row))
    # A group's list is made when a backup is migrated, and may then get another id.
    lists = {groups.reading_list(session, row.id).id: row.uid for row in groups.every(session)}
    for note in _every(session, NoteRow):
        place = lists.get(note.collection_id, str(note.collection_id))
        written = (place, people[note.subscriber_id], note.identifier)
        if note.is_shown:  # A text that has been corrected since is not shown again.
            hide = partial(setattr, note, "is_shown", False)
            yield _Permission("shown notes", (*written, note.text), hide)
        yield _Permission("notes", written, partial(session.delete, note))
    uids = {group.id: group.uid for group in groups.every(session)}
    for share in _every(session, ShareRow):
        identity = (str(share.collection_id), share.email or uids[share.group_id or 0])
        for right, kind in (("may_add", "rights to add"), ("shows_draft", "shared drafts")):
            if getattr(share, right):
                yield _Permission(kind, identity, partial(setattr, share, right, False))
        yield _Permission("shares of collections", identity, partial(session.delete, share))


def _of_group(session: Session, group: GroupRow) -> Iterator[_Permission]:
    def with_reasons(withdraw: Callable[..., object], *arguments: object) -> Callable[[], object]:
        """The reasons in the group's stored mail and posts name its members, so they go too."""

        def both() -> None:
            reasons.withdraw(session, group)
            withdraw(*arguments)

        return both

    yield from _of_alerts(session, group.uid, alerts.rows_of(session, group))
    for email, invited in group_invitations.of_group(session, group.id).items():
        if invited.state == InvitationState.OPEN:
            end = partial(setattr, invited, "state", InvitationState.ENDED)
            yield _Permission("invitations to groups", (group.uid, email), end)
    for row, member in groups.members(session, group.id):
        membership = (group.uid, row.permanent_id)
        if member.shares_reasons:
            hide = with_reasons(setattr, member, "shares_reasons", False)
            yield _Permission("reasons shown to groups", membership, hide)
        leave = with_reasons(groups.remove_member, session, group.id, row.id)
        yield _Permission("group memberships", membership, leave)
    yield _Permission("groups", (group.uid,), with_reasons(session.delete, group))


def _addresses(
    app: Installation,
    session: Session,
    pairs: Sequence[tuple[SubscriberRow, SubscriberRow]],
    withdrawn: Counter[str],
) -> None:
    """Moves the accounts that have moved, and confirms the guests who have confirmed."""
    changed = [(row, new) for row, new in pairs if (row.email, row.uid) != (new.email, new.uid)]
    for row, latest in changed:
        if row.email:
            withdrawn["former addresses"] += 1
        else:
            row.subscribed_at, row.preferences = latest.subscribed_at, latest.preferences
            row.preview = None
            due.restart(row, app.clock.now())
        shares.tie_to(session, row)
        row.email = None  # Another of these accounts may have taken it.
    for row, latest in changed:
        if holder := subscribers.by_email(session, str(latest.email)):
            account.delete_rows(session, holder)
        account.readdress(app, session, row, str(latest.email), latest.uid)


def _new_alerts(
    app: Installation, session: Session, row: SubscriberRow, latest: Sequence[Alert]
) -> None:
    """Adds the alerts that the backup lacks. An edited one is among them, and would be lost."""
    restored = {alert.query for alert in alerts.of(session, row.id)}
    for alert in (alert for alert in latest if alert.query not in restored):
        alerts.add(session, row, alert, app.clock.now())
        if alert.mode is Mode.DAILY:
            row.start_daily_alerts(app.clock.now())


def _delivery(
    app: Installation,
    session: Session,
    row: SubscriberRow,
    latest: SubscriberRow,
    replaced: Replaced,
) -> None:
    """Keeps each setting that means less mail, and the record of the digests that went out."""
    chosen, later = row.preferences, latest.preferences
    rarity = list(Cadence).index
    is_rarer = rarity(later.schedule.cadence) > rarity(chosen.schedule.cadence)
    row.preferences = replace(
        chosen,
        paused=chosen.paused or later.paused,
        channel=chosen.channel if later.channel is Channel.BOTH else later.channel,
        schedule=later.schedule if is_rarer else chosen.schedule,
    )
    papers = ((row.id, paper) for paper in replaced.sent.get(latest.id, ()))
    bulk.insert(session, SentPaperRow, ["subscriber_id", "identifier"], papers)
    # No alert has the id 0. A hit that is recorded under it is still kept out of later digests.
    alert_ids = {alert.query: alert.id for alert in alerts.rows_of(session, row.id)}
    hits = replaced.hits.get(latest.id, ())
    alerts.record_rows(
        session, ((row.id, key, alert_ids.get(query or "", 0)) for key, query in hits)
    )
    retractions.record_reported(session, row.id, replaced.retractions.get(latest.id, ()))
    if latest.unsubscribed_at:
        _stop(app, session, row, latest)
    elif later.paused:
        due.finish(row, None)
    elif row.due_at and latest.due_at and latest.due_at > row.due_at:
        # A digest that had not left is lost with the outbox, so it is built again.
        is_lost = latest.id in replaced.unsent.subscribers
        due.finish(row, app.clock.now() if is_lost else latest.due_at)
        row.alerts_at = latest.alerts_at or row.alerts_at


def _stop(app: Installation, session: Session, row: SubscriberRow, latest: SubscriberRow) -> None:
    if latest.stop_reason:
        stop_address.stop_address(app, session, row, latest.stop_reason)
    else:
        stop_address.stop(app, session, row)
    row.unsubscribed_at = latest.unsubscribed_at


def _new_identities(session: Session, replaced: Replaced, restored_ids: dict[int, int]) -> None:
    """Keeps the links to the provider. Without one, an account goes to whoever has its address."""
    session.flush()  # A link that has ended must first make room.
    rows = (
        (row.issuer, row.subject, restored_ids[row.subscriber_id], row.email)
        for row in replaced.identities
        if row.subscriber_id in restored_ids
    )
    bulk.insert(session, IdentityRow, ["issuer", "subject", "subscriber_id", "email"], rows)


def _sessions(session: Session, replaced: Replaced, restored_ids: dict[int, int]) -> None:
    """Takes over the sessions, and with them the record of which links were used."""
    restoring.end_sessions(session)
    rows = (
        (row.id, row.subscriber_id and restored_ids[row.subscriber_id], row.started_at, row.ended)
        for row in replaced.sessions
        if row.subscriber_id is None or row.subscriber_id in restored_ids
    )
    columns = ["id", "subscriber_id", "started_at", "ended"]
    bulk.insert(session, SessionRow, columns, rows, overwrite=["ended"])
