"""A subscriber's saves that wait for their papers to be fetched."""

from dataclasses import dataclass

from sqlmodel import Session

from citewire.formats.bibliographies.pasted_ids import identifier_in
from citewire.service.catalog import on_demand
from citewire.service.catalog.on_demand import Purpose
from citewire.service.collections import access
from citewire.service.installation import Installation
from citewire.store import paper_requests
from citewire.store.tables.paper_requests import PaperRequestRow


@dataclass(frozen=True, slots=True)
class Awaited:
    identifier: str
    purpose: Purpose
    status: str
    """A sentence on how far it has got."""


def of(app: Installation, subscriber_id: int) -> list[Awaited]:
    with app.database.read() as session:
        rows = paper_requests.of(session, subscriber_id)
        return [_awaited(app, session, row) for row in rows if row.collection_id]


def cancel(app: Installation, subscriber_id: int, typed: str, collection_id: int | None) -> bool:
    """Withdraw a save. Without a collection, withdraw all saves of the paper.

    Return whether one of them was still waiting for its paper.
    """
    with app.database.write() as session:
        if collection_id is not None:
            access.require(session, subscriber_id, collection_id, access.Right.READ)
        rows = [
            row
            for row in paper_requests.of(session, subscriber_id, identifier_in(typed) or typed)
            if row.collection_id and collection_id in (None, row.collection_id)
        ]
        was_waiting = any(not row.error for row in rows)
        for row in rows:
            on_demand.assign(row, Purpose())  # The row stays, since it counts towards the limit.
    return was_waiting


def _awaited(app: Installation, session: Session, row: PaperRequestRow) -> Awaited:
    if row.error:
        status = f"{row.identifier} has come, but could not be added. {row.error}"
    elif on_demand.known_key(app, session, row.identifier):
        status = f"{row.identifier} has come, and is being added."
    else:
        status = str(on_demand.state(app, session, row.identifier, [row]))
    return Awaited(row.identifier, Purpose(row.collection_id, row.note), status)
