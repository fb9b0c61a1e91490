from importlib.resources import files

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import text

from citewire.model.errors import CitewireError
from citewire.store import migrating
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


def test_the_names_of_the_migrations_give_their_revisions_in_order():
    scripts = ScriptDirectory(str(files("citewire.migrations"))).walk_revisions()
    assert migrating.known_revisions() == [script.revision for script in scripts]
