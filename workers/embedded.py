"""The embedded broker: a Kombu transport whose queues are one table in a SQLite file.

The database records what is owed, so a damaged task is dropped and a damaged file is made anew.
"""

import json
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import TRANSPORT_ALIASES, virtual
from sqlalchemy import make_url

from citewire.workers.queue_file import QueueFile

_SETUP = """
    PRAGMA synchronous = OFF;
    CREATE TABLE IF NOT EXISTS task (queue TEXT, message TEXT);
    CREATE INDEX IF NOT EXISTS task_by_queue ON task (queue);
"""
_TAKE = """
    DELETE FROM task WHERE rowid = (SELECT min(rowid) FROM task WHERE queue = ?) RETURNING message
"""


class _Channel(virtual.Channel):
    @cached_property
    def _file(self) -> QueueFile:
        return QueueFile(Path(str(make_url(self.connection.client.hostname).database)), _SETUP)

    def _put(self, queue: str, message: object, **_: object) -> None:
        self._file.query("INSERT INTO task VALUES (?, ?)", queue, json.dumps(message))

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        """It reads before it deletes, so that a waiting worker takes no write lock."""
        if self._size(queue):
            for (message,) in self._file.query(_TAKE, queue):
                with suppress(ValueError, TypeError):
                    return json.loads(message)
        raise Empty

    def _size(self, queue: str) -> int:
        return int(self._file.query("SELECT count(*) FROM task WHERE queue = ?", queue)[0][0])

    def _purge(self, queue: str) -> int:
        return len(self._file.query("DELETE FROM task WHERE queue = ? RETURNING 1", queue))


class Transport(virtual.Transport):
    Channel = _Channel
    can_parse_url = True
    driver_type, driver_name = "sql", "sqlite"


def use_for(broker_url: str) -> None:
    if broker_url.startswith("sqla+sqlite:"):
        TRANSPORT_ALIASES["sqla"] = f"{__name__}:Transport"
