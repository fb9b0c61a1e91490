"""Alters a table that others refer to. Released migrations use this, so it must not change."""

from collections.abc import Iterator
from contextlib import contextmanager

import sqlalchemy as sa
from alembic import op
from alembic.operations import BatchOperations


@contextmanager
def altered(name: str) -> Iterator[BatchOperations]:
    """Works like `op.batch_alter_table`, for a table whose ids are never reused.

    SQLite must rebuild the table. That deletes or changes the rows that depend on it, and forgets
    its highest id, so these are copied first and put back afterwards.
    """
    is_sqlite = op.get_bind().dialect.name == "sqlite"
    kept = [*_depending_on(name), "sqlite_sequence"] if is_sqlite else []
    for other in kept:
        op.execute(f"CREATE TABLE kept_{other} AS SELECT * FROM {other}")
    with op.batch_alter_table(name, table_kwargs={"sqlite_autoincrement": True}) as table:
        yield table
    for other in kept:
        op.execute(f"DELETE FROM {other}")
        op.execute(f"INSERT INTO {other} SELECT * FROM kept_{other}")
        op.execute(f"DROP TABLE kept_{other}")


def _depending_on(name: str) -> list[str]:
    """Returns the tables that refer to this one, directly or not, each after its parents."""
    metadata = sa.MetaData()
    metadata.reflect(op.get_bind())
    found = [name]
    for table in metadata.sorted_tables:
        if any(key.column.table.name in found for key in table.foreign_keys):
            found.append(table.name)
    return found[1:]
