"""The daemon's housekeeping: a check of the sources at startup, and regular clean-up."""

from datetime import datetime, timedelta

from citewire.service.catalog import on_demand
from citewire.service.groups.invitations import LASTS as INVITATIONS_LAST
from citewire.service.installation import Installation
from citewire.service.operations import usage
from citewire.service.polling import journal_watches, operator_fields
from citewire.service.signup.signup import GUESTS_STAY
from citewire.store import (
    erasure,
    forecasts,
    group_invitations,
    lookups,
    member_imports,
    outbox,
    paper_requests,
    processes,
    subscribers,
    summaries,
    watch_arrivals,
    watches,
)
from citewire.store.merge import merge
from citewire.store.tables.polling import WatchKind

CLEAN_UP = "clean-up"
"""Its heartbeat is the latest time by which anything was deleted."""

_MESSAGES_KEPT = timedelta(days=30)
_STOPPED_WATCHED = timedelta(days=30)
"""How long polling goes on for a stopped address, so that undoing the stop misses no paper."""
_IMPORTS_KEPT = timedelta(weeks=1)
"""The result of an import of people holds the addresses of the rows that failed."""
_SEARCHES_KEPT = timedelta(days=1)


def probe_sources(app: Installation) -> None:
    """Queue one request to DBLP and to arXiv, so that a blocked network is noticed early.

    Also start watching the operator's fields and categories, journals' names and retractions.
    """
    with app.database.write() as session:
        for client in (app.clients.dblp, app.clients.arxiv):
            probe = watches.Watch(WatchKind.PROBE, client.source.name, client.source.name)
            watches.bring_forward(session, probe, app.clock.now())
    operator_fields.pin(app)
    for kind in (WatchKind.JOURNAL_LIST, WatchKind.RETRACTIONS):
        journal_watches.watch_for_everyone(app, kind)


def tidy(app: Installation, earlier: datetime | None = None) -> None:
    """Delete expired sign-ups, old messages, and rows that nothing refers to any more.

    With an `earlier` reading of the clock, only what is old by both readings is deleted. So a clock
    that is ahead for a while deletes nothing.
    """
    now = min(app.clock.now(), earlier or app.clock.now())
    usage.keep(app, now)
    with app.database.write() as session:
        processes.beat(session, CLEAN_UP, now)
        subscribers.drop_guests(session, now - GUESTS_STAY)
        merge.drop_orphaned_uploads(session)
        if days := app.settings.keep_digests_days:
            erasure.delete_digests(session, now - timedelta(days=days))
        outbox.drop_finished(session, now - _MESSAGES_KEPT)
        paper_requests.drop_old(session, now - on_demand.COUNTED_FOR, now - on_demand.PURPOSE_KEPT)
        on_demand.ask_again(app, session)
        member_imports.drop_finished(session, now - _IMPORTS_KEPT)
        group_invitations.drop_old(session, now - INVITATIONS_LAST)
        lookups.drop_answered_arrivals(session)
        for row in subscribers.stopped(session):
            if row.unsubscribed_at and row.unsubscribed_at < now - _STOPPED_WATCHED:
                watches.assign(session, row.id, [], now)
        forecasts.drop_past(session, now)
        summaries.drop_stale_jobs(session, now)
        watch_arrivals.drop_old(session, now)
        watches.drop_unwatched(session)
        watches.drop_searches(session, now - _SEARCHES_KEPT)
    app.database.erase_traces()
