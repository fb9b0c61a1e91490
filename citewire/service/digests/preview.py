"""Previews a digest without an e-mail address, and without a running service."""

from collections.abc import Callable

from citewire.model.digest import Digest
from citewire.model.subscription import Applicant
from citewire.service.digests import build
from citewire.service.installation import Installation
from citewire.service.polling import plan, poll, readiness
from citewire.service.subscribers import subscribe
from citewire.store import due, subscribers, watches
from citewire.store.merge import merge
from citewire.store.tables.polling import WatchKind
from citewire.store.tables.subscribers import SubscriberRow


def preview(
    app: Installation,
    applicant: Applicant,
    since: str | None,
    on_poll: Callable[[poll.Polled], object],
) -> Digest:
    """Return the digest. Fetched papers stay in the catalog, but the applicant is not stored."""
    with app.database.write() as session:
        guest = subscribers.add(session, app.clock.now())
        subscribe.describe(app, session, guest, applicant)
    try:
        plan.plan(app, guest)
        while not app.settings.offline and (pending := _pending_polls(app, guest)):
            outcomes = list(filter(None, (poll.poll(app, watch_id) for watch_id in pending)))
            if not outcomes:
                break  # A running service is already doing these polls.
            for outcome in outcomes:
                on_poll(outcome)
            plan.plan(app, guest)
        return build.preview(app, [guest], since)[0]
    finally:
        with app.database.write() as session:
            session.delete(subscribers.lock(session, guest.id))
            session.flush()
            watches.drop_unwatched(session)
            merge.drop_orphaned_uploads(session)


def _pending_polls(app: Installation, guest: SubscriberRow) -> list[int]:
    """Return the ids of the polls that a first digest would wait for."""
    if readiness.is_ready(app, guest):
        return []
    now = app.clock.now()
    with app.database.read() as session:
        asked = [w for w in watches.every(session) if w.kind == WatchKind.ENRICHMENT]
        serving = [w for w in watches.serving(session, guest.id) if w.kind != WatchKind.VENUE]
    return [w.id for w in (*serving, *asked) if due.is_owed(w, now) and not w.failures]
