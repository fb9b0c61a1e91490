"""Finds the hits that alerts owe: the papers that fit, less those that were delivered.

A paper can begin to fit long after it arrived, when its abstract, its references or its published
version come. So every paper that has changed since an alert was last run is matched again, and the
record of deliveries keeps it from coming twice.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache

import numpy as np
from sqlmodel import Session

from citewire.index.builder import year_of
from citewire.index.matrices import Ints
from citewire.index.strings import hashed
from citewire.model.alerts import HANDFUL
from citewire.model.query import Field
from citewire.service.alerts.matching import AlertMatcher, Owner
from citewire.service.indexing.indexing import Indexed
from citewire.service.indexing.live_index import as_indexed, former_keys, recommendable
from citewire.store import alerts, arrivals
from citewire.store.hits import HitIds
from citewire.store.tables.alerts import AlertRow


@dataclass(slots=True)
class Owed:
    """The hits of one alert that are not delivered yet. Papers are given by their keys."""

    row: AlertRow
    keys: list[str]
    cites: dict[str, list[str]]
    """For each hit that cites papers which the alert watches, those papers."""
    has_more: bool = False
    """Whether other hits are left for later, because the digest was limited by date."""
    is_refused: bool = False
    """Whether the search engine refused the query."""
    repeats: set[str] = field(default_factory=set)
    """Those that the reader's other alerts have delivered."""
    delivered: list[str] = field(default_factory=list)
    """The papers that fit, and that this alert has delivered before."""

    def leave_out(self, delivered: Mapping[str, Collection[int]]) -> None:
        """Drops the hits that it has delivered. `delivered` has alerts' ids by paper."""
        self.delivered = [key for key in self.keys if self.row.id in delivered.get(key, ())]
        self.keys = [key for key in self.keys if self.row.id not in delivered.get(key, ())]
        self.repeats = delivered.keys() & self.keys

    @property
    def is_complete(self) -> bool:
        return not (self.has_more or self.is_refused)

    @property
    def kept_out_of_digest(self) -> list[str]:
        """The papers that the digest's places must not go to.

        Without a whole category a digest would be left with no good paper, so those hits compete.
        """
        competes = len(self.keys) > HANDFUL and self.row.alert.is_for_whole_categories
        return self.delivered if competes else [*self.keys, *self.delivered]


def owed(
    session: Session,
    indexed: Indexed,
    due: Mapping[int, Sequence[AlertRow]],
    owners: Mapping[int, Owner],
    given: Collection[str] = (),
    *,
    by_date: bool = False,
) -> dict[int, list[Owed]]:
    """Returns what each of the `due` alerts owes. All three mappings are by subscriber id.

    The `given` papers count whenever they arrived, as those of a first digest do. If they were
    chosen `by_date`, all other new arrivals wait.
    """
    every = [row for rows in due.values() for row in rows]
    if not every:
        return {number: [] for number in due}
    news = _News(session, indexed, every, given)
    found = {
        number: [news.hits(owners[number], row, by_date) for row in rows]
        for number, rows in due.items()
    }
    fitting = {number: {k for one in theirs for k in one.keys} for number, theirs in found.items()}
    for number, delivered in alerts.delivered(session, fitting).items():
        for one in found[number]:
            one.leave_out(delivered)
    return found


def owed_to_group(
    session: Session,
    indexed: Indexed,
    rows: Sequence[AlertRow],
    delivered: Mapping[str, Collection[int]],
    given: Collection[str],
) -> list[Owed]:
    """Like `owed`, for all the alerts and mutes of a group, which has its own record of papers."""
    if not (due := [row for row in rows if not row.alert.is_mute]):
        return []
    news, owner = _News(session, indexed, due, given), Owner([row.alert for row in rows], own=())
    found = [news.hits(owner, row, by_date=False) for row in due]
    for one in found:
        one.leave_out(delivered)
    return found


def possible_hits(session: Session, indexed: Indexed, seen: int) -> list[str]:
    """Returns the papers to rank for alerts that were last run on the version `seen`."""
    index, version = indexed.index, indexed.edition.version
    changed = arrivals.changed_after(session, seen, version)
    keys = {*changed, *arrivals.newly_citing(session, seen, version)}
    return recommendable(index, as_indexed(session, index, sorted(keys)))


class _News:
    """The papers that may be new to any of these alerts. The arrays have a value for each row."""

    def __init__(
        self, session: Session, indexed: Indexed, rows: Sequence[AlertRow], given: Collection[str]
    ) -> None:
        index, version = indexed.index, indexed.edition.version
        self._index = index
        changed = arrivals.changed_after(session, min(row.seen_version for row in rows), version)
        former = former_keys(session, index, changed)
        versions = {known: v for key, v in changed.items() for known in former.get(key, [key])}
        changed_rows = index.ids.positions.find(hashed(versions))
        self._arrived_in, self._announced_in = np.zeros((2, len(index)), np.int32)
        self._arrived_in[changed_rows] = [arrived for arrived, _ in versions.values()]
        self._announced_in[changed_rows] = [again or 0 for _, again in versions.values()]
        self._is_given = np.zeros(len(index), bool)
        self._is_given[index.rows(given)] = True
        candidates = self._is_given | (self._arrived_in > 0)
        self._of_changes = AlertMatcher(index, np.flatnonzero(candidates))

        @cache
        def newly_citing(seen: int) -> Ints:
            keys = arrivals.newly_citing(session, seen, version)
            return index.rows(as_indexed(session, index, keys))

        self._newly_citing = newly_citing
        if watching := [row for row in rows if row.alert.wanted(Field.CITES)]:
            candidates |= index.searchable & (
                index.years > _day(min(r.started_at for r in watching))
            )
            for seen in {row.seen_version for row in watching}:
                candidates[newly_citing(seen)] = True
        self._of_citers = AlertMatcher(index, np.flatnonzero(candidates))

    def hits(self, owner: Owner, row: AlertRow, by_date: bool) -> Owed:
        alert = row.alert
        watches = bool(alert.wanted(Field.CITES))
        matcher = self._of_citers if watches else self._of_changes
        rows = matcher.hits(owner, alert)
        if not len(rows):
            return Owed(row, [], {}, is_refused=alert.query in matcher.refused)
        arrived_in, cites = self._arrived_in[rows], {}
        is_news = arrived_in > row.start_version
        if alert.wanted(Field.VENUE, Field.ISSN):
            # A journal's new article is news even if its preprint is older than the alert.
            is_news |= self._announced_in[rows] > row.start_version
        if watches:
            # A citation can also come to light without any change to the citing paper: when the
            # cited one merges, or the reader adds it. So its date is enough to make it news.
            is_later = self._index.years[rows] > _day(row.started_at)
            is_late = is_later | np.isin(rows, self._newly_citing(row.seen_version))
            cites = matcher.cited_by_each(
                owner, alert, rows[is_news | is_late | self._is_given[rows]]
            )
            is_news |= is_late & np.array([key in cites for key in matcher.keys(rows)])
        waits = (arrived_in > row.seen_version) & by_date & ~self._is_given[rows]
        keys = matcher.keys(rows[self._is_given[rows] | is_news & ~waits])
        return Owed(row, keys, cites, has_more=bool(waits.any()))


def _day(moment: datetime) -> np.float32:
    """Returns the day in the form of `Index.years`."""
    return np.float32(year_of(f"{moment:%Y-%m-%d}"))


def in_order(
    theirs: Sequence[Owed], scores: Mapping[str, float], sent: Collection[str] = ()
) -> list[HitIds]:
    """Returns those of a reader's alerts that have hits, each in the order of the `scores`.

    `sent` are the papers of the reader's digests, this one included.
    """
    shown: set[str] = set()
    found = []
    for one in (one for one in theirs if one.keys):
        # A hit that was not ranked, such as an erratum, comes last.
        keys = tuple(sorted(one.keys, key=lambda key: -scores.get(key, -math.inf)))
        known = (key for key in keys if key in sent or key in one.repeats or key in shown)
        repeats = tuple(key for key in known if key not in one.cites)
        row = one.row
        found.append(HitIds(row.id, row.name, keys, row.alert.is_cited_you, one.cites, repeats))
        shown.update(found[-1].handful().papers)
    return found
