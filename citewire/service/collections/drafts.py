"""A collection's draft: storing it, correcting it and removing it."""

from citewire.model.drafts import Draft
from citewire.service.collections.access import Right, require
from citewire.service.installation import Installation
from citewire.store import catalog, drafts, subscribers
from citewire.store.tables.drafts import DraftRow


def put(app: Installation, subscriber_id: int, collection_id: int, draft: Draft) -> None:
    """Gives the collection this draft, in place of any earlier version."""
    with app.database.write() as session:
        subscribers.lock(session, subscriber_id)
        require(session, subscriber_id, collection_id, Right.MANAGE)
        now = app.clock.now()
        row = drafts.of(session, collection_id) or DraftRow(
            collection_id=collection_id,
            uid=subscribers.new_uid(),
            content=draft,
            changed_at=now,
            seen_version=catalog.edition(session).version,
        )
        row.content, row.changed_at = draft, now
        session.add(row)
