"""A fictional journal, and subscribers who follow it."""

from citewire.model.alerts import Alert
from citewire.model.paper import Paper
from citewire.model.subscription import Applicant
from citewire.service.alerts import manage
from citewire.service.subscribers.subscribe import subscribe
from citewire.store import digests, watches
from tests.catalogs import preprint
from tests.dumps import word
from tests.fictional import issn
from tests.world import ADA

MOSS = (issn(1), issn(2))


def article(number, day=0, **fields):
    usual = {
        "id": f"10.5555/a{number}",
        "aliases": (f"pmid:{number}",),
        "title": f"Water uptake of {word(number)} mosses",
        "abstract": "They soak up the rain on roofs.",
        "kind": "journal",
        "venue": "The Journal of Moss Research",
        "issns": MOSS,
        "categories": (),
    }
    return preprint(number, day, **usual | fields)


def join(world, *queries, email=ADA, own=(), pubmed=False):
    """Subscribe with these alerts and the ids of one's papers. Returns the subscriber's id."""
    papers = tuple(Paper(id=identifier, title="") for identifier in own)
    row = subscribe(world.app, Applicant(papers=papers), email)
    for query in queries:
        manage.add(world.app, row.id, Alert(query, "", pubmed=pubmed))
    return row.id


def hits(world, subscriber_id):
    """The ids of all that their alerts have delivered, sorted."""
    with world.app.database.read() as session:
        sent = digests.of(session, subscriber_id, all_hits=True)
    return sorted(hit.paper.id for digest in sent for one in digest.alerts for hit in one.hits)


def targets(world, kind):
    with world.app.database.read() as session:
        return sorted(watch.target for watch in watches.every(session) if watch.kind == kind)
