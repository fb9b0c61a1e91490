"""Collections' drafts. Their text is never in the catalog or the index, and goes with them."""

from datetime import datetime

from sqlmodel import Field

from citewire.model.close_papers import Comparison
from citewire.model.drafts import Draft
from citewire.model.paper import Paper
from citewire.store.tables.base import Stored, Table, owned_by


class DraftRow(Table, table=True):
    """What was read of a draft. Neither the uploaded files nor their names are kept."""

    __tablename__ = "draft"

    collection_id: int = owned_by("collection", primary_key=True)
    uid: str
    """It lasts through newer versions, and tells a restore whether the draft was removed."""
    content: Draft = Field(sa_type=Stored(Draft))
    changed_at: datetime
    is_watched: bool = True
    """If set, its author is mailed when a new paper is very close to it."""
    start_version: int = Field(default=0, sa_column_kwargs={"server_default": "0"})
    """The watch covers the papers that arrive after this version of the catalog."""
    seen_version: int
    """The version of the catalog up to which new papers have been compared with it."""


class DraftLookupRow(Table, table=True):
    """A draft's reference that the catalog lacked, and about which sources may be asked."""

    __tablename__ = "draft_lookup"

    collection_id: int = Field(
        foreign_key="draft.collection_id", ondelete="CASCADE", primary_key=True
    )
    identifier: str = Field(primary_key=True, index=True)
    entry: Paper = Field(sa_type=Stored(Paper))


class ClosePaperRow(Table, table=True):
    """A paper that a draft's watch has mailed. It is not mailed again for that draft."""

    __tablename__ = "close_paper"

    collection_id: int = Field(
        foreign_key="draft.collection_id", ondelete="CASCADE", primary_key=True
    )
    identifier: str = Field(primary_key=True)
    found_at: datetime
    comparison: Comparison = Field(sa_type=Stored(Comparison))
