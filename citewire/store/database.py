"""Connections, transactions and migrations, alike on SQLite and PostgreSQL."""

import re
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from itertools import islice
from pathlib import Path
from typing import TypeVar

from sqlalchemy import URL, Connection, Engine, event, inspect, make_url
from sqlalchemy.exc import ArgumentError, DatabaseError, OperationalError
from sqlmodel import Session, create_engine

from citewire.model.errors import CitewireError, InputError
from citewire.store import migrating

_T = TypeVar("_T")

_BUSY_SECONDS = 60
_PRAGMAS = ("journal_mode = WAL", "foreign_keys = ON", "secure_delete = ON", "cache_size = -64000")


class Database:
    def __init__(self, url: str) -> None:
        try:
            self._url = make_url(re.sub("^postgres(ql)?://", "postgresql+psycopg://", url))
            self._sqlite = self._url.get_backend_name() == "sqlite"
            self._engine = _sqlite_engine(self._url) if self._sqlite else _server_engine(self._url)
        except (ArgumentError, ValueError):
            raise InputError(
                "CITEWIRE_DATABASE_URL is not a database URL. "
                "Write it like postgresql://user:password@host:5432/citewire."
            ) from None
        snapshot = {} if self._sqlite else {"isolation_level": "REPEATABLE READ"}
        self._reader = self._engine.execution_options(**snapshot)
        self._writer = self._engine.execution_options(writes=True)
        self._file = Path(str(self._url.database)).absolute()
        self._inode: int | None = None
        """The inode of the SQLite file that is open."""

    @contextmanager
    def read(self) -> Iterator[Session]:
        """Opens a session that sees one snapshot of the database for as long as it is open."""
        with self._explained(), Session(self._reader) as session:
            yield session

    @contextmanager
    def write(self) -> Iterator[Session]:
        """Opens a transaction. Make no network request inside it: SQLite has a single writer."""
        session = Session(self._writer, expire_on_commit=False)
        with self._explained(), session, session.begin():
            yield session
            self._require_file()

    def __str__(self) -> str:
        """Returns the URL without its password."""
        return str(self._url)

    def exists(self) -> bool:
        """Returns whether Citewire's tables are there. It creates nothing."""
        if self._sqlite and not self._file.is_file():
            return False
        with self.read() as session:
            return inspect(session.connection()).has_table("catalog")

    def migrate(self) -> None:
        """Creates the tables, or migrates them to this release."""
        with self.read() as session:
            current, known = migrating.revision(session.connection()), migrating.known_revisions()
        if current and current not in known:
            raise CitewireError(
                f"The database was written by a newer Citewire (format {current}). "
                "Upgrade Citewire; the database was not touched."
            )
        if current != known[0]:
            with self.write() as session:
                migrating.upgrade(session.connection())

    def erase_traces(self) -> None:
        """Empties SQLite's write-ahead log, which holds deleted data, unless a reader needs it."""
        if self._sqlite:
            # A checkpoint blocks writers while it waits, so the timeout is short.
            with closing(sqlite3.connect(str(self._url.database), timeout=0.5)) as connection:
                connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")

    def close(self) -> None:
        self._engine.dispose()
        self._inode = None

    def is_gone(self) -> bool:
        """Returns whether the SQLite file was deleted or replaced since it was first used."""
        inode = None
        if self._sqlite:
            with suppress(OSError):
                inode = self._file.stat().st_ino
        self._inode = self._inode or inode
        return inode != self._inode

    def _require_file(self) -> None:
        """Raises an error if the file is gone. What SQLite still wrote to it would be lost."""
        if self.is_gone():
            raise CitewireError(
                f"The database {self._file} was deleted or replaced while Citewire ran. "
                "Stop Citewire, put the file back or restore a backup, and start it again."
            )

    @contextmanager
    def _explained(self) -> Iterator[None]:
        self._require_file()
        try:
            yield
        except DatabaseError as error:
            if not isinstance(error, OperationalError) and type(error) is not DatabaseError:
                raise
            raise CitewireError(
                f"Cannot use the database {self._url}: {str(error.orig).splitlines()[0]}. "
                "Check CITEWIRE_DATABASE_URL and CITEWIRE_HOME, and that the disk has room."
            ) from error


def _server_engine(url: URL) -> Engine:
    try:
        return create_engine(url, pool_pre_ping=True, hide_parameters=True)
    except ImportError:
        raise InputError(
            "PostgreSQL needs its driver. In Citewire's folder, run: pip install '.[postgres]'"
        ) from None


def _sqlite_engine(url: URL) -> Engine:
    engine = create_engine(url, connect_args={"timeout": _BUSY_SECONDS}, hide_parameters=True)

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _: object) -> None:
        connection.isolation_level = None  # The driver would begin too late; see `begin`.
        for pragma in _PRAGMAS:
            connection.execute(f"PRAGMA {pragma}")

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        # If the file is busy, a plain BEGIN fails at its first write, and IMMEDIATE waits.
        writes = connection.get_execution_options().get("writes")
        connection.exec_driver_sql("BEGIN IMMEDIATE" if writes else "BEGIN")

    return engine


def chunks(values: Iterable[_T], size: int = 5000) -> Iterator[list[_T]]:
    """Splits values into lists, by default short enough to be one statement's parameters."""
    remaining = iter(values)
    while chunk := list(islice(remaining, size)):
        yield chunk
