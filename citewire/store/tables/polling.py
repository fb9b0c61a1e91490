"""Tables for polling: the state of each source, the watches, and the queue of lookups."""

from datetime import date, datetime
from enum import IntEnum, StrEnum
from typing import Any

from sqlalchemy import JSON, Index, Integer, String, UniqueConstraint
from sqlmodel import Field

from citewire.store.tables.base import NEVER_REUSE_IDS, Due, Table, owned_by


class SourceRow(Table, table=True):
    __tablename__ = "source"

    name: str = Field(primary_key=True)
    free_at: datetime | None = None
    """When the next request may start."""
    retry_at: datetime | None = None
    failures: int = 0
    succeeded_at: datetime | None = None
    failed_at: datetime | None = None
    error: str | None = None
    day: date | None = None
    requests: int = 0
    """Made on `day`, in UTC."""
    throttled: int | None = None
    """How many routine 429s it has sent in a row, if its last reply was one."""


class WatchKind(StrEnum):
    PROBE = "probe"
    PERSON = "person"
    SEARCH = "search"
    AUTHOR = "author"
    VENUE = "venue"
    CATEGORY_WORDS = "category words"
    """The recent papers of all arXiv, which show what words each category uses."""
    CATEGORY = "category"
    HARVEST = "harvest"
    HISTORY = "history"
    FEED = "feed"
    BIORXIV = "biorxiv"
    """A category of bioRxiv or medRxiv."""
    PREPRINT = "preprint"
    """A subscriber's own paper on one of those two."""
    JOURNAL = "journal"
    """The journal whose ISSN is the target."""
    JOURNAL_LIST = "journal list"
    RETRACTIONS = "retractions"
    PUBMED = "pubmed"
    """A search of Europe PMC. The target has a subscriber's words, so it is private."""
    VOTES = "votes"
    """Hugging Face's Daily Papers."""
    ZOTERO = "zotero"
    """The Zotero library of the subscriber whose id is the target."""
    ENRICHMENT = "enrichment"


class WatchRow(Due, table=True):
    """One thing to poll, however many subscribers it serves."""

    __tablename__ = "watch"
    __table_args__ = (UniqueConstraint("kind", "target"), NEVER_REUSE_IDS)

    kind: WatchKind = Field(sa_type=String)
    target: str
    source: str
    pinned: bool = False
    """Kept even when no subscriber's papers point to it."""
    cursor: dict[str, Any] = Field(default_factory=dict, sa_type=JSON)
    polled_at: datetime | None = None
    refused: bool = False
    """Its last poll failed because the target, such as a category, does not exist."""

    @property
    def label(self) -> str:
        """The target as logs and the operator may see it."""
        return "a subscriber's search" if self.kind == WatchKind.PUBMED else self.target


class WatcherRow(Table, table=True):
    __tablename__ = "watcher"

    subscriber_id: int = owned_by("subscriber", primary_key=True)
    watch_id: int = owned_by("watch", primary_key=True, index=True)


class WatchArrivalRow(Table, table=True):
    """A paper that arrived in the last week, and a watch that gave it."""

    __tablename__ = "watch_arrival"

    watch_id: int = owned_by("watch", primary_key=True)
    paper_id: int = owned_by("paper", primary_key=True, index=True)


class PickedFieldRow(Table, table=True):
    """A field of research whose sources the operator has pinned."""

    __tablename__ = "picked_field"

    key: str = Field(primary_key=True)


class PlanRow(Table, table=True):
    """A hash of what a subscriber's watches were last planned from."""

    __tablename__ = "plan"

    subscriber_id: int = owned_by("subscriber", primary_key=True)
    fingerprint: str


class CategoryWordRow(Table, table=True):
    """How many of the papers that were read from all of arXiv use a word."""

    __tablename__ = "category_word"

    stem: str = Field(primary_key=True)
    """The empty stem counts every paper."""
    papers: dict[str, int] = Field(sa_type=JSON)
    """By category."""


class Need(IntEnum):
    """Why a paper is looked up, most urgent first."""

    REQUESTED = -1
    """Someone has asked for it by its identifier, and the catalog lacks it."""
    SEED = 0
    """It describes a subscriber, so the papers that it cites are wanted next."""
    MATCH = 1
    """It describes a subscriber, and has a title but no identifier that a service knows."""
    CITER_COUNT = 2
    """It describes a subscriber or is watched, so it is asked about every week."""
    CITERS = 3
    """Its count has changed. The identifier is the service's own."""
    CONTEXT = 4
    ARRIVAL = 5
    MORE_CITERS = 6
    """Its list of citers goes on."""
    BIBLIOGRAPHY = 7
    """A coming digest holds it, so its HTML at arXiv is read."""
    HISTORY = 8
    """It is from the recent past of a watched category."""


CITER_NEEDS = (Need.CITER_COUNT, Need.CITERS, Need.MORE_CITERS)


class Priority(IntEnum):
    """Whom a lookup is for. If several people need it, the highest priority counts."""

    GUEST = 0
    """Someone without a confirmed address. Anyone can make any number of these."""
    ROUTINE = 1
    NEWCOMER = 2
    """A subscriber who waits for the answer, with their first digest or on a paper's page."""


class LookupRow(Table, table=True):
    """A lookup of one paper at one source. The row is kept afterwards, to prevent a repeat."""

    __tablename__ = "wanted"
    __table_args__ = (Index(None, "source", "due_at"), Index(None, "need", "since"))

    source: str = Field(primary_key=True)
    need: Need = Field(primary_key=True, sa_type=Integer)
    identifier: str = Field(primary_key=True)
    claim: Priority = Field(sa_type=Integer)
    since: datetime
    due_at: datetime | None
    max_batch: int | None = None
    """Set after a batch with it has failed: the most lookups with which it is tried again."""
    error: str | None = None
    """Set if it fails on its own while the source answers other requests."""
