"""An installation on PostgreSQL with a generated catalog, on the eve of a weekly run."""

import random
import socketserver
import threading
import time
from contextlib import contextmanager
from itertools import chain, islice

import psycopg
from sqlmodel import col, delete, func, select

from benchmarks import generated
from citewire.model.clock import Clock
from citewire.model.records import Origin
from citewire.model.subscription import Role
from citewire.service.installation import Installation
from citewire.settings import Settings
from citewire.store import catalog, libraries, merge, people, subscribers
from citewire.store.database import chunks
from citewire.store.tables.catalog import AuthorshipRow, PaperRow
from citewire.store.tables.polling import WantedRow, WatchRow
from citewire.store.tables.subscribers import SubscriberRow


class Stage:
    def __init__(self, url, home, papers):
        self.papers = papers
        self._settings = {
            "database_url": url,
            "home": home,
            "offline": True,
            "embedding_model": "off",
        }
        self.environment = {f"CITEWIRE_{k.upper()}": str(v) for k, v in self._settings.items()}
        self.app = self.installation()
        self.app.database.migrate()

    def installation(self, **settings):
        return Installation(Settings(**self._settings, **settings), Clock(time.time, time.sleep))

    def fill(self):
        """The last week's papers come in a version of their own."""
        stream = generated.papers(self.papers)
        earlier = islice(stream, self.papers - generated.arrivals(self.papers))
        for batch in chain(chunks(earlier, 10_000), chunks(stream, 10_000)):
            with self.app.database.write() as session:
                merge.add(session, batch, Origin.IMPORT, self.app.clock.now())
        self._analyse()

    def enrol(self, count):
        """Replace the subscribers by authors of recent papers, each due for a second digest.

        Drawing papers, not people, favours those who write much, as subscribers do.
        """
        now = self.app.clock.now()
        with self.app.database.write() as session:
            for table in (SubscriberRow, WatchRow, WantedRow):  # No run inherits another's plans.
                session.exec(delete(table))
            last = session.exec(select(func.max(PaperRow.id))).one()
            recent = select(AuthorshipRow.person_key).where(
                AuthorshipRow.paper_id > last * 0.8,
                ~col(AuthorshipRow.person_key).startswith("name:"),
            )
            signatures = session.exec(recent.order_by(*AuthorshipRow.__table__.primary_key)).all()
            version = catalog.edition(session).version
            for number, key in enumerate(random.Random(1).choices(signatures, k=count)):
                row = subscribers.add(session, now)
                row.email, row.names = (
                    f"reader{number}@example.org",
                    [people.get(session, key).name],
                )
                row.seen_version, row.due_at = version - 1, now
                libraries.add_list(session, row.id, key, Role.OWN)
        self._analyse()

    def _analyse(self):
        """As autovacuum would have done by now."""
        with psycopg.connect(self._settings["database_url"], autocommit=True) as connection:
            connection.execute("VACUUM ANALYZE")


class _Sink(socketserver.StreamRequestHandler):
    """As little of SMTP as takes a message, so that the two cores are left to Citewire."""

    def handle(self):
        self.wfile.write(b"220 sink\r\n")
        for line in self.rfile:
            if line.upper() == b"DATA\r\n":
                self.wfile.write(b"354 go on\r\n")
                message = b""
                while not message.endswith(b"\r\n.\r\n") and (piece := self.rfile.read1()):
                    message += piece
                self.server.taken.append((time.monotonic(), message.count(b"\r\nWhy: ")))
            self.wfile.write(b"250 ok\r\n")


@contextmanager
def smtp_sink():
    """Its `taken` has each message's moment, and the number of papers in it."""
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), _Sink) as server:
        server.daemon_threads, server.taken = True, []
        server.url = f"smtp://127.0.0.1:{server.server_address[1]}"
        threading.Thread(target=server.serve_forever).start()
        try:
            yield server
        finally:
            server.shutdown()
