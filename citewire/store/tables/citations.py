"""Who cites the papers that subscribers care about, and how far each service's list is read."""

from datetime import datetime

from sqlmodel import Field

from citewire.store.tables.base import Table, owned_by


class CitationRow(Table, table=True):
    """A citation that a source has reported. It tells a new citation from one that was known."""

    __tablename__ = "citation"
    __table_args__ = ({"sqlite_with_rowid": False},)

    citing: str = Field(primary_key=True)
    cited: str = Field(primary_key=True)
    """The service's own id of the paper, or any identifier if arXiv's HTML showed the citation."""
    sentence: str | None = None
    """The sentence in which the paper is cited."""


class CiterListRow(Table, table=True):
    """One service's list of the papers that cite one paper."""

    __tablename__ = "citer_list"

    cited: str = Field(primary_key=True)
    """The service's own id of the paper."""
    followed: bool
    """Whether a subscriber wrote or watches it. If not, only its newest citers are fetched."""
    since: datetime
    """When Citewire began to look for its citers."""
    counted_at: datetime
    count: int = 0
    """The list's length, as the service gave it at `counted_at`."""
    count_read: int = 0
    """Its length when it was last read."""
    missing: int = 0
    """How many new citers the present reading has yet to find."""
    cursor: str | None = None
    """The page at which the present reading goes on."""
    read_whole_at: datetime | None = None
    """When it was last read to its end. Until the first time, old citers are not news."""


class WatchedPaperRow(Table, table=True):
    """A paper that one of the subscriber's alerts names in `cites:`, as of their last plan."""

    __tablename__ = "watched_paper"

    subscriber_id: int = owned_by("subscriber", primary_key=True)
    identifier: str = Field(primary_key=True, index=True)
