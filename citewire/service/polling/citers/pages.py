"""Reads lists of citing papers, one page at a time, and tells new citations from old ones."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime, timedelta

from sqlmodel import Session

from citewire.model.paper import Paper, dated_from
from citewire.service.catalog import links
from citewire.service.catalog.ingest import (
    ASK_AGAIN_FOR,
    ingest,
    queue_enrichment,
    queue_lookups,
)
from citewire.service.installation import Installation
from citewire.service.polling.citers.counts import is_due_whole
from citewire.sources.citers import CiterService
from citewire.store import catalog, citations, lookups
from citewire.store.merge import merge
from citewire.store.tables.citations import CiterListRow
from citewire.store.tables.polling import LookupRow, Need, Priority

_FOR_RANKING = 30
"""So many of a paper's newest citers get their abstracts and references, even if they are old."""
_OLDEST_ARRIVAL = timedelta(days=365)
"""An older paper that is found to cite a subscriber reaches their alerts, but no ranking."""


def one_request(
    session: Session, service: CiterService, due: Sequence[LookupRow]
) -> list[LookupRow]:
    """Choose the lists to read next: one page of a long one, or short ones that fill a page.

    Subscribers with the fewest lists waiting go first, so that a much-cited one holds up nobody.
    """
    cited = [lookup.identifier for lookup in due]
    lists, followers = citations.lists(session, cited), citations.followers(session, cited)
    waiting = Counter(number for numbers in followers.values() for number in numbers)

    def shortest_queue(lookup: LookupRow) -> int:
        return min((waiting[n] for n in followers.get(lookup.identifier, ())), default=len(due))

    first, *others = sorted(due, key=shortest_queue)
    chosen, room = [first], service.citer_page - lists[first.identifier].count
    for lookup in others if first.need == Need.CITERS else ():
        if (count := lists[lookup.identifier].count) <= room and len(chosen) < service.count_batch:
            chosen.append(lookup)
            room -= count
    return chosen


def read_citers(
    app: Installation, service: CiterService, batch: Sequence[LookupRow]
) -> Callable[[Session], None]:
    """Fetch one page of citing papers, and return a function that saves it."""
    own_ids, goes_on = [lookup.identifier for lookup in batch], batch[0].need == Need.MORE_CITERS
    cursor = None
    if goes_on and not batch[0].error:  # The cursor of a page that keeps failing may have expired.
        with app.database.read() as session:
            cursor = citations.lists(session, own_ids)[own_ids[0]].cursor
    page = service.citers(own_ids, cursor)

    def save(session: Session) -> None:
        lists, now = citations.lists(session, own_ids), app.clock.now()
        listed = {cited: _newest_first(page.citers.get(cited, ())) for cited in own_ids}
        kept = {i: p if lists[i].followed else p[:_FOR_RANKING] for i, p in listed.items()}
        seen = citations.reported(session, {p.id for papers in kept.values() for p in papers})
        unseen = {i: [p for p in papers if (p.id, i) not in seen] for i, papers in kept.items()}
        news = _add(app, session, service, lists, unseen)
        newest = [] if cursor else [p for papers in kept.values() for p in papers[:_FOR_RANKING]]
        _queue_details(app, session, news, newest, Priority(batch[0].claim))
        lookups.remove(session, batch)
        for cited, row in lists.items():
            # A list that is being read keeps its place when its first page is read for news.
            # And an empty first page is withheld, so it must not pass for the whole list.
            if (goes_on or not row.cursor) and (cursor or listed[cited]):
                _advance(row, len(unseen[cited]), cursor, page.cursor, now)
        unfinished = [cited for cited, row in lists.items() if row.cursor]
        queue_lookups(app, session, service.source, Need.MORE_CITERS, unfinished, Priority.ROUTINE)

    return save


def _newest_first(papers: Sequence[Paper]) -> list[Paper]:
    return sorted({p.id: p for p in papers}.values(), key=lambda p: p.date, reverse=True)


def _add(
    app: Installation,
    session: Session,
    service: CiterService,
    lists: Mapping[str, CiterListRow],
    unseen: Mapping[str, Sequence[Paper]],
) -> list[Paper]:
    """Store the citers that these lists have not shown before. Return those that are news."""
    pairs = [(paper, cited) for cited, papers in unseen.items() for paper in papers]
    citers = {paper.id: paper for paper, _ in pairs}
    ingest(app, session, list(citers.values()), service.origin)
    key, known = catalog.keys(session, [*citers, *lists]), citations.known(session, citers)
    new = [(p, cited) for p, cited in pairs if (key[p.id], key.get(cited, cited)) not in known]
    citations.add(session, ((paper.id, cited) for paper, cited in pairs))
    links.add(app, session, ((paper.id, key.get(cited, cited)) for paper, cited in new))
    news = [paper for paper, cited in new if _is_news(paper, lists[cited], app.clock.now())]
    merge.mark_citing(session, {paper.id for paper in news})
    return news


def _is_news(citer: Paper, row: CiterListRow, now: datetime) -> bool:
    """A service can take years to learn of a citation, so what a whole list lacked is news.

    Until there is a whole list, only what was published since about when we began to look is.
    """
    began = max(row.since, now - _OLDEST_ARRIVAL) - ASK_AGAIN_FOR
    return bool(row.followed and row.read_whole_at) or dated_from(citer.date, str(began.date()))


def _queue_details(
    app: Installation,
    session: Session,
    news: Sequence[Paper],
    newest: Sequence[Paper],
    priority: Priority,
) -> None:
    """Fetch these citers' abstracts and references, whereupon the recent ones arrive."""
    now = app.clock.now()
    recent = str((now - ASK_AGAIN_FOR).date())
    # What counts as recent depends on a lookup's age, so those of late news are backdated.
    late = [p.identifiers for p in news if not dated_from(p.date, recent)]
    queue_enrichment(app, session, late, Need.CONTEXT, priority, since=now - _OLDEST_ARRIVAL)
    queue_enrichment(
        app, session, [p.identifiers for p in (*news, *newest)], Need.CONTEXT, priority
    )


def _advance(
    row: CiterListRow, found: int, cursor: str | None, next_cursor: str | None, now: datetime
) -> None:
    """Note that the page at `cursor` had so many new citers, and decide whether to read on."""
    if not cursor:
        row.missing, row.count_read = row.count - row.count_read, row.count
    row.missing -= found
    if not next_cursor:
        row.read_whole_at = now
    reads_on = row.followed and (row.missing > 0 or is_due_whole(row, now))
    row.cursor = next_cursor if reads_on else None
