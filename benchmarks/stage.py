"""An installation on PostgreSQL with a generated catalog, on the eve of a weekly run."""

import gc
import os
import random
import socketserver
import subprocess
import sys
import threading
import time
from contextlib import closing, contextmanager
from datetime import timedelta
from itertools import chain, islice
from pathlib import Path

import numpy as np
import psycopg
from sqlmodel import col, delete, func, select

from benchmarks import generated
from benchmarks.alert_queries import AlertQueries
from citewire.index.embeddings import Embeddings, open_embeddings
from citewire.model.clock import Clock
from citewire.model.records import Origin
from citewire.model.subscription import Role
from citewire.service.indexing.embedding import Embedder
from citewire.service.indexing.indexing import FOR_PAGES, current_index
from citewire.service.installation import Installation
from citewire.service.operations.publishing import Publisher
from citewire.settings import Settings
from citewire.store import alerts, arrivals, catalog, libraries, people, subscribers
from citewire.store.database import chunks
from citewire.store.merge import merge
from citewire.store.tables.catalog import AuthorshipRow, PaperRow
from citewire.store.tables.polling import LookupRow, WatchRow
from citewire.store.tables.subscribers import SubscriberRow
from tests.servers import until


def _environment(settings, **more):
    return {f"CITEWIRE_{name.upper()}": str(value) for name, value in (settings | more).items()}


def _publish(app):
    with app.database.read() as session:
        index = current_index(app, session)
    settings, chance = app.settings, np.random.default_rng(0)
    real = open_embeddings(settings.embedding_model, settings.home / "embeddings", offline=False)
    width, path = real.file.width, real.file.path.with_suffix("")
    # With a part in common, papers are good matches, and digests are full.
    made_up = Embeddings(lambda _: chance.standard_normal(width) + 1.2, path)
    for rows in chunks(range(made_up.file.count(), len(index))):
        made_up.of_papers(index, np.array(rows))
    list(Embedder(app).catch_up())
    Publisher(app).catch_up()


class Stage:
    def __init__(self, url, home, papers, alerts=0):
        self.papers, self.alerts = papers, alerts
        self._settings = {"database_url": url, "home": home, "offline": True}
        self.environment = _environment(self._settings, embedding_model=Settings().embedding_model)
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

    def publish(self):
        """Leaves the home as a running service would: with an index, vectors and rankers."""
        with closing(self.installation()) as app:
            _publish(app)
        del app
        gc.collect()  # If this process kept the index mapped, its share would go uncounted.

    @contextmanager
    def arrivals(self):
        """Meanwhile, papers keep arriving."""
        command = [sys.executable, "-P", Path(__file__).with_name("arriving.py")]
        with subprocess.Popen(command, env=self._process_environment()) as process:
            try:
                yield
                assert process.poll() is None
            finally:
                process.terminate()

    def _process_environment(self):
        return os.environ | self.environment | {"PYTHONPATH": str(Path(__file__).parent.parent)}

    def await_rest(self, service):
        """Waits until the service has published the catalog, and has finished starting."""
        with self.app.database.read() as session:
            version = catalog.edition(session).version
        home, spent = self.app.settings.home, 0
        until(lambda: any(home.glob(f"index/*-{version}/{FOR_PAGES}-*")), seconds=3600)
        while -spent + (spent := sum(sum(p.cpu_times()[:2]) for p in service.family())) > 0.2:
            time.sleep(3)

    def enrol(self, count, due=True):
        """Replace the subscribers by authors of recent papers, each due for a second digest.

        Drawing papers, not people, favours those who write much, as subscribers do.
        """
        now = self.app.clock.now()
        with self.app.database.write() as session:
            for table in (SubscriberRow, WatchRow, LookupRow):  # No run inherits another's plans.
                session.exec(delete(table))
            last = session.exec(select(func.max(PaperRow.id))).one()
            recent = select(AuthorshipRow.person_key).where(
                AuthorshipRow.paper_id > last * 0.8,
                ~col(AuthorshipRow.person_key).startswith("name:"),
            )
            signatures = session.exec(recent.order_by(*AuthorshipRow.__table__.primary_key)).all()
            week_began = session.exec(select(func.min(PaperRow.arrived_in))).one() - 1
            week = catalog.papers(session, arrivals.after(session, week_began))
            queries = AlertQueries(list(week.values()))
            for number, key in enumerate(random.Random(1).choices(signatures, k=count)):
                row = subscribers.add(session, now)
                row.email, row.names = (
                    f"reader{number}@example.org",
                    [people.get(session, key).name],
                )
                row.seen_version, row.due_at = week_began, now + timedelta(0 if due else 7)
                libraries.add_list(session, row.id, key, Role.OWN)
                alerts.start(session, row, alerts.rows_of(session, row.id)[0], now)
                queries.give(session, row, self.alerts, now)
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
