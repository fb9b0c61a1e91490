"""The embedded broker: Kombu's database transport, made cheap to wait on."""

from functools import cached_property
from queue import Empty
from typing import Any

from kombu.transport import TRANSPORT_ALIASES, sqlalchemy
from sqlalchemy import Connection


class _Channel(sqlalchemy.Channel):
    """Looking into a queue takes a write lock and three statements, so it waits for a change."""

    def __init__(self, connection: object, **options: object) -> None:
        super().__init__(connection, **options)
        self._empty_at: dict[str, int] = {}

    @cached_property
    def _watcher(self) -> Connection:
        """It never writes, since SQLite's data version counts only others' commits."""
        watcher: Connection = self.session.bind.connect()
        return watcher

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        version = self._watcher.exec_driver_sql("PRAGMA data_version").scalar_one()
        if self._empty_at.get(queue) == version:
            raise Empty
        try:
            return super()._get(queue)
        except Empty:
            self._empty_at[queue] = version
            raise

    def close(self) -> None:
        super().close()
        if "_watcher" in vars(self):
            self._watcher.close()


class Transport(sqlalchemy.Transport):
    Channel = _Channel


def use_for(broker_url: str) -> None:
    if broker_url.startswith("sqla+sqlite:"):
        TRANSPORT_ALIASES["sqla"] = f"{__name__}:Transport"
