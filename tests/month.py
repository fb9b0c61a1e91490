"""A month of an installation that starts empty, with no keys, and serves readers of journals.

Up to four sources give each paper. Every third was a preprint under another title, every second
journal has a feed, and every fourth reader has PubMed searched.
"""

import random
from collections import Counter
from dataclasses import dataclass, field
from datetime import date, timedelta

from citewire.model.alerts import Alert, Kind
from citewire.model.paper import PREPRINT, Paper
from citewire.model.query import quote
from citewire.model.subscription import Applicant
from citewire.service.alerts import following, manage
from citewire.service.operations import maintenance
from citewire.service.polling import operator_feeds
from citewire.service.polling.poll import poll_everything
from citewire.service.subscribers.subscribe import subscribe
from citewire.store import arrivals, catalog, digests
from tests import quarter
from tests.standins import StandIns
from tests.world import Time, World

_LEAD = timedelta(days=10)
"""A preprint comes this long before its article."""
_FEED_LENGTH = timedelta(weeks=2)
_OWN_PAPERS = 3
_FAULTS = {
    **{service: ["429", "truncated", "down"] for service in ("crossref", "europe_pmc", "biorxiv")},
    **{service: quarter.FAULTS[service] for service in ("semantic_scholar", "openalex")},
}


@dataclass
class Outcome(quarter.Outcome):
    """In `arrived`, a preprint and its article count as one."""

    delivered: Counter = field(default_factory=Counter)
    """How often each reader was given each paper of the journals that they follow."""
    ranked_twice: int = 0
    """How often a reader's digests chose a paper that they had chosen, in any version."""


def simulate(journals, readers, start, days, home):
    """`journals` has each journal's papers by its name, and there are so many `readers`.

    Each reader has written in one journal before the `start`, and follows two others.
    """
    time, chance, outcome = Time(quarter.at(start, 12)), random.Random(0), Outcome()
    articles = [paper for papers in journals.values() for paper in papers]
    preprints = {p.id: _preprint(p, number) for number, p in enumerate(articles) if number % 3 == 0}
    article_of = {preprint.id: doi for doi, preprint in preprints.items()}
    article_of |= {paper.id: paper.id for paper in articles}
    with StandIns(time) as services:
        services.europe_pmc.empty_share = 0.2
        services.publish([*articles, *preprints.values()])
        for article in (article for article in articles if article.id in preprints):
            services.link(preprints[article.id], article)
        world = World(time, services, home=home, database_url=None, biorxiv_categories="medrxiv")
        for address in _fill_feeds(services, journals, start):
            operator_feeds.add(world.app, address)
        maintenance.probe_sources(world.app)
        world.work()
        chosen = [chance.sample(sorted(journals), 3) for _ in range(readers)]
        ids = [_join(world, n, journals, names, chance) for n, names in enumerate(chosen)]
        list(poll_everything(world.app))
        world.work()
        outcome.joining, version = Counter(visit.service for visit in services.requests), 0
        # The last papers come with the next weekly digest.
        for day in (start + timedelta(days=day) for day in range(1, days + 8)):
            _fill_feeds(services, journals, day)
            for hour in (1, 13):
                time.now = max(time.now, quarter.at(day, hour))
                service = chance.choice(list(_FAULTS))
                services.fail(service, chance.choice(_FAULTS[service]), chance.randint(1, 3))
                quarter.settle(world)
                with world.app.database.read() as session:
                    outcome.arrived.update(map(article_of.get, arrivals.after(session, version)))
                    version = catalog.edition(session).version
        first, last = str(start), str(start + timedelta(days=days - 1))
        due = {
            name: [
                paper.id for paper in papers if first <= paper.date <= last and paper.is_research
            ]
            for name, papers in journals.items()
        }
        _count(world, outcome, dict(zip(ids, chosen, strict=True)), due, article_of)
        outcome.requests = services.requests
        world.app.close()
    return outcome


def _preprint(article, number):
    day = date.fromisoformat(article.date) - _LEAD
    return Paper(
        id=f"10.1101/{day:%Y.%m.%d}.{10_000_000 + number}",
        title=f"Early findings, series {number}",
        abstract=article.abstract,
        authors=article.authors,
        date=str(day),
        kind=PREPRINT,
        categories=("medrxiv.epidemiology",),
    )


def _fill_feeds(services, journals, today):
    oldest = str(today - _FEED_LENGTH)
    return [
        services.journal_feed(str(number), (p for p in papers if p.date >= oldest))
        for number, papers in enumerate(journals.values())
        if number % 2
    ]


def _join(world, number, journals, names, chance):
    main, by_name, by_issn = (journals[name] for name in names)
    earlier = [paper for paper in main if paper.date < str(world.time.now.date())]
    own = chance.sample(earlier, _OWN_PAPERS)
    applicant = Applicant(papers=tuple(Paper(id=paper.id, title="") for paper in own))
    row = subscribe(world.app, applicant, f"reader{number}@example.org")
    for typed in (by_name[0].venue, chance.choice(by_issn[0].issns)):
        following.follow(world.app, row.id, Kind.VENUE, typed)
    if number % 4 == 0:
        word = max(filter(str.isalpha, own[0].title.split()), key=len, default="study")
        manage.add(world.app, row.id, Alert(quote(word), "PubMed", pubmed=True))
    return row.id


def _count(world, outcome, chosen, due, article_of):
    """`chosen` has each reader's journals by subscriber id, and `due` each journal's papers."""
    theirs = {doi for names in chosen.values() for name in names for doi in due[name]}
    outcome.arrived = Counter({doi: outcome.arrived[doi] for doi in theirs})
    with world.app.database.read() as session:
        outcome.catalog_size = catalog.size(session)
        for number, (_, *followed) in chosen.items():
            outcome.digests[number] = sent = digests.of(session, number, all_hits=True)
            hits = (hit for d in sent for a in d.alerts if a.name in followed for hit in a.hits)
            times = Counter(article_of[hit.paper.id] for hit in hits)
            for doi in (doi for name in followed for doi in due[name]):
                outcome.delivered[number, doi] = times[doi]
            ranked = [article_of[item.paper.id] for digest in sent for item in digest.items]
            outcome.ranked_twice += len(ranked) - len(set(ranked))
