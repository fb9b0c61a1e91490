"""The whole database as rows of JSON, which either kind of database can load.

Tables are read from the database, not from the code, so that a dump in an earlier format loads
into that format and is then migrated.
"""

import base64
import secrets
from collections.abc import Callable, Iterable, Iterator
from datetime import UTC, date, datetime
from typing import Any

import sqlalchemy as sa
from sqlmodel import Session

from citewire.store import migrating
from citewire.store.database import chunks

Rows = Iterable[dict[str, Any]]


def tables(session: Session) -> Iterator[tuple[str, Rows]]:
    """Yields each table's name and its rows, parent tables first."""
    connection = session.connection()
    for table in _reflect(connection):
        found = connection.execute(table.select().execution_options(yield_per=1000)).mappings()
        yield table.name, ({name: _to_json(value) for name, value in row.items()} for row in found)


def lock(session: Session) -> None:
    """Keeps other processes from writing until the transaction ends, as SQLite always does."""
    connection = session.connection()
    if connection.dialect.name == "postgresql":
        names = map(connection.dialect.identifier_preparer.format_table, _reflect(connection))
        connection.exec_driver_sql(f"LOCK TABLE {', '.join(names)} IN EXCLUSIVE MODE")


def load(session: Session, revision: str, rows_of: Callable[[str], Rows]) -> None:
    """Replaces the database's contents in one transaction, so a failure changes nothing."""
    connection = session.connection()
    if migrating.revision(connection) != revision:
        everything = sa.MetaData()
        everything.reflect(connection)
        everything.drop_all(connection)
        migrating.upgrade(connection, revision)
    ours = _reflect(connection)
    for table in reversed(ours):
        connection.execute(table.delete())
    for table in ours:
        for batch in chunks(rows_of(table.name), 1000):
            typed = [{c.name: _from_json(c, row[c.name]) for c in table.c} for row in batch]
            connection.execute(table.insert(), typed)
        if connection.dialect.name == "postgresql" and table.autoincrement_column is not None:
            serial = table.autoincrement_column
            sequence = sa.func.pg_get_serial_sequence(table.name, serial.name)
            connection.execute(sa.select(sa.func.setval(sequence, sa.func.max(serial))))
    # Version numbers will now be reused. A new id keeps older index files from matching them.
    connection.execute(sa.text("UPDATE catalog SET id = :id"), {"id": secrets.token_hex(8)})
    migrating.upgrade(connection)


def _reflect(connection: sa.Connection) -> list[sa.Table]:
    """Returns the database's tables, each before those that refer to it."""
    metadata = sa.MetaData()
    metadata.reflect(connection)
    return [table for table in metadata.sorted_tables if table.name != "alembic_version"]


def _to_json(value: object) -> object:
    match value:
        case datetime():  # SQLite stores UTC without a time zone.
            return value.replace(tzinfo=value.tzinfo or UTC).astimezone(UTC).isoformat()
        case date():
            return value.isoformat()
        case bytes():
            return base64.b64encode(value).decode()
    return value


def _from_json(column: sa.Column[Any], value: Any) -> object:
    match column.type if value is not None else None:
        case sa.DateTime():
            return datetime.fromisoformat(value)
        case sa.Date():
            return date.fromisoformat(value)
        case sa.LargeBinary():
            return base64.b64decode(value)
    return value
