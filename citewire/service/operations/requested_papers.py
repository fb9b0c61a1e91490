"""Carries out the saves whose papers have been fetched."""

from citewire.model.errors import InputError
from citewire.service.catalog.on_demand import Purpose, assign
from citewire.service.collections import notes, saved
from citewire.service.installation import Installation
from citewire.store import paper_requests
from citewire.store.tables.paper_requests import PaperRequestRow


def finish_waiting(app: Installation) -> None:
    """It is called after each poll. Saving twice does no harm."""
    with app.database.read() as session:
        ready = paper_requests.ready(session)
    for request in ready:
        error = _carry_out(app, request)
        with app.database.write() as session:
            if (row := session.get(PaperRequestRow, request.id)) and error:
                row.error = error
            elif row:
                assign(row, Purpose())


def _carry_out(app: Installation, row: PaperRequestRow) -> str | None:
    """Return why it could not be done, such as a collection that has filled up meanwhile."""
    try:
        place = saved.save(app, row.subscriber_id, row.identifier, row.collection_id)
        if row.note:
            notes.write(app, row.subscriber_id, place, row.identifier, row.note, is_shown=True)
    except InputError as error:
        return str(error)
    return None
