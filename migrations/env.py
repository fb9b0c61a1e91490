"""Runs migrations on the connection that `Database.migrate` hands over, inside its transaction.

On SQLite, `batch_alter_table` drops the old table, which deletes the rows that refer to it. Add and
drop columns in place, or use `rebuilding.altered`.
"""

from alembic import context

context.configure(connection=context.config.attributes["connection"])
context.run_migrations()
