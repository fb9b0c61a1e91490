"""Machine-written sentences about papers, and the work that leads to them."""

from sqlmodel import Field

from citewire.store.tables.base import NEVER_REUSE_IDS, Due, Table


class SummaryRow(Table, table=True):
    """All readers of a paper share it, and it does not say for whom it was written."""

    __tablename__ = "summary"

    identifier: str = Field(primary_key=True)
    sentence: str | None = None
    """None if the model's answer was unfit. The paper is not asked about again."""


class SummaryJobRow(Due, table=True):
    """A paper to summarize."""

    __tablename__ = "summary_job"
    __table_args__ = NEVER_REUSE_IDS

    identifier: str = Field(unique=True)
