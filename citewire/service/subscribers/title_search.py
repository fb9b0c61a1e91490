"""Lets a subscriber or guest have the titles of their entries searched at Semantic Scholar."""

from collections.abc import Collection

from sqlmodel import Session

from citewire.model import matching
from citewire.model.paper import Paper
from citewire.service import privacy
from citewire.service.catalog.ingest import queue_lookups
from citewire.service.installation import Installation
from citewire.service.polling.seeds import SEEDS, describing, priority_of
from citewire.store import due, subscribers
from citewire.store.tables.polling import Need


def entries(app: Installation, subscriber_id: int) -> list[Paper]:
    """Returns the newest uploads that have no usable identifier and were never searched for."""
    with app.database.read() as session:
        return _unsearched(app, session, subscriber_id)


def request(app: Installation, subscriber_id: int, keys: Collection[str] | None = None) -> None:
    """Queues a search for those of the `entries` that have these keys, or for all with None."""
    with app.database.write() as session:
        row = subscribers.lock(session, subscriber_id)
        chosen = [p.id for p in _unsearched(app, session, row.id) if keys is None or p.id in keys]
        source = app.clients.semantic_scholar.source
        queue_lookups(app, session, source, Need.MATCH, chosen, priority_of(row))
        if chosen and row.email is None:  # A guest's preview is made again with what is found.
            row.preview = None
            due.restart(row, app.clock.now())


def _unsearched(app: Installation, session: Session, subscriber_id: int) -> list[Paper]:
    seeds, scholar = describing(session, subscriber_id)[:SEEDS], app.clients.semantic_scholar
    unnamed = [p for p in seeds if matching.title_key(p) and not scholar.knows(p.id)]
    allowed = privacy.searchable_titles(session, [paper.id for paper in unnamed])
    return [paper for paper in unnamed if paper.id not in allowed]
