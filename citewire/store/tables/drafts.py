"""Collections' drafts. Their text is in no other table, and never in the catalog or the index."""

from datetime import datetime

from sqlmodel import Field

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
