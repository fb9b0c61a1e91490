"""What a restore must know about the database that it replaces."""

from sqlmodel import Field

from citewire.store.tables.base import Table


class BackupRow(Table, table=True):
    """A backup of an earlier state of this database.

    Only if a backup is listed here does something that it holds, and that the database lacks,
    prove a deletion. Any other backup may be newer, or of another installation.
    """

    __tablename__ = "backup"

    id: str = Field(primary_key=True)


class ForgottenRow(Table, table=True):
    """A permission that a restore dropped because the backup was older. Nobody withdrew it."""

    __tablename__ = "forgotten_permission"

    sha256: str = Field(primary_key=True)
