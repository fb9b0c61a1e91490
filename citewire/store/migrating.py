"""Reads the database's schema revision, and runs Alembic's migrations.

Alembic is slow to load, so it is imported only when there is something to migrate.
"""

import re
from importlib.resources import files

from sqlalchemy import Connection, inspect

_LOCK = 0xC17E
_SCRIPT = re.compile(r"v(\d{4})_\w+\.py")


def known_revisions() -> list[str]:
    """Returns the revisions that this release knows, newest first."""
    names = (file.name for file in files("citewire.migrations.versions").iterdir())
    return sorted((found[1] for name in names if (found := _SCRIPT.fullmatch(name))), reverse=True)


def revision(connection: Connection) -> str | None:
    """Returns the database's revision, or None if it has no tables yet."""
    if not inspect(connection).has_table("alembic_version"):
        return None
    return connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()


def upgrade(connection: Connection, target: str = "head") -> None:
    """Migrates inside the connection's transaction. Processes that start together take turns."""
    from alembic import command
    from alembic.config import Config

    if connection.dialect.name == "postgresql":
        connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_LOCK})")
    config = Config()
    config.set_main_option("script_location", str(files("citewire.migrations")).replace("%", "%%"))
    config.attributes["connection"] = connection
    command.upgrade(config, target)
