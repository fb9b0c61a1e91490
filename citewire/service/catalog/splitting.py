"""Lets the operator look at a merged paper's records, and split it."""

from citewire.model import identifiers
from citewire.model.errors import InputError
from citewire.model.paper import Paper
from citewire.model.records import Origin, Record
from citewire.service.installation import Installation
from citewire.store import catalog
from citewire.store.merge import splits


def records_of(app: Installation, paper_id: str) -> list[Record]:
    """Returns what the sources say about a paper."""
    with app.database.read() as session:
        rows = catalog.row_ids(session, [identifiers.canonical(paper_id)])
        found = [r for listed in catalog.records(session, rows.values()).values() for r in listed]
    if described := [record for record in found if record.origin is not Origin.UPLOAD]:
        return described
    raise InputError(f"No source has described a paper with the id {paper_id}.")


def split(app: Installation, one: str, other: str, *, undo: bool = False) -> list[Paper]:
    """Makes two ids different papers for good, or undoes that. Returns the papers of the ids."""
    ids = identifiers.canonical(one), identifiers.canonical(other)
    with app.database.write() as session:
        splits.set_apart(session, ids, not undo, app.clock.now())
        return list(dict.fromkeys(catalog.papers(session, ids).values()))
