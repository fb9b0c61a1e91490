"""The alerts of subscribers and groups, and the record of what subscribers' have delivered."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import asdict
from datetime import datetime

from sqlmodel import Session, col, select, update

from citewire.model.alerts import Alert, AlertHits, Mode
from citewire.store import bulk, catalog
from citewire.store.bulk import by_subscriber, one_of
from citewire.store.database import chunks
from citewire.store.owners import Owner, belongs_to, columns_for
from citewire.store.tables.alerts import AlertRow, DeliveredRow
from citewire.store.tables.groups import GroupRow, MemberRow
from citewire.store.tables.subscribers import SubscriberRow

_PROBED_TOGETHER = 10
"""One statement looks up each paper of so many subscribers for every one of them."""


def rows_of_each(session: Session, subscriber_ids: Collection[int]) -> dict[int, list[AlertRow]]:
    """Returns each subscriber's alerts and mutes: "Cited you", and then the oldest first."""
    query = select(AlertRow).where(one_of(session, AlertRow.subscriber_id, subscriber_ids))
    rows = _in_order(session.exec(query))
    return by_subscriber((row.subscriber_id, row) for row in rows if row.subscriber_id)


def rows_of(session: Session, owner: Owner) -> list[AlertRow]:
    return _in_order(session.exec(select(AlertRow).where(belongs_to(AlertRow, owner))))


def _in_order(rows: Iterable[AlertRow]) -> list[AlertRow]:
    return sorted(rows, key=lambda row: (not row.alert.is_cited_you, row.id))


def to_watch_for_each(
    session: Session, subscriber_ids: Collection[int]
) -> dict[int, list[list[Alert]]]:
    """Returns for each subscriber their own alerts, and then those of each of their groups.

    A group's alerts are watched through its members, and have limits of their own.
    """
    query = select(MemberRow.subscriber_id, AlertRow).order_by(col(AlertRow.id))
    query = query.join(AlertRow, col(AlertRow.group_id) == MemberRow.group_id)
    theirs = one_of(session, MemberRow.subscriber_id, subscriber_ids)
    found = {number: {0: own} for number, own in of_each(session, subscriber_ids).items()}
    for number, row in session.exec(query.where(theirs, AlertRow.mode != Mode.MUTE)):
        found[number].setdefault(row.group_id or 0, []).append(row.alert)
    return {number: list(lists.values()) for number, lists in found.items()}


def of_each(session: Session, subscriber_ids: Collection[int]) -> dict[int, list[Alert]]:
    """Like `rows_of_each`, for callers that need only what the alerts ask for."""
    rows = rows_of_each(session, subscriber_ids)
    return {number: [row.alert for row in rows[number]] for number in subscriber_ids}


def of(session: Session, owner: Owner) -> list[Alert]:
    return [row.alert for row in rows_of(session, owner)]


def add(session: Session, owner: SubscriberRow | GroupRow, alert: Alert, now: datetime) -> AlertRow:
    version = _first_version(session, owner)
    row = AlertRow(
        **columns_for(owner if isinstance(owner, GroupRow) else owner.id),
        started_at=now,
        start_version=version,
        seen_version=version,
        **asdict(alert),
    )
    session.add(row)
    session.flush()
    return row


def change(row: AlertRow, alert: Alert) -> None:
    row.query, row.name, row.mode = alert.query, alert.name, alert.mode
    row.pubmed = alert.pubmed


def start(session: Session, owner: SubscriberRow | GroupRow, row: AlertRow, now: datetime) -> None:
    """Makes an alert begin with the papers that its owner's next digest chooses from."""
    row.start_version = row.seen_version = _first_version(session, owner)
    row.started_at = now


def _first_version(session: Session, owner: SubscriberRow | GroupRow) -> int:
    seen = owner.seen_version
    return catalog.edition(session).version if seen is None else seen


def advance(session: Session, versions: Mapping[int, int]) -> None:
    """Records by alert id the version of the catalog whose hits are all delivered."""
    for version in set(versions.values()):
        these = one_of(session, AlertRow.id, (n for n, v in versions.items() if v == version))
        statement = update(AlertRow).where(these, col(AlertRow.seen_version) < version)
        session.connection().execute(statement.values(seen_version=version))


def record(session: Session, brought: Iterable[tuple[int, AlertHits]]) -> None:
    """Records that these hits are delivered. Each comes with its subscriber's id."""
    rows = ((number, hit.paper.id, one.id) for number, one in brought for hit in one.hits)
    record_rows(session, rows)


def record_rows(session: Session, rows: Iterable[tuple[int, str, int]]) -> None:
    bulk.insert(session, DeliveredRow, ["subscriber_id", "identifier", "alert_id"], sorted(rows))


def delivered(
    session: Session, papers: Mapping[int, Collection[str]]
) -> dict[int, dict[str, set[int]]]:
    """Returns the ids of the alerts that have delivered these papers, under any identifier.

    Both the papers and the result are by subscriber id.
    """
    known_as = defaultdict(list)
    for key, identifier in catalog.identifiers_of(session, set().union(*papers.values())):
        known_as[key].append(identifier)
    query = select(DeliveredRow.subscriber_id, DeliveredRow.identifier, DeliveredRow.alert_id)
    by_whom = defaultdict[int, defaultdict[str, set[int]]](lambda: defaultdict(set))
    for some in chunks((number for number in papers if papers[number]), _PROBED_TOGETHER):
        theirs = query.where(one_of(session, DeliveredRow.subscriber_id, some))
        for chunk in chunks({same for n in some for key in papers[n] for same in known_as[key]}):
            rows = session.exec(theirs.where(one_of(session, DeliveredRow.identifier, chunk)))
            for number, identifier, alert_id in rows:
                by_whom[number][identifier].add(alert_id)
    return {
        number: {
            key: ids
            for key in papers[number]
            if (ids := {one for same in known_as[key] for one in found.get(same, ())})
        }
        for number, found in by_whom.items()
    }
