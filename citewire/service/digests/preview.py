"""Previews a digest without an e-mail address, and without a running service."""

from collections.abc import Callable
from dataclasses import replace

from citewire.model.digest import Digest
from citewire.model.drafts import Draft
from citewire.model.subscription import Applicant, Role
from citewire.service.collections import drafts, saved
from citewire.service.digests import build
from citewire.service.installation import Installation
from citewire.service.polling import plan, poll, readiness
from citewire.service.subscribers import subscribe
from citewire.store import due, paper_requests, subscribers, watches
from citewire.store.merge import merge
from citewire.store.tables.polling import WatchKind
from citewire.store.tables.subscribers import SubscriberRow

_DRAFT = "Your draft"


def preview(
    app: Installation,
    applicant: Applicant,
    since: str | None,
    on_poll: Callable[[poll.Polled], object],
    draft: Draft | None = None,
) -> Digest:
    """Return the digest. Fetched papers stay in the catalog, but the applicant is not stored.

    A draft gets a section, as in a collection. Given by itself, it chooses the digest's papers.
    """
    with app.database.write() as session:
        guest = subscribers.add(session, app.clock.now())
        subscribe.describe(app, session, guest, applicant)
    try:
        if draft:
            collection = saved.create(app, guest.id, _DRAFT)
            saved.change(app, guest.id, collection, name=_DRAFT, is_interest=True)
            drafts.put(app, guest.id, collection, draft)
        plan.plan(app, guest)
        while not app.settings.offline and (pending := _pending_polls(app, guest)):
            outcomes = list(filter(None, (poll.poll(app, watch_id) for watch_id in pending)))
            if not outcomes:
                break  # A running service is already doing these polls.
            for outcome in outcomes:
                on_poll(outcome)
            plan.plan(app, guest)
        [digest] = build.preview(app, [guest], since)
        return _with_draft(digest, draft, applicant) if draft else digest
    finally:
        with app.database.write() as session:
            session.delete(subscribers.lock(session, guest.id))
            session.flush()
            watches.drop_unwatched(session)
            merge.drop_orphaned_uploads(session)
            paper_requests.drop_unrequested_lookups(session)
        app.database.erase_traces()


def _with_draft(digest: Digest, draft: Draft, applicant: Applicant) -> Digest:
    items = tuple(i for i in digest.collection_items if not draft.is_version(i.paper, cosine=0))
    if applicant != Applicant(Role.LIKED):
        return replace(digest, collection_items=items)
    alone = tuple(replace(item, interest=None, collection=None) for item in items)
    return replace(digest, items=alone, collection_items=(), runners_up=())


def _pending_polls(app: Installation, guest: SubscriberRow) -> list[int]:
    """Return the ids of the polls that a first digest would wait for."""
    if readiness.is_ready(app, guest):
        return []
    now = app.clock.now()
    with app.database.read() as session:
        asked = [w for w in watches.every(session) if w.kind == WatchKind.ENRICHMENT]
        serving = [w for w in watches.serving(session, guest.id) if w.kind != WatchKind.VENUE]
    return [w.id for w in (*serving, *asked) if due.is_owed(w, now) and not w.failures]
