"""Reads what was already sent: a digest, a subscriber's feed, or a message in the Maildir."""

from dataclasses import dataclass
from email import message_from_bytes, policy

from sqlmodel import Session

from citewire.display.links import BadLinkError, Purpose
from citewire.model.alerts import AlertHits
from citewire.model.digest import Digest, Item
from citewire.model.preferences import Channel
from citewire.service import hold
from citewire.service.digests import summaries
from citewire.service.installation import Installation
from citewire.store import digests, groups, outbox, subscribers
from citewire.store.tables.groups import GroupRow
from citewire.store.tables.subscribers import SubscriberRow

_FEED_LENGTH = 20
_GONE = "This digest is no longer kept, or its account has moved to another address."


@dataclass(frozen=True, slots=True)
class Sent:
    subscriber: SubscriberRow
    digests: list[Digest]
    """Newest first."""
    group: GroupRow | None = None
    """Set if they are the digests of one of the subscriber's groups."""


def one_digest(app: Installation, token: str) -> Sent:
    with app.database.read() as session:
        subscriber, group, period = _named_by(app, session, token)
        if found := digests.of(session, group or subscriber.id, period=period):
            return Sent(subscriber, [summaries.attach(app, session, one) for one in found], group)
    raise BadLinkError(_GONE)


def one_alert(
    app: Installation, token: str, number: int, offset: int, limit: int
) -> tuple[SubscriberRow, AlertHits]:
    """Returns a page of all the hits of one alert in a digest. The first alert has the number 1."""
    with app.database.read() as session:
        subscriber, group, period = _named_by(app, session, token)
        owner = group or subscriber.id
        if alert := digests.page_of_hits(session, owner, period, number, offset, limit):
            return subscriber, alert
    raise BadLinkError("This digest is no longer kept, or has no such alert.")


def one_item(app: Installation, token: str) -> tuple[SubscriberRow, Item]:
    uid, identifier = app.links.read(Purpose.WHY, token)
    with app.database.read() as session:
        subscriber = subscribers.by_uid(session, uid)
        if subscriber and (item := digests.item(session, subscriber.id, identifier)):
            return subscriber, item
    raise BadLinkError(_GONE)


def feed(app: Installation, key: str) -> Sent:
    with app.database.read() as session:
        if subscriber := subscribers.by_feed_key(session, key):
            hold.check(session)
            if subscriber.preferences.channel is Channel.MAIL:
                raise BadLinkError("This feed is turned off. Turn it on in your account.")
            return Sent(subscriber, digests.of(session, subscriber.id, limit=_FEED_LENGTH))
    raise BadLinkError("There is no feed at this address. Check that you copied all of it.")


def message_html(app: Installation, token: str) -> str:
    [name] = app.links.read(Purpose.MESSAGE, token)
    with app.database.read() as session:
        row = outbox.get(session, name)
    if row and (body := message_from_bytes(row.content, policy=policy.default).get_body(["html"])):
        return str(body.get_content())
    raise BadLinkError("This message is no longer kept here. It is still in the Maildir.")


def _named_by(
    app: Installation, session: Session, token: str
) -> tuple[SubscriberRow, GroupRow | None, str]:
    """Returns the reader, group and period of a digest's link. A group's ends with membership."""
    uid, period, *group_uid = app.links.read(Purpose.DIGEST, token)
    if not (subscriber := subscribers.by_uid(session, uid)):
        raise BadLinkError(_GONE)
    if not group_uid:
        return subscriber, None, period
    for group, _ in groups.of(session, subscriber.id):
        if [group.uid] == group_uid and not subscriber.has_unsubscribed:
            return subscriber, group, period
    raise BadLinkError("This is the digest of a group in which you no longer take part.")
