"""The alerts of subscribers and groups, and the papers that each has delivered."""

from datetime import datetime

from sqlalchemy import String, false
from sqlmodel import Field

from citewire.model.alerts import Alert, Mode
from citewire.store.tables.base import NEVER_REUSE_IDS, Table, owned_by, refers_to, serial


class AlertRow(Table, table=True):
    __tablename__ = "alert"
    __table_args__ = NEVER_REUSE_IDS

    id: int = serial()
    subscriber_id: int | None = refers_to("subscriber", "CASCADE")
    group_id: int | None = refers_to("reading_group", "CASCADE")
    query: str
    name: str
    mode: Mode = Field(sa_type=String)
    pubmed: bool = Field(default=False, sa_column_kwargs={"server_default": false()})
    started_at: datetime
    start_version: int
    """It covers the papers that arrive after this version of the catalog."""
    seen_version: int
    """Its hits in this version are delivered, so only papers that change later need a look."""

    @property
    def alert(self) -> Alert:
        return Alert(self.query, self.name, Mode(self.mode), self.pubmed)


class DeliveredRow(Table, table=True):
    """Says that a subscriber's alert has delivered a paper. It outlasts digest and alert."""

    __tablename__ = "delivered_hit"
    __table_args__ = ({"sqlite_with_rowid": False},)

    subscriber_id: int = owned_by("subscriber", primary_key=True)
    identifier: str = Field(primary_key=True)
    alert_id: int = Field(primary_key=True)
