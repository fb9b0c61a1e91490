"""Weeks in the life of an installation that starts empty, while its sources misbehave."""

import random
from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta
from itertools import pairwise

from citewire.model.alerts import Alert, Mode
from citewire.model.people import Author
from citewire.service.alerts import manage
from citewire.service.polling.poll import poll_everything
from citewire.store import arrivals, catalog, digests, watches
from tests.promises import CITED_YOU
from tests.standins import StandIns
from tests.world import Time, World

_DOWNTIME = range(9, 18)
FAULTS = {
    "arxiv": ["429", "truncated", "disconnect", "stale", "down"],
    "arxiv_html": ["429", "truncated", "challenge"],
    "dblp": ["429", "truncated", "challenge"],
    "semantic_scholar": ["429", "truncated"],
    "openalex": ["429", "truncated"],
}
# From the services' terms, and apart from the clients' own figures.
INTERVALS = {
    "biorxiv": 1,
    "crossref": 1,
    "europe_pmc": 1,
    "journal": 1,
    "arxiv": 3,
    "arxiv_html": 15,
    "dblp": 10,
    "semantic_scholar": 1,
    "openalex": 0.1,
    "hugging_face": 1,
}


@dataclass
class Outcome:
    arrived: Counter = field(default_factory=Counter)
    """How often each paper arrived."""
    digests: dict = field(default_factory=dict)
    """Each reader's, oldest first."""
    joining: Counter = field(default_factory=Counter)
    """The requests to each service until every reader had a first digest."""
    requests: list = field(default_factory=list)
    catalog_size: int = 0

    def shortest_gaps(self):
        """For each service, in seconds."""
        times = defaultdict(list)
        for visit in self.requests:
            times[visit.service].append(visit.time)
        return {
            service: min((b - a).total_seconds() for a, b in pairwise(moments))
            for service, moments in times.items()
            if len(moments) > 1
        }

    def repeats(self):
        """How often a reader was sent a paper that they had had."""
        sent = ([i.paper.id for d in theirs for i in d.items] for theirs in self.digests.values())
        return sum(len(papers) - len(set(papers)) for papers in sent)


def simulate(papers, readers, start, weeks, home, trial=None):
    """The papers have arXiv ids. The readers, given by name, subscribe on the day `start`.

    A `promises.Trial` gives them alerts, and the sources gaps.
    """
    time, chance, outcome = Time(at(start, 12)), random.Random(0), Outcome()
    everyone = sorted({author.name for paper in papers for author in paper.authors})
    pids = {name: f"00/{number}" for number, name in enumerate(everyone, 1)}
    with StandIns(time) as services:
        services.reference_delay = timedelta(weeks=2)
        services.publish(_in_dblp(paper, number, pids) for number, paper in enumerate(papers))
        world = World(time, services, home=home, database_url=None)
        rows = {
            name: world.subscribe(name, f"reader{number}@example.org", pids[name])
            for number, name in enumerate(readers)
        }
        if trial:
            trial.arrange(services)
            _add_alerts(world, rows, trial.promises)
        assert not any(polled.error for polled in poll_everything(world.app))
        world.work()
        outcome.joining = Counter(visit.service for visit in services.requests)
        version = 0
        for day in (day for day in range(1, 7 * weeks + 1) if day not in _DOWNTIME):
            for hour in (10, 13):  # Digests fall due between the two.
                time.now = max(time.now, at(start + timedelta(days=day), hour))
                service = chance.choice(list(FAULTS))
                services.fail(service, chance.choice(FAULTS[service]), chance.randint(1, 3))
                settle(world)
                with world.app.database.read() as session:
                    outcome.arrived.update(arrivals.after(session, version))
                    version = catalog.edition(session).version
        with world.app.database.read() as session:
            outcome.digests = {
                name: digests.of(session, r.id, all_hits=True)[::-1] for name, r in rows.items()
            }
            outcome.catalog_size = catalog.size(session)
        outcome.requests = services.requests
        world.app.close()
    return outcome


def _add_alerts(world, subscribers, promises):
    for promise in (promise for promise in promises if promise.name != CITED_YOU):
        alert = Alert(promise.query, promise.name, Mode.DAILY if promise.daily else Mode.DIGEST)
        manage.add(world.app, subscribers[promise.reader].id, alert)


def at(day, hour):
    return datetime(day.year, day.month, day.day, hour, tzinfo=UTC)


def settle(world):
    """Work on through the pauses that follow a few failures."""
    world.work()
    for minutes in (1, 2, 5, 10):
        with world.app.database.read() as session:
            if not any(watch.failures for watch in watches.every(session)):
                return
        world.time.advance(minutes=minutes)
        world.work()


def _in_dblp(paper, number, pids):
    return replace(
        paper,
        aliases=paper.aliases or (f"dblp:journals/corr/P{number}",),
        authors=tuple(Author(author.name, pids[author.name]) for author in paper.authors),
    )
