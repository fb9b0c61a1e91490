"""Papers and people.

Records are kept as their sources gave them, and a paper is a group of records. Everything outside
the catalog names a paper by an identifier, never by its row, and so follows any merge.
"""

from datetime import datetime

from sqlalchemy import JSON, false
from sqlmodel import Field

from citewire.store.tables.base import Table, owned_by

# SQLite would keep a second copy of each text key, to find the row's number by.
_STORED_BY_KEY = {"sqlite_with_rowid": False}


class CatalogRow(Table, table=True):
    """The one row that every writer of the catalog locks first."""

    __tablename__ = "catalog"

    id: str = Field(primary_key=True)
    """Random, so that an index built from another database is never used for this one."""
    version: int
    """Rises with each change. Unlike times, versions are in the order of their commits."""


class PaperRow(Table, table=True):
    __tablename__ = "paper"

    id: int = Field(primary_key=True, sa_column_kwargs={"autoincrement": False})
    key: str
    """Its preferred identifier, by which the index knows it."""
    title: str
    date: str = Field(index=True)
    vouched: bool = Field(index=True)
    """False while it is known only from uploads. It then affects nobody but its uploader."""
    recommendable: bool
    has_references: bool
    dormant: bool = Field(index=True)
    """True if it is left out of the index: only DBLP's dump has it, and no subscriber is near."""
    arrived_at: datetime | None = Field(index=True)
    arrived_in: int | None = Field(index=True)
    """The catalog version in which it arrived. None if it was never announced as new."""
    referenced_in: int | None = Field(index=True)
    """The last version in which references of it became known that are news."""
    announced_in: int | None
    """The version in which it was last announced again, as by the journal that published it."""
    changed_in: int = Field(index=True)
    """The version in which it last gained a record, was merged, or stopped being dormant."""


class RecordRow(Table, table=True):
    __tablename__ = "record"

    fingerprint: str = Field(primary_key=True)
    paper_id: int = owned_by("paper", index=True)
    origin: str
    title_key: str | None = Field(index=True)
    content: str
    """The `Paper`, as JSON."""


class DisputeRow(Table, table=True):
    """An identifier that a record gives, and that belongs to another paper."""

    __tablename__ = "dispute"

    fingerprint: str = Field(primary_key=True, foreign_key="record.fingerprint", ondelete="CASCADE")
    identifier: str = Field(primary_key=True)
    content: str
    """The record as its source gave it. Its own row holds it without the identifier."""


class SplitRow(Table, table=True):
    """The operator has said that the records filed under these ids are different papers."""

    __tablename__ = "split"

    one: str = Field(primary_key=True)
    other: str = Field(primary_key=True)


class IdentifierRow(Table, table=True):
    __tablename__ = "identifier"
    __table_args__ = _STORED_BY_KEY

    value: str = Field(primary_key=True)
    paper_id: int = owned_by("paper", index=True)
    announced: bool = Field(default=False, sa_column_kwargs={"server_default": false()})
    """Whether a source has announced a new paper under it."""


class AuthorshipRow(Table, table=True):
    __tablename__ = "authorship"
    __table_args__ = _STORED_BY_KEY

    person_key: str = Field(primary_key=True)
    paper_id: int = owned_by("paper", primary_key=True, index=True)


class PersonRow(Table, table=True):
    __tablename__ = "person"
    __table_args__ = _STORED_BY_KEY

    key: str = Field(primary_key=True)
    name: str
    aliases: list[str] = Field(sa_type=JSON)
    affiliation: str | None
    ambiguous: bool
    described: bool
    """Whether DBLP has described the person, beyond listing them on a paper."""


class SpellingRow(Table, table=True):
    __tablename__ = "spelling"
    __table_args__ = _STORED_BY_KEY

    search_key: str = Field(primary_key=True)
    name: str = Field(primary_key=True)
    person_key: str = Field(primary_key=True)


class ImportRow(Table, table=True):
    """How many records of an unfinished import are stored."""

    __tablename__ = "unfinished_import"

    fingerprint: str = Field(primary_key=True)
    records: int
