"""The rows of the table of people that was last imported on the operator's page."""

from datetime import datetime

from sqlalchemy import JSON
from sqlmodel import Field

from citewire.store.tables.base import NEVER_REUSE_IDS, Table, serial


class MemberImportRow(Table, table=True):
    """What became of one row. `who`, `name` and `topics` are kept only while it waits."""

    __tablename__ = "member_import"
    __table_args__ = NEVER_REUSE_IDS

    id: int = serial()
    subscriber_id: int | None = Field(
        default=None, foreign_key="subscriber.id", ondelete="CASCADE", index=True
    )
    line: int | None
    email: str = ""
    result: str = "waiting"
    detail: str = ""
    added_by: str
    created_at: datetime
    who: str = ""
    name: str = ""
    topics: list[str] = Field(default_factory=list, sa_type=JSON)
