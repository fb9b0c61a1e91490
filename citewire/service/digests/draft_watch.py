"""Mails an author when a new paper is very close to their draft. It runs every six hours.

The mail quotes the draft. So it is a message of its own to the owner, and no part of a digest,
which is also kept for the site, the feed and chat.
"""

from collections.abc import Mapping, Sequence
from datetime import datetime

from sqlmodel import Session

from citewire.index.builder import year_of
from citewire.model.close_papers import ClosePaper, Comparison
from citewire.ranking.watch.watch import Watch, Watched
from citewire.service.indexing.embedding import ready_embeddings
from citewire.service.indexing.indexing import Indexed
from citewire.service.indexing.live_index import as_indexed
from citewire.service.installation import Installation
from citewire.service.subscribers.profile import profiles_of
from citewire.store import arrivals, catalog, close_papers, decisions, drafts, outbox, subscribers
from citewire.store.tables.drafts import DraftRow
from citewire.store.tables.subscribers import SubscriberRow


def run(app: Installation, rows: Sequence[SubscriberRow], indexed: Indexed) -> dict[int, list[int]]:
    """Compares their drafts with what is new. Returns the queued messages' ids by subscriber id."""
    with app.database.read() as session:
        theirs = close_papers.watched_drafts(session, [row.id for row in rows])
        pairs = [(row, draft) for row in rows for draft in theirs[row.id]]
        pairs = [pair for pair in pairs if pair[1].seen_version < indexed.edition.version]
        if not pairs:
            return {}
        watched = _watched(session, indexed, pairs)
    messages: dict[int, list[int]] = {}
    for (row, draft), found in zip(pairs, _find(app, indexed, watched), strict=True):
        if message_id := _store(app, row.id, draft, found, indexed.edition.version):
            messages.setdefault(row.id, []).append(message_id)
    return messages


def _watched(
    session: Session, indexed: Indexed, pairs: Sequence[tuple[SubscriberRow, DraftRow]]
) -> list[Watched]:
    """A paper is compared again whenever it changes, as when its references become known."""
    index, version = indexed.index, indexed.edition.version
    cited = drafts.cited_keys(session, [draft for _, draft in pairs])
    profiles = profiles_of(session, index, [row for row, _ in pairs], (), exclude_sent=False)
    decided = decisions.of_each(session, list(cited))
    starts = {draft.seen_version for _, draft in pairs}
    changed = {seen: arrivals.changed_after(session, seen, version) for seen in starts}
    watched = []
    for (row, draft), profile in zip(pairs, profiles, strict=True):
        arrived = changed[draft.seen_version].items()
        new = [key for key, (arrived_in, _) in arrived if arrived_in > draft.start_version]
        named = (key for entry in draft.content.references for key in entry.identifiers)
        judged = (key for key, one in decided[draft.collection_id].items() if one.is_owners)
        watched.append(
            Watched(
                draft.content,
                new=set(as_indexed(session, index, new)),
                cites={*as_indexed(session, index, cited[draft.collection_id]), *named},
                known={*profile.own, *as_indexed(session, index, list(judged))},
                names=row.names,
            )
        )
    return watched


def _find(
    app: Installation, indexed: Indexed, watched: Sequence[Watched]
) -> list[dict[str, Comparison]]:
    """Returns for each draft the close papers by id, the closest first."""
    if not (new := set().union(*(one.new for one in watched))):
        return [{} for _ in watched]
    today = year_of(f"{app.clock.now():%Y-%m-%d}")
    watch = Watch(indexed.index, new, today, ready_embeddings(app))
    return [
        {key: watch.compare(one, key) for key in keys}
        for one, keys in zip(watched, watch.close_papers(watched), strict=True)
    ]


def _store(
    app: Installation,
    subscriber_id: int,
    compared: DraftRow,
    found: Mapping[str, Comparison],
    version: int,
) -> int | None:
    """Saves the papers, their mail and the version that is covered, in one transaction."""
    now = app.clock.now()
    with app.database.write() as session:
        owner = subscribers.lock_each(session, [subscriber_id]).get(subscriber_id)
        draft = drafts.of(session, compared.collection_id)
        if not (owner and owner.email and draft) or draft.model_dump() != compared.model_dump():
            return None  # It has changed meanwhile, so the next run compares it anew.
        if owner.unsubscribed_at or owner.preferences.paused:
            return None
        draft.seen_version = version
        if not (new := _not_found_before(session, draft, found, now)):
            return None
        close_papers.add(session, draft.collection_id, new)
        message = app.composer.close_papers(
            owner.email, owner.uid, draft.collection_id, draft.content, new
        )
        return outbox.add(session, message, now, owner.id, draft.collection_id)


def _not_found_before(
    session: Session, draft: DraftRow, found: Mapping[str, Comparison], now: datetime
) -> list[ClosePaper]:
    if not found:
        return []
    earlier = {one.paper.id for one in close_papers.of(session, draft.collection_id)}
    papers = catalog.papers(session, found)
    merged = {papers[key].id: key for key in found if key in papers}
    return [
        ClosePaper(papers[key], found[key], now) for i, key in merged.items() if i not in earlier
    ]
