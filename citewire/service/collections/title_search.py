"""Lets a subscriber or guest have the titles of their entries searched at Semantic Scholar."""

from collections.abc import Collection

from sqlmodel import Session

from citewire.model import matching
from citewire.model.paper import Paper
from citewire.service import privacy
from citewire.service.catalog.ingest import queue_lookups
from citewire.service.collections import access
from citewire.service.installation import Installation
from citewire.service.polling.seeds import SEEDS, describing, newest_first, priority_of
from citewire.store import catalog, due, saved, subscribers
from citewire.store.tables.polling import Need


def entries(app: Installation, subscriber_id: int, collection_id: int | None = None) -> list[Paper]:
    """Returns the newest uploads that have no usable identifier and were never searched for.

    They are those among the subscriber's papers, or those that a collection of theirs holds.
    """
    with app.database.read() as session:
        return _unsearched(app, session, subscriber_id, collection_id)


def request(
    app: Installation,
    subscriber_id: int,
    keys: Collection[str] | None = None,
    collection_id: int | None = None,
) -> None:
    """Queues a search for those of the `entries` that have these keys, or for all with None."""
    with app.database.write() as session:
        row = subscribers.lock(session, subscriber_id)
        offered = _unsearched(app, session, row.id, collection_id)
        chosen = [paper.id for paper in offered if keys is None or paper.id in keys]
        source = app.clients.semantic_scholar.source
        queue_lookups(app, session, source, Need.MATCH, chosen, priority_of(row))
        if chosen and row.email is None:  # A guest's preview is made again with what is found.
            row.preview = None
            due.restart(row, app.clock.now())


def _unsearched(
    app: Installation, session: Session, subscriber_id: int, collection_id: int | None
) -> list[Paper]:
    if collection_id is None:
        papers = describing(session, subscriber_id)
    else:
        access.require(session, subscriber_id, collection_id, access.Right.MANAGE)
        held = catalog.papers(session, saved.keys(session, [collection_id]))
        papers = newest_first(held.values())
    seeds, scholar = papers[:SEEDS], app.clients.semantic_scholar
    unnamed = [p for p in seeds if matching.title_key(p) and not scholar.knows(p.id)]
    allowed = privacy.searchable_titles(session, [paper.id for paper in unnamed])
    return [paper for paper in unnamed if paper.id not in allowed]
