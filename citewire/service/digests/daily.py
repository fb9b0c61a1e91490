"""Chooses the mail of daily alerts, which comes between two digests and has only their hits."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from sqlmodel import Session

from citewire.model.alerts import Mode
from citewire.model.digest import Digest
from citewire.model.schedule import period
from citewire.service.alerts.matching import Owner
from citewire.service.alerts.owed import in_order, owed, possible_hits
from citewire.service.digests.choice import Choice
from citewire.service.indexing.indexing import Indexed
from citewire.service.installation import Installation
from citewire.service.recommendations.recommend import Candidates, Reader, recommend
from citewire.service.subscribers.profile import profiles_of
from citewire.store import alerts, chat, hits
from citewire.store.tables.alerts import AlertRow
from citewire.store.tables.subscribers import SubscriberRow


def choose_daily(
    app: Installation, subscribers: Sequence[SubscriberRow], indexed: Indexed
) -> dict[int, Choice]:
    """Returns the mails by subscriber id. Those with the same new papers are ranked together."""
    choices: dict[int, Choice] = {}
    now = app.clock.now()
    with app.database.read() as session:
        theirs = alerts.rows_of_each(session, [row.id for row in subscribers])
        by_start = defaultdict(list)
        for row in subscribers:
            seen = [one.seen_version for one in theirs[row.id] if one.mode == Mode.DAILY]
            if seen and not row.owes_only_watch(now):
                by_start[min(seen)].append(row)
            else:
                empty = Digest(period(row.due_at, now), now, (), 0, alerts_only=True)
                choices[row.id] = Choice(empty, row.seen_version or 0, None, {})
        for start, rows in sorted(by_start.items()):
            choices |= _choose(app, session, indexed, start, rows, theirs)
    return choices


def _choose(
    app: Installation,
    session: Session,
    indexed: Indexed,
    start: int,
    rows: Sequence[SubscriberRow],
    theirs: Mapping[int, Sequence[AlertRow]],
) -> dict[int, Choice]:
    index, version, now = indexed.index, indexed.edition.version, app.clock.now()
    keys = possible_hits(session, indexed, start)
    ids = [row.id for row in rows]
    profiles = dict(zip(ids, profiles_of(session, index, rows, keys), strict=True))
    owners = Owner.of_each(index, rows, profiles.values(), theirs)
    daily = {number: [one for one in theirs[number] if one.mode == Mode.DAILY] for number in ids}
    found = owed(session, indexed, daily, owners)
    readers = {
        number: Reader(profiles[number], (), 0, 0, [key for one in their for key in one.keys])
        for number, their in found.items()
        if any(len(one.keys) > 1 for one in their)
    }
    candidates = Candidates.in_catalog(app, session, indexed, keys)
    ranked = recommend(candidates, list(readers.values()), reasons=False) if readers else []
    scores = {number: one.scores for number, one in zip(readers, ranked, strict=True)}
    lists = [in_order(found[n], scores.get(n, {}), profiles[n].excluded) for n in ids]
    posting = chat.with_hooks(session, ids)
    return {
        row.id: Choice(
            Digest(period(row.due_at, now), now, (), len(keys), alerts=brought, alerts_only=True),
            row.seen_version or 0,
            {} if row.id in posting else None,
            {one.row.id: version for one in found[row.id] if one.is_complete},
        )
        for row, brought in zip(rows, hits.read(session, lists), strict=True)
    }
