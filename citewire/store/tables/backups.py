"""What a restore must know about the database that it replaces."""

from sqlmodel import Field

from citewire.store.tables.base import Table


class BackupRow(Table, table=True):
    """A backup that was made of this database.

    If a listed backup has something that the database lacks, someone has deleted it since. That
    does not follow for any other backup, which may be newer, or of another installation.
    """

    __tablename__ = "backup"

    id: str = Field(primary_key=True)


class ForgottenRow(Table, table=True):
    """A permission that a restore dropped because the backup was older. Nobody withdrew it."""

    __tablename__ = "forgotten_permission"

    sha256: str = Field(primary_key=True)
