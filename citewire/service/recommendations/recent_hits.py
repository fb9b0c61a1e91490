"""The hits of a subscriber's alerts among the papers of a period, whether or not they were sent."""

from collections.abc import Mapping, Sequence

from sqlmodel import Session

from citewire.index.index import Index
from citewire.model.alerts import AlertHits
from citewire.model.errors import NotFoundError
from citewire.ranking.profile import Profile
from citewire.service.alerts.matching import AlertMatcher, Owner
from citewire.service.alerts.owed import Owed, in_order
from citewire.store import alerts, hits
from citewire.store.tables.subscribers import SubscriberRow


class RecentHits:
    def __init__(
        self,
        session: Session,
        index: Index,
        subscriber: SubscriberRow,
        profile: Profile,
        keys: Sequence[str],
    ) -> None:
        rows, matcher = (
            alerts.rows_of(session, subscriber.id),
            AlertMatcher(index, index.rows(keys)),
        )
        self.owner = Owner.of(index, [row.alert for row in rows], profile, subscriber.names)
        self._session, self._found = session, dict[int, Owed]()
        self.names: dict[str, list[str]] = {}
        """By key, the names of the alerts that each hit fits."""
        for row in (row for row in rows if not row.alert.is_mute):
            fitting = matcher.hits(self.owner, row.alert)
            cites = matcher.cited_by_each(self.owner, row.alert, fitting)
            self._found[row.id] = Owed(row, matcher.keys(fitting), cites)
            for key in self._found[row.id].keys:
                labels = self.names.setdefault(key, [])
                labels += [] if row.alert.is_cited_you else [row.name]

    def handfuls(self, scores: Mapping[str, float]) -> tuple[AlertHits, ...]:
        """Returns the alerts that have hits, each with its best few."""
        ordered = in_order(list(self._found.values()), scores)
        return hits.read(self._session, [[one.handful() for one in ordered]])[0]

    def page(
        self, scores: Mapping[str, float], alert_id: int, offset: int, limit: int
    ) -> AlertHits:
        if not (found := self._found.get(alert_id)):
            raise NotFoundError("You have no such alert. It may have been removed.")
        pages = [one.page(offset, limit) for one in in_order([found], scores)]
        [read] = hits.read(self._session, [pages])
        return read[0] if read else AlertHits(found.row.name, (), id=alert_id)
