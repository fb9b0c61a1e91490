"""An installation in one process, on a clock that the test moves. All its data is fictional."""

import datetime
import secrets
import sqlite3
import tempfile
from contextlib import closing
from dataclasses import replace
from functools import cache, cached_property
from pathlib import Path

from fastapi.testclient import TestClient

from citewire.daemon.demo import fiction
from citewire.daemon.web.site import create_site
from citewire.model.alerts import Alert, Kind, Mode
from citewire.model.clock import Clock
from citewire.model.paper import PREPRINT, Paper
from citewire.model.people import Author, Person
from citewire.model.records import Origin
from citewire.model.subscription import Applicant
from citewire.service.alerts import following, manage
from citewire.service.catalog.ingest import ingest
from citewire.service.installation import Installation
from citewire.service.operations.jobs import JOBS
from citewire.service.operations.tick import dispatch
from citewire.service.subscribers.subscribe import subscribe
from citewire.settings import Settings
from citewire.store import subscribers
from citewire.store.database import Database
from tests.letters import Letter

START = datetime.datetime(2026, 8, 13, 12, tzinfo=datetime.UTC)
ADA, ADA_PID = "ada@example.org", "00/1"


class Time:
    """Passes only when someone sleeps."""

    def __init__(self, now=START):
        self.now = now

    def __call__(self):
        return self.now

    def advance(self, **length):
        self.now += datetime.timedelta(**length)

    @property
    def clock(self):
        return Clock(lambda: self.now.timestamp(), lambda seconds: self.advance(seconds=seconds))


@cache
def _empty_database():
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "empty.db")
        with closing(Database(f"sqlite:///{file}")) as database:
            database.migrate()
        return file.read_bytes()


def _copy_empty_database(file):
    """Running all migrations again would take most of a short test's time."""
    file.touch(0o600)
    file.write_bytes(_empty_database())
    with closing(sqlite3.connect(file)) as database, database:
        database.execute("UPDATE catalog SET id = ?", [secrets.token_hex(8)])


class World:
    def __init__(self, time, services=None, **settings):
        self.time, self.services = time, services
        if services:
            urls = {
                k.removeprefix("CITEWIRE_").lower(): v for k, v in services.environment().items()
            }
            settings = {**urls, "offline": False, **settings}
        self.app = Installation(Settings(**{"embedding_model": "off", **settings}), time.clock)
        file = self.app.settings.home / "citewire.db"
        if not (self.app.settings.database_url or file.exists()):
            _copy_empty_database(file)
        self.app.database.migrate()
        self._read = set()

    @cached_property
    def browser(self):
        return self.new_browser()

    def new_browser(self):
        site = create_site(self.app, wake=lambda: None)
        return TestClient(site, base_url=self.app.settings.site, client=("127.0.0.1", 50000))

    def work(self):
        """Do what the tick and the workers would, until nothing falls due for ten seconds."""
        queue, idle = [], 0
        for _ in range(5000):
            dispatch(self.app, lambda task, ids: queue.append((task, ids)))
            if not queue:
                if (idle := idle + 1) > 2:
                    return
                self.time.advance(seconds=5)
            while queue:
                task, ids = queue.pop(0)
                JOBS[task].load()(self.app, ids)
                idle = 0
        raise AssertionError("The work never ends.")

    def later(self, **length):
        """Move on, work, and return the mail that came."""
        self.time.advance(**length)
        self.work()
        return self.mail()

    def mail(self):
        """What has reached the Maildir since the last look."""
        files = set((self.app.settings.home / "outbox" / "new").glob("*")) - self._read
        self._read |= files
        return [Letter(f.read_bytes()) for f in sorted(files, key=lambda f: f.stat().st_mtime_ns)]

    def add(self, papers, origin=Origin.IMPORT):
        with self.app.database.write() as session:
            return ingest(self.app, session, papers, origin)

    def subscribe(self, name=fiction.READER, email=ADA, pid=None):
        return subscribe(self.app, Applicant(person=Person(name, pid), names=(name,)), email)

    def subscriber(self, email=ADA):
        with self.app.database.read() as session:
            return subscribers.by_email(session, email)

    def follow(self, kind, value, mode="digest", email=ADA):
        return following.follow(self.app, self.subscriber(email).id, Kind(kind), value, Mode(mode))

    def alert(self, query, name="", mode="digest", email=ADA):
        return manage.add(self.app, self.subscriber(email).id, Alert(query, name, Mode(mode)))

    def alerts_of(self, email=ADA):
        """The mode of each query besides "Cited you"."""
        rows = manage.listed(self.app, self.subscriber(email).id)
        return {row.query: row.mode for row in rows if not row.alert.is_cited_you}

    def paper(self, title, *authors, **fields):
        """A preprint that is announced today."""
        plain = {"id": f"fictional:{title}", "date": str(self.time.now.date()), "kind": PREPRINT}
        byline = tuple(map(Author, authors or ["Nobody Inparticular"]))
        return Paper(title=title, authors=byline, **{**plain, "fresh": True, **fields})


def as_published(papers):
    """The demo's literature with the identifiers, pids and categories that the services need."""
    names = dict.fromkeys([fiction.READER, *(a.name for p in papers for a in p.authors)])
    pids = {name: f"00/{number}" for number, name in enumerate(names, 1)}
    ids = {p.id: f"{p.date[2:4]}{p.date[5:7]}.{90000 + n}" for n, p in enumerate(papers)}
    published = []
    for number, paper in enumerate(papers):
        stream = f"conf/{paper.venue.split()[-1].lower()}" if paper.kind != PREPRINT else None
        published.append(
            replace(
                paper,
                id=ids[paper.id],
                aliases=(f"dblp:{stream}/P{number}", f"10.5555/p{number}") if stream else (),
                authors=tuple(Author(a.name, pids[a.name]) for a in paper.authors),
                references=paper.references and tuple(ids[r] for r in paper.references),
                categories=("cs.AI",),
                stream=stream,
                url=None,
            )
        )
    return published
