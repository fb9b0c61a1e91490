"""Runs readers' alerts and mutes against some papers of the index."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from citewire.discovery.matching import Matcher
from citewire.index.index import Index
from citewire.index.matrices import Ints, columns_of
from citewire.model.alerts import Alert
from citewire.model.errors import InputError
from citewire.model.query import ME, Field, parse
from citewire.ranking.profile import Profile
from citewire.service.subscribers.profile import signed_with
from citewire.store.tables.alerts import AlertRow
from citewire.store.tables.subscribers import SubscriberRow


@dataclass(frozen=True, slots=True)
class Owner:
    """Someone whose alerts are run."""

    alerts: Sequence[Alert]
    """With their mutes."""
    own: Collection[str]
    """The papers that `cites:me` stands for."""
    signed: Collection[str] = ()
    """Other papers with their name on them. A citation by one of these counts as their own."""

    @classmethod
    def of(
        cls, index: Index, alerts: Sequence[Alert], profile: Profile, names: Iterable[str]
    ) -> Self:
        return cls(alerts, profile.own, signed_with(index, names))

    @classmethod
    def of_each(
        cls,
        index: Index,
        subscribers: Sequence[SubscriberRow],
        profiles: Iterable[Profile],
        alerts: Mapping[int, Sequence[AlertRow]],
    ) -> dict[int, Self]:
        """Returns the owners by subscriber id, which is also the key of the `alerts`."""
        return {
            row.id: cls.of(index, [one.alert for one in alerts[row.id]], profile, row.names)
            for row, profile in zip(subscribers, profiles, strict=True)
        }


class AlertMatcher:
    """Matches each distinct query once, however many readers have it."""

    def __init__(self, index: Index, among: Ints) -> None:
        self._index, self._among = index, among
        self._matched: dict[str, Ints] = {}
        self.refused: set[str] = set()
        """The queries that could not be run. Such a query has no hits, and stops no other."""

    def hits(self, owner: Owner, alert: Alert) -> Ints:
        """Returns the rows of the papers that fit and are not muted. "Cited you" ignores mutes."""
        rows = self._rows(owner, alert)
        if len(rows) and not alert.is_cited_you and not alert.is_mute:
            for mute in (other for other in owner.alerts if other.is_mute):
                rows = rows[~np.isin(rows, self._rows(owner, mute))]
        return rows

    def muted(self, owner: Owner) -> set[str]:
        """Returns the keys of the papers that fit any of the owner's mutes."""
        mutes = (alert for alert in owner.alerts if alert.is_mute)
        return {key for mute in mutes for key in self.keys(self._rows(owner, mute))}

    def keys(self, rows: Ints) -> list[str]:
        return [self._index.ids[row] for row in rows.tolist()]

    def cited_by_each(self, owner: Owner, alert: Alert, rows: Ints) -> dict[str, list[str]]:
        """Returns by key which of the papers that the alert watches each of these cites, if any."""
        index, watched = self._index, alert.wanted(Field.CITES)
        if not (watched and len(rows)):
            return {}
        named = {work: key for key in watched if key != ME for work in index.works([key]).tolist()}
        own = set(index.rows(owner.own).tolist()) if ME in watched else set()
        cited = {
            index.ids[row]: [
                named.get(work) or index.ids[work]
                for work in columns_of(index.references, row).tolist()
                if work in named or work in own
            ]
            for row in rows.tolist()
        }
        return {key: keys for key, keys in cited.items() if keys}

    def _rows(self, owner: Owner, alert: Alert) -> Ints:
        if (rows := self._matched.get(alert.query)) is not None:
            return rows
        try:
            rows = self._matcher.rows(parse(alert.query), owner.own)
        except InputError:  # As the catalog grows, a `*` can come to fit too many words.
            rows = np.zeros(0, np.int32)
            self.refused.add(alert.query)
        if not alert.depends_on_reader:
            self._matched[alert.query] = rows
        elif len(rows) and owner.signed and ME in alert.wanted(Field.CITES):
            rows = rows[~np.isin(rows, self._index.rows(owner.signed))]
        return rows

    @cached_property
    def _matcher(self) -> Matcher:
        return Matcher(self._index, self._among)
