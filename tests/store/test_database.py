import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import text

from citewire.model.errors import CitewireError
from citewire.store.tables import Table


def test_the_migrations_build_exactly_the_tables(world):
    with world.app.database.read() as session:
        context = MigrationContext.configure(session.connection())
        assert compare_metadata(context, Table.metadata) == []


def test_a_database_from_a_newer_release_is_refused(world):
    with world.app.database.write() as session:
        session.exec(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(CitewireError, match="newer Citewire"):
        world.app.database.migrate()
