"""Asks how often papers are cited, so that only the lists of citers that changed are read."""

from collections.abc import Callable, Iterable, Sequence
from datetime import datetime

from sqlmodel import Session

from citewire.model import identifiers
from citewire.model.paper import Paper
from citewire.service import privacy
from citewire.service.catalog.ingest import ingest, queue_lookups
from citewire.service.installation import Installation
from citewire.service.polling import intervals
from citewire.sources.citers import CitationCount, CiterService
from citewire.store import catalog, citations, lookups, plans
from citewire.store.tables.citations import CiterListRow
from citewire.store.tables.polling import LookupRow, Need, Priority


def follow(app: Installation, session: Session, papers: Sequence[Paper]) -> None:
    """Look for these papers' citers at every service, since each knows some that others lack.

    A service may hold a preprint and its published version apart, so it is asked for both.
    """
    for service in app.clients.citer_services:
        questions = {key for paper in papers for key in _spellings(service, paper)}
        queue_lookups(app, session, service.source, Need.CITER_COUNT, questions, Priority.ROUTINE)
    # Many conference papers have no DOI. Once their titles are matched, the next plan follows them.
    scholar = app.clients.semantic_scholar
    unnamed = [paper.id for paper in papers if not any(map(scholar.knows, paper.identifiers))]
    titled = privacy.searchable_titles(session, unnamed)
    queue_lookups(app, session, scholar.source, Need.MATCH, titled, Priority.ROUTINE)


def ask_one_service(
    app: Installation,
    session: Session,
    papers: Sequence[Paper],
    priority: Priority,
    services: Iterable[CiterService],
) -> None:
    """Look for each paper's citers at the first of the services that accepts an id of it."""
    for service in services:
        usable = [_spellings(service, paper) for paper in papers]
        questions = {identifiers.preferred(known_as) for known_as in usable if known_as}
        queue_lookups(app, session, service.source, Need.CITER_COUNT, questions, priority)
        papers = [paper for paper, known_as in zip(papers, usable, strict=True) if not known_as]


def _spellings(service: CiterService, paper: Paper) -> list[str]:
    usable = list(filter(service.knows, paper.identifiers))
    registered = [key for key in usable if identifiers.arxiv_id(key) or identifiers.doi(key)]
    return registered or ([identifiers.preferred(usable)] if usable else [])


def count_citers(
    app: Installation, service: CiterService, batch: Sequence[LookupRow]
) -> Callable[[Session], None]:
    """Ask how often these papers are cited, and return a function that saves the result."""
    with app.database.read() as session:
        needed = _needed(app, session, service, batch)
    counts = service.citation_counts(sorted(needed))

    def save(session: Session) -> None:
        now = app.clock.now()
        named = catalog.keys(session, [count.own_id for count in counts])
        ingest(app, session, [c.paper for c in counts if c.own_id not in named], service.origin)
        lists = _updated_lists(session, counts, needed, now)
        unread = [row.cited for row in lists if _needs_reading(row, now)]
        priority = Priority(batch[0].claim)
        queue_lookups(app, session, service.source, Need.CITERS, unread, priority)
        lookups.reschedule(session, ((q, now + intervals.CITING_PAPERS) for q in needed.values()))
        lookups.remove(session, [lookup for lookup in batch if lookup.identifier not in needed])

    return save


def _needed(
    app: Installation, session: Session, service: CiterService, batch: Sequence[LookupRow]
) -> dict[str, LookupRow]:
    """Return the lookups that someone still needs, by identifier."""
    asked, first = [lookup.identifier for lookup in batch], app.clients.citer_services[0]
    followed, liked = citations.followers(session, asked), plans.describing_anyone(session, asked)

    def is_needed_if_liked(lookup: LookupRow) -> bool:
        # The next service stands in once when the first is down.
        is_first_try = app.clock.now() - lookup.since < intervals.CITING_PAPERS
        return service is first or is_first_try or not first.knows(lookup.identifier)

    return {
        q.identifier: q
        for q in batch
        if q.identifier in followed or (q.identifier in liked and is_needed_if_liked(q))
    }


def _updated_lists(
    session: Session, counts: Sequence[CitationCount], asked: dict[str, LookupRow], now: datetime
) -> list[CiterListRow]:
    own_ids = [count.own_id for count in counts]
    lists, followers = citations.lists(session, own_ids), citations.followers(session, own_ids)
    for cited, count, paper in counts:
        followed = cited in followers
        since = min((asked[key].since for key in paper.identifiers & asked.keys()), default=now)
        if not (row := lists.get(cited)):
            row = lists[cited] = CiterListRow(
                cited=cited, followed=followed, since=since, counted_at=now
            )
            session.add(row)
        elif followed != row.followed or since > row.counted_at + 2 * intervals.CITING_PAPERS:
            # What came while nobody followed the paper is no news to the one who does now.
            row.followed, row.since, row.read_whole_at, row.cursor = followed, now, None, None
        row.count, row.counted_at = count, now
        if not count:
            row.count_read, row.read_whole_at = 0, now
    return list(lists.values())


def _needs_reading(row: CiterListRow, now: datetime) -> bool:
    # A service may count a citation before it lists it.
    incomplete = row.followed and (row.missing > 0 or is_due_whole(row, now))
    return bool(row.count) and (row.count != row.count_read or incomplete)


def is_due_whole(row: CiterListRow, now: datetime) -> bool:
    """Return whether to read the list to its end, even once all counted citers are found."""
    return not row.read_whole_at or now - row.read_whole_at >= intervals.ALL_CITING_PAPERS
