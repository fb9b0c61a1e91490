"""Runs migrations on the connection that `Database.migrate` hands over, inside its transaction.

On SQLite, do not rebuild a table that others refer to with `batch_alter_table`: foreign keys are
on, so dropping the old table deletes its children. Add and drop columns in place.
"""

from alembic import context

context.configure(connection=context.config.attributes["connection"])
context.run_migrations()
