"""A subscriber's saves and recommendations that wait for their papers to be fetched."""

from dataclasses import dataclass

from sqlmodel import Session

from citewire.service.catalog import on_demand
from citewire.service.catalog.on_demand import Purpose
from citewire.service.catalog.pasted_ids import identifier_in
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
        return [_awaited(app, session, row) for row in rows if row.collection_id or row.group_id]


def cancel(app: Installation, subscriber_id: int, typed: str, group_id: int | None = None) -> bool:
    """Withdraw the recommendation to this group, or else the saves. Return whether any waited."""
    identifier = identifier_in(typed, app.settings.site)
    with app.database.write() as session:
        rows = [
            row
            for row in paper_requests.of(session, subscriber_id)
            if row.identifier == identifier
            and (row.group_id == group_id if group_id else row.collection_id)
        ]
        for row in rows:
            on_demand.assign(row, Purpose())  # The row stays, since it counts towards the limit.
    return bool(rows)


def _awaited(app: Installation, session: Session, row: PaperRequestRow) -> Awaited:
    purpose = Purpose(row.collection_id, row.group_id, row.note)
    if row.error:
        status = f"{row.identifier} has come, but could not be added. {row.error}"
    elif on_demand.known_key(app, session, row.identifier):
        status = f"{row.identifier} has come, and is being added."
    else:
        status = str(on_demand.state(app, session, row.identifier, purpose))
    return Awaited(row.identifier, purpose, status)
