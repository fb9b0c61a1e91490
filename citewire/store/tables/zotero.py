"""Subscribers' links to Zotero, the items read from it, and the saved papers sent to it."""

from sqlalchemy import Column
from sqlmodel import Field

from citewire.model.zotero import Choices, Collection
from citewire.store.tables.base import Stored, Table, owned_by


class ZoteroLinkRow(Table, table=True):
    __tablename__ = "zotero_link"

    subscriber_id: int = owned_by("subscriber", primary_key=True)
    encrypted_key: str
    library: str
    """Its path in Zotero's API: `users/1` or `groups/1`."""
    can_write: bool
    choices: Choices = Field(sa_column=Column(Stored(Choices), nullable=False))
    collections: tuple[Collection, ...] = Field(
        sa_column=Column(Stored(tuple[Collection, ...]), nullable=False)
    )
    """All the collections of the library. Pages read them here, without asking Zotero."""
    version: int | None = None
    """The version of the library that has been read in full."""
    error: str | None = None
    """What the subscriber must put right before syncing can go on."""

    @property
    def is_group(self) -> bool:
        return self.library.startswith("groups/")

    @property
    def takes_notes(self) -> bool:
        """Whether notes go with the saved papers. Other people read a group's library."""
        return bool(self.choices.save_to) and (self.choices.notes_to_group or not self.is_group)


class ZoteroItemRow(Table, table=True):
    """An item that describes a subscriber, as a paper that they like."""

    __tablename__ = "zotero_item"

    subscriber_id: int = owned_by("subscriber", primary_key=True)
    key: str = Field(primary_key=True)
    version: int
    identifier: str | None = Field(default=None, index=True)
    """None if the item is no paper, such as a note."""


class ZoteroSentRow(Table, table=True):
    """A saved paper that Zotero has accepted or refused."""

    __tablename__ = "zotero_sent"

    subscriber_id: int = owned_by("subscriber", primary_key=True)
    identifier: str = Field(primary_key=True)
    refusal: str | None = None


class ZoteroNoteRow(Table, table=True):
    """The copy of a note in Zotero."""

    __tablename__ = "zotero_note"

    subscriber_id: int = owned_by("subscriber", primary_key=True)
    key: str = Field(primary_key=True)
    version: int
    """The library's version after the copy was last written."""
    sha256: str
    """The hash of the text that was sent. It is empty once the copy is in Zotero's trash."""
    refusal: str | None = None
