"""The daemon's side of the queue. It sends tasks by name, and so needs none of their code."""

import sqlite3
from collections.abc import Iterable

from celery import Celery
from kombu.exceptions import KombuError
from kombu.transport import TRANSPORT_ALIASES
from sqlalchemy import create_engine, text
from sqlalchemy.exc import SQLAlchemyError

from citewire.model.errors import CitewireError
from citewire.service.operations.jobs import Queue
from citewire.settings import Settings

_IN_A_DATABASE, _EMBEDDED = "sqla+", "sqla+sqlite:"


class Broker:
    def __init__(self, settings: Settings) -> None:
        self._url = settings.broker
        if self._url.startswith(_EMBEDDED):
            TRANSPORT_ALIASES["sqla"] = "citewire.workers.embedded:Transport"
        self._celery = Celery("citewire", broker=self._url, set_as_current=False)

    def check(self) -> None:
        """Connect, and create the queues if they are missing."""
        try:
            with self._celery.connection_for_write() as connection:
                connection.ensure_connection(max_retries=1, interval_start=0.5)
                for queue in Queue:
                    self._celery.amqp.queues[queue.value](connection.default_channel).declare()
        except (KombuError, SQLAlchemyError, sqlite3.Error, OSError, ValueError) as error:
            raise CitewireError(
                f"Cannot reach the broker: {str(error).splitlines()[0]} "
                "Start it, or correct CITEWIRE_BROKER_URL."
            ) from None

    def send(self, queue: Queue, ids: list[int]) -> None:
        self._celery.send_task(queue.value, [ids], queue=queue.value)

    def look_for_work(self, queues: Iterable[Queue]) -> tuple[bool, set[Queue]]:
        """Returns whether a task with rows is waiting in any of the queues, and leaves it there.

        A task without rows only calls for a heartbeat. Those that come before the first with rows
        are removed, and their queues are returned too.
        """
        called: set[Queue] = set()
        with self._celery.pool.acquire(block=True) as connection:
            try:
                connection.ensure_connection(max_retries=0)
                for queue in queues:
                    while message := connection.default_channel.basic_get(queue.value):
                        [ids], *_ = message.decode()
                        if ids:
                            message.requeue()
                            return True, called
                        message.ack()
                        called.add(queue)
            except Exception:
                connection.collect()  # The next call connects again.
                raise
        return False, called

    def tidy(self) -> None:
        """Delete delivered tasks, which Kombu's database transport only hides."""
        if self._url.startswith(_IN_A_DATABASE) and not self._url.startswith(_EMBEDDED):
            engine = create_engine(self._url.removeprefix(_IN_A_DATABASE))
            with engine.begin() as connection:
                connection.execute(text("DELETE FROM kombu_message WHERE NOT visible"))
            engine.dispose()
