"""Subscribers, their libraries, their digests and ratings, and the outbox."""

from datetime import datetime, timedelta

from sqlalchemy import JSON, Column, String, UniqueConstraint
from sqlmodel import Field

from citewire.model.digest import Digest, Introduction
from citewire.model.preferences import Preferences
from citewire.model.subscription import Role
from citewire.store.tables.base import (
    NEVER_REUSE_IDS,
    Compressed,
    Due,
    Stored,
    Table,
    owned_by,
    refers_to,
    serial,
)

_WATCH_EVERY = timedelta(hours=6)


class SubscriberRow(Due, table=True):
    """A subscriber. `due_at` is the time of the next digest, or of daily alerts before that.

    Until an address is confirmed this is a guest, who gets a preview in place of a digest.
    """

    __tablename__ = "subscriber"
    __table_args__ = NEVER_REUSE_IDS

    uid: str = Field(unique=True)
    """A random id that stands for the subscriber in links and Message-IDs.

    It changes with their address, which ends every link in the former mailbox.
    """
    permanent_id: str = Field(sa_column_kwargs={"server_default": ""})
    """Their first `uid`, by which feed readers and restores know them. It opens nothing."""
    email: str | None = Field(default=None, unique=True)
    feed_key: str = Field(unique=True)
    access_key: str
    """Part of every form, login link and link for a new address. Changing it ends them all."""
    subscribed_at: datetime
    unsubscribed_at: datetime | None = None
    """When mail stopped, whether they unsubscribed or Citewire stopped their address."""
    stop_reason: str | None = None
    """Why Citewire stopped their address. None if they unsubscribed or reported spam."""
    bounced_digests: list[str] = Field(default_factory=list, sa_type=JSON)
    """The creation times of their latest digests that bounced in a row."""
    names: list[str] = Field(default_factory=list, sa_type=JSON)
    """The spellings of their name on papers, the usual one first. Empty if unknown."""
    seen_version: int | None = None
    """The catalog version that their last digest covered. None before the first."""
    alerts_at: datetime | None = None
    """When daily alerts or the watch on drafts next run without a digest. None without either."""
    requested_since: str | None = None
    """Set when the operator has queued a digest of the papers from this date on."""
    waiting_since: datetime | None = None
    """Since when the digest that is due has waited for its sources."""
    preview: Digest | None = Field(default=None, sa_column=Column(Stored(Digest)))
    preferences: Preferences = Field(sa_column=Column(Stored(Preferences), nullable=False))

    @property
    def next_digest_at(self) -> datetime | None:
        if self.due_at and self.due_at == self.alerts_at:
            return self.preferences.schedule.next_after(self.due_at)
        return self.due_at

    def owes_only_alerts(self, now: datetime) -> bool:
        """Whether what is due is the mail of daily alerts. After a downtime, a digest may be."""
        between = self.due_at == self.alerts_at and (self.next_digest_at or now) > now
        return between and self.seen_version is not None and not self.requested_since

    def owes_only_watch(self, now: datetime) -> bool:
        """Whether only their drafts are to be compared, as the hour of daily alerts is to come."""
        if not (self.due_at and self.owes_only_alerts(now)):
            return False
        return (
            self.preferences.schedule.daily().next_after(self.due_at - timedelta.resolution) > now
        )

    def schedule_after(self, moment: datetime) -> datetime:
        """Returns the next time of a digest or of daily alerts, for the caller to make it due."""
        digest_at = self.preferences.schedule.next_after(moment)
        if self.alerts_at:
            self.alerts_at = self._next_alerts(moment, digest_at)
        return min(digest_at, self.alerts_at or digest_at)

    def start_daily_alerts(self, now: datetime) -> None:
        """Makes daily alerts due at the hour of their digests, unless a digest comes first."""
        if not self.alerts_at:
            self.alerts_at = self._next_alerts(now, self.preferences.schedule.next_after(now))
            self.due_at = self.due_at and min(self.due_at, self.alerts_at)

    def schedule_watch(self, now: datetime) -> None:
        """Makes the watch on their drafts due within six hours, in step with their daily hour."""
        self.start_daily_alerts(now)
        daily = self.preferences.schedule.daily().next_after(now)
        earlier = (daily - steps * _WATCH_EVERY for steps in (3, 2, 1))
        if soonest := next((moment for moment in earlier if moment > now), None):
            self.alerts_at = min(self.alerts_at or soonest, soonest)
            self.due_at = self.due_at and min(self.due_at, self.alerts_at)

    def _next_alerts(self, moment: datetime, digest_at: datetime) -> datetime:
        daily = self.preferences.schedule.daily()
        slot = daily.next_after(moment)
        return daily.next_after(slot) if slot == digest_at else slot

    @property
    def is_stopped(self) -> bool:
        """Whether Citewire stopped their address. The operator can undo that."""
        return self.unsubscribed_at is not None and self.stop_reason is not None

    @property
    def has_unsubscribed(self) -> bool:
        """Whether they left by their own choice. Only they can undo that."""
        return self.unsubscribed_at is not None and self.stop_reason is None


class ListRow(Table, table=True):
    """A publication list that describes a subscriber: their own, or an advisor's."""

    __tablename__ = "publication_list"

    subscriber_id: int = owned_by("subscriber", primary_key=True)
    person_key: str = Field(primary_key=True)
    role: Role = Field(sa_type=String)


class LibraryRow(Table, table=True):
    """A paper that describes a subscriber, apart from any publication list."""

    __tablename__ = "library"

    subscriber_id: int = owned_by("subscriber", primary_key=True)
    identifier: str = Field(primary_key=True)
    role: Role = Field(sa_type=String)
    excluded: bool = False
    """They unticked it, so it does not count even if a publication list has it."""


class DigestRow(Table, table=True):
    """A digest belongs either to a subscriber or to a group."""

    __tablename__ = "digest"
    __table_args__ = (
        UniqueConstraint("subscriber_id", "period"),
        UniqueConstraint("group_id", "period"),
        NEVER_REUSE_IDS,
    )

    id: int = serial()
    subscriber_id: int | None = refers_to("subscriber", "CASCADE", index=False)
    group_id: int | None = refers_to("reading_group", "CASCADE", index=False)
    period: str
    """The time at which it was due."""
    created_at: datetime
    considered: int
    """How many arrivals it was chosen from."""
    unavailable: list[str] = Field(sa_type=JSON)
    """The sources that could not be asked."""
    person: Introduction | None = Field(default=None, sa_column=Column(Stored(Introduction)))
    items: bytes = Field(sa_column=Column(Compressed, nullable=False, server_default=""))
    """Its papers with their reasons, as JSON. The abstracts are left to the catalog."""


class DigestPaperRow(Table, table=True):
    """Says that a digest has a paper, so that a query need not unpack the digest's `items`."""

    __tablename__ = "digest_paper"
    __table_args__ = ({"sqlite_with_rowid": False},)

    digest_id: int = owned_by("digest", primary_key=True)
    identifier: str = Field(primary_key=True)
    sent: bool
    """False for a runner-up."""


class SentPaperRow(Table, table=True):
    """A paper of a digest that the age limit has deleted. It is still never sent again."""

    __tablename__ = "sent_paper"

    subscriber_id: int = owned_by("subscriber", primary_key=True)
    identifier: str = Field(primary_key=True)


class FeedbackRow(Table, table=True):
    __tablename__ = "feedback"

    subscriber_id: int = owned_by("subscriber", primary_key=True)
    identifier: str = Field(primary_key=True)
    relevant: bool
    given_at: datetime
    reason: str | None = None
    """Why the paper is irrelevant, if they said so. With `about`, it makes a `Correction`."""
    about: str | None = None
    mute_id: int | None = Field(
        default=None, foreign_key="alert.id", ondelete="SET NULL", index=True
    )
    """The mute that the reason made. If either is taken back, the other ends too."""


class MessageRow(Due, table=True):
    """The outbox. Due until the message has left, or has been refused for good."""

    __tablename__ = "message"
    __table_args__ = NEVER_REUSE_IDS

    name: str = Field(unique=True)
    """The local part of its Message-ID."""
    subscriber_id: int | None = Field(foreign_key="subscriber.id", ondelete="CASCADE", index=True)
    draft_id: int | None = Field(
        default=None, foreign_key="draft.collection_id", ondelete="CASCADE", index=True
    )
    """The draft that it quotes, and with which it is deleted."""
    recipient: str = Field(index=True)
    subject: str
    content: bytes = Field(sa_column=Column(Compressed, nullable=False))
    created_at: datetime = Field(index=True)
    sent_at: datetime | None = None
    server_id: str | None = Field(default=None, index=True)
    """The id that the mail server gave it. Amazon SES uses that as the Message-ID."""
    fault: str | None = None
    """The kind of its last refusal or bounce. None again once the server accepts it."""
    failing_since: datetime | None = None
    """When it first failed with its latest kind of fault. None if it never has."""
    widespread: bool = False
    """It once failed along with many others, so its failures are not blamed on its address."""
    reports: list[str] = Field(default_factory=list, sa_type=JSON)
    """Checksums of the reports on it that were acted on."""
