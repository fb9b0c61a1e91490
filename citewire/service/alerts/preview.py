"""Shows what an alert would have brought in the last month, before it is saved."""

from dataclasses import dataclass

import numpy as np

from citewire.model.alerts import Alert
from citewire.model.paper import Paper
from citewire.service.alerts import manage
from citewire.service.alerts.matching import AlertMatcher, Owner
from citewire.service.indexing.live_index import as_indexed, papers_of, published_index
from citewire.service.installation import Installation
from citewire.service.subscribers.profile import profile_of
from citewire.store import alerts, arrivals
from citewire.store.tables.subscribers import SubscriberRow

_DAYS = 30
_SHOWN = 10


@dataclass(frozen=True, slots=True)
class Preview:
    alert: Alert
    """As it would be saved."""
    papers: list[Paper]
    """The newest of its hits."""
    count: int
    considered: int
    """How many papers arrived in that month."""
    until: str
    """The date on which the month ends: that of the newest paper."""


def preview(
    app: Installation, subscriber: SubscriberRow, typed: Alert, replacing: int | None = None
) -> Preview:
    """Returns the hits that the subscriber's mutes leave. For a mute, they are what it hides."""
    alert, now = manage.checked(app, typed), app.clock.now()
    with app.database.read() as session:
        index, newest = published_index(app, session), arrivals.newest_date(session, now)
        month = arrivals.of_days(session, newest, _DAYS, now, for_alerts=True)
        keys = as_indexed(session, index, month)
        others = [
            row.alert
            for row in alerts.rows_of(session, subscriber.id)
            if row.id != replacing and row.alert.identity != alert.identity
        ]
        profile = profile_of(session, index, subscriber, keys, exclude_sent=False)
        owner = Owner.of(index, others, profile, subscriber.names)
        rows = AlertMatcher(index, index.rows(keys)).hits(owner, alert)
        shown = rows[np.argsort(-index.years[rows], kind="stable")[:_SHOWN]]
        return Preview(alert, papers_of(session, index, shown), len(rows), len(keys), newest)
