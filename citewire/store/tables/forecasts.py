"""Coming digests that are ranked early, so that slow work on their papers can be done in time."""

from datetime import datetime

from sqlmodel import Field

from citewire.store.tables.base import NEVER_REUSE_IDS, Due


class ForecastRow(Due, table=True):
    """The next digest of a subscriber or of a group."""

    __tablename__ = "forecast"
    __table_args__ = NEVER_REUSE_IDS

    subscriber_id: int | None = Field(
        default=None, foreign_key="subscriber.id", ondelete="CASCADE", index=True
    )
    group_id: int | None = Field(
        default=None, foreign_key="reading_group.id", ondelete="CASCADE", index=True
    )
    digest_at: datetime
    """When the digest is due."""
