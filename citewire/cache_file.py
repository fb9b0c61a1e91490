"""A SQLite file that holds nothing irreplaceable, and so is made anew when it is damaged."""

import logging
import secrets
import sqlite3
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

_T = TypeVar("_T")
_log = logging.getLogger(__name__)

_LOCK_WAIT_SECONDS = 60
_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)
"""The last is what a damaged header or list of tables gives."""


@dataclass(frozen=True)
class CacheFile:
    """Processes may share it. None keeps it open, so all notice when it is deleted or replaced."""

    path: Path
    setup: str
    """The script that each connection runs first. It creates the tables that are missing."""

    def use(self, work: Callable[[sqlite3.Connection], _T]) -> _T:
        """Returns what `work` does with a connection. After an error, `work` is run again."""
        for _ in range(2):
            try:
                return self._attempt(work)
            except sqlite3.DatabaseError as error:
                if _is_damage(error):
                    self._discard(str(error))
        return self._attempt(work)

    def query(self, statement: str, *values: object) -> list[tuple[Any, ...]]:
        return self.use(lambda database: database.execute(statement, values).fetchall())

    def generation(self) -> int:
        """Returns a number that changes when the file is made anew. It is 0 if none was given."""
        return int(self.query("PRAGMA user_version")[0][0])

    def start_generation(self) -> None:
        self.use(_start_generation)

    def is_intact(self) -> bool:
        """Reads the whole file. If it is damaged, it is made anew."""
        try:
            [verdict] = self._attempt(lambda db: db.execute("PRAGMA integrity_check(1)").fetchone())
        except sqlite3.DatabaseError as error:
            if not _is_damage(error):
                raise
            verdict = str(error)
        if verdict != "ok":
            self._discard(verdict)
        return bool(verdict == "ok")

    def _discard(self, reason: str) -> None:
        _log.warning("%s is damaged, and is made anew: %s", self.path, reason)
        for ending in ("", "-journal", "-wal", "-shm"):
            Path(f"{self.path}{ending}").unlink(missing_ok=True)

    def _attempt(self, work: Callable[[sqlite3.Connection], _T]) -> _T:
        if not self.path.exists():
            self.path.parent.mkdir(0o700, parents=True, exist_ok=True)
            self.path.touch(0o600)
        with closing(sqlite3.connect(self.path, _LOCK_WAIT_SECONDS)) as database, database:
            if database.execute("PRAGMA schema_version").fetchone() == (0,):
                _start_generation(database)
            database.executescript(self.setup)
            return work(database)


def _start_generation(database: sqlite3.Connection) -> None:
    database.execute(f"PRAGMA user_version = {1 + secrets.randbits(30)}")


def _is_damage(error: sqlite3.DatabaseError) -> bool:
    # An error of Python's own, as for text that is not UTF-8, has no code.
    return getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & 0xFF in _DAMAGE
