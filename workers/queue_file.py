"""The queue's SQLite file. It holds nothing irreplaceable, and is made anew when it is damaged."""

import logging
import sqlite3
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

_Rows = list[tuple[Any, ...]]
_log = logging.getLogger(__name__)

_LOCK_WAIT_SECONDS = 60
_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)
"""The last is what a damaged header or list of tables gives."""


@dataclass(frozen=True)
class QueueFile:
    """Processes may share it. None keeps it open, so all notice when it is deleted or replaced."""

    path: Path
    setup: str
    """The script that each connection runs first. It creates the tables that are missing."""

    def query(self, statement: str, *values: object) -> _Rows:
        """Returns the statement's rows. After an error, it is run again."""
        for _ in range(2):
            try:
                return self._attempt(statement, values)
            except sqlite3.DatabaseError as error:
                if _is_damage(error):
                    self._discard(str(error))
        return self._attempt(statement, values)

    def _discard(self, reason: str) -> None:
        _log.warning("%s is damaged, and is made anew: %s", self.path, reason)
        for ending in ("", "-journal", "-wal", "-shm"):
            Path(f"{self.path}{ending}").unlink(missing_ok=True)

    def _attempt(self, statement: str, values: Sequence[object]) -> _Rows:
        if not self.path.exists():
            self.path.parent.mkdir(0o700, parents=True, exist_ok=True)
            self.path.touch(0o600)
        with closing(sqlite3.connect(self.path, _LOCK_WAIT_SECONDS)) as database, database:
            database.executescript(self.setup)
            return database.execute(statement, values).fetchall()


def _is_damage(error: sqlite3.DatabaseError) -> bool:
    # An error of Python's own, as for text that is not UTF-8, has no code.
    return getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & 0xFF in _DAMAGE
