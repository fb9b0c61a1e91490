"""Has those of a draft's references fetched that the catalog lacks. A worker asks the sources."""

from sqlmodel import Session

from citewire.service import privacy
from citewire.service.catalog import on_demand
from citewire.service.catalog.ingest import queue_lookups
from citewire.service.installation import Installation
from citewire.service.polling.seeds import SEEDS
from citewire.store import catalog, drafts, paper_requests
from citewire.store.tables.drafts import DraftRow
from citewire.store.tables.polling import Need, Priority


def request(app: Installation, session: Session, row: DraftRow) -> None:
    """Queues the references that no earlier version had, and drops those that are gone.

    Identifiers are asked about in batches. Each title costs a request, so their number is limited.
    """
    entries = [] if app.settings.offline else privacy.searchable_references(row.content)
    known = catalog.recognised(session, entries)
    lacking = [entry for entry, found in zip(entries, known, strict=True) if not found]
    named = [entry for entry in lacking if not entry.title]
    titled = [entry for entry in lacking if entry.title][:SEEDS]
    new = drafts.set_lookups(session, row.collection_id, [*named, *titled])
    paper_requests.drop_unrequested_lookups(session)
    for identifier in new.intersection(entry.id for entry in named):
        on_demand.queue(app, session, identifier, Priority.ROUTINE)
    titles = [entry.id for entry in titled if entry.id in new]
    source = app.clients.semantic_scholar.source
    queue_lookups(app, session, source, Need.MATCH, titles, Priority.ROUTINE)
