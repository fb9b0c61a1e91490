"""Crossref's list of journals, the retracted papers, and who has been told of which."""

from sqlmodel import Field

from citewire.store.tables.base import Table, owned_by


class JournalRow(Table, table=True):
    __tablename__ = "journal"

    issn: str = Field(primary_key=True)
    other_issn: str | None = Field(index=True)
    name: str
    words: str
    """The name's main words, each after a space."""
    initials: str = Field(index=True)
    """The first letter of each main word, which an abbreviation shares."""
    publisher: str
    recent_papers: int


class RetractionRow(Table, table=True):
    """A paper that was retracted or withdrawn, whether or not the catalog has it."""

    __tablename__ = "retraction"

    identifier: str = Field(primary_key=True)


class ReportedRetractionRow(Table, table=True):
    """Says that a subscriber has been told of a retraction."""

    __tablename__ = "reported_retraction"

    subscriber_id: int = owned_by("subscriber", primary_key=True)
    identifier: str = Field(primary_key=True)
