"""The papers that are rated irrelevant to a collection. Its relevant ones are those it holds."""

from datetime import datetime

from sqlmodel import Field

from citewire.store.tables.base import Table, owned_by


class RejectedRow(Table, table=True):
    """It does not count while the owner has the paper saved, which they can only do later."""

    __tablename__ = "rejected_paper"

    collection_id: int = owned_by("collection", primary_key=True)
    identifier: str = Field(primary_key=True)
    rejected_at: datetime
