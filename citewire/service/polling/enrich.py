"""Fetches abstracts, references, citing papers and categories, one batch of lookups at a time."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial

from sqlmodel import Session

from citewire.model import identifiers, matching
from citewire.model.errors import SourceUnavailableError
from citewire.model.paper import Paper, dated_from
from citewire.model.records import Origin
from citewire.service import budget
from citewire.service.catalog.ingest import (
    ASK_AGAIN_FOR,
    ingest,
    is_complete,
    is_recent,
    queue_enrichment,
)
from citewire.service.installation import Installation
from citewire.service.polling import bibliographies
from citewire.service.polling.batches import next_batch
from citewire.service.polling.citers import counts, pages
from citewire.sources.enricher import Enricher
from citewire.store import catalog, drafts, lookups
from citewire.store.tables.polling import CITER_NEEDS, LookupRow, Need, Priority

_Lookups = Sequence[LookupRow]


def enrich(app: Installation, source_name: str) -> Callable[[Session], datetime | None]:
    """Run the most urgent lookups.

    Returns a function that saves the results and returns when the next batch is due.
    """
    if source_name == app.clients.arxiv_html.source.name:
        return bibliographies.read_next(app)
    enricher = next((e for e in app.clients.enrichers if e.source.name == source_name), None)
    source = enricher.source if enricher else app.clients.arxiv.source
    save = None
    try:
        with next_batch(app, source, enricher) as batch:
            save = _ask(app, enricher, batch) if batch else None
    except SourceUnavailableError:
        if enricher:
            _hand_on(app, enricher)
        raise

    def finish(session: Session) -> datetime:
        if save:
            save(session)
        return budget.next_lookup_at(session, source, app.clock.now())

    return finish


def _ask(
    app: Installation, enricher: Enricher | None, batch: _Lookups
) -> Callable[[Session], None]:
    if batch[0].need == Need.REQUESTED:
        return _fetch_requested(app, enricher, batch)
    if enricher is None:
        return partial(_save_once, app, batch, _from_arxiv(app, batch), Origin.ARXIV)
    if batch[0].need == Need.MATCH:
        return partial(_save_once, app, batch, _match(app, batch[0]), Origin.SEMANTIC_SCHOLAR)
    if batch[0].need in CITER_NEEDS and (service := app.clients.citer_service(batch[0].source)):
        ask = counts.count_citers if batch[0].need == Need.CITER_COUNT else pages.read_citers
        return ask(app, service, batch)
    with app.database.read() as session:
        known = catalog.papers(session, [lookup.identifier for lookup in batch])
    lacking = {q.identifier for q in batch} - {i for i, p in known.items() if is_complete(p)}
    return partial(_save_details, app, enricher, batch, enricher.papers(sorted(lacking)))


def _fetch_requested(
    app: Installation, enricher: Enricher | None, batch: _Lookups
) -> Callable[[Session], None]:
    """Fetch papers that someone has asked for. That makes none of them an arrival."""
    asked = [lookup.identifier for lookup in batch]
    found = enricher.papers(asked).values() if enricher else _from_arxiv(app, batch)
    papers = [replace(paper, fresh=False) for paper in found]

    def save(session: Session) -> None:
        _save_once(app, batch, papers, enricher.origin if enricher else Origin.ARXIV, session)
        lacking = [paper.identifiers for paper in papers if not is_complete(paper)]
        queue_enrichment(app, session, lacking, Need.ARRIVAL)

    return save


def _from_arxiv(app: Installation, batch: _Lookups) -> list[Paper]:
    """Use the export API, or OAI-PMH for a lookup that the export API has failed."""
    if batch[0].max_batch is None:
        return app.clients.arxiv.papers(lookup.identifier for lookup in batch)
    paper = app.clients.arxiv.paper(batch[0].identifier)
    return [paper] if paper else []


def _match(app: Installation, lookup: LookupRow) -> list[Paper]:
    """Search Semantic Scholar for a title, and return the result if it is the same paper.

    This sends the title out, so queue it only for what `privacy` lets through.
    """
    with app.database.read() as session:
        entry = catalog.papers(session, [lookup.identifier]).get(lookup.identifier)
        entry = entry or drafts.reference(session, lookup.identifier)
    scholar = app.clients.semantic_scholar
    if not entry or not matching.title_key(entry) or any(map(scholar.knows, entry.identifiers)):
        return []
    guess = scholar.titled(entry.title)
    alike = guess and matching.title_key(guess) == matching.title_key(entry)
    return [guess] if guess and alike and matching.same_paper(entry, guess) else []


def _save_once(
    app: Installation, batch: _Lookups, papers: list[Paper], origin: Origin, session: Session
) -> None:
    ingest(app, session, papers, origin)
    lookups.reschedule(session, [(lookup, None) for lookup in batch])


def _save_details(
    app: Installation,
    enricher: Enricher,
    batch: _Lookups,
    found: dict[str, Paper],
    session: Session,
) -> None:
    now = app.clock.now()
    # A new paper that cites a subscriber is news, wherever it appeared.
    news_from = {
        lookup.identifier: str((lookup.since - ASK_AGAIN_FOR).date())
        for lookup in batch
        if lookup.need == Need.CONTEXT
    }
    records = [
        replace(paper, fresh=asked in news_from and dated_from(paper.date, news_from[asked]))
        for asked, paper in found.items()
    ]
    ingest(app, session, records, enricher.origin)
    known = catalog.papers(session, [lookup.identifier for lookup in batch])
    papers = [known.get(q.identifier) or Paper(id=q.identifier, title="") for q in batch]
    answers = list(zip(batch, papers, strict=True))
    lookups.reschedule(session, [(q, _again(q, paper, now)) for q, paper in answers])
    for claim in Priority:
        seeds = [p for q, p in answers if q.need == Need.SEED and q.claim == claim]
        cited = {reference for paper in seeds for reference in paper.references or ()}
        queue_enrichment(app, session, [[reference] for reference in cited], Need.CONTEXT, claim)
    _pass_to_next(app, session, enricher, [(q, p) for q, p in answers if not is_complete(p)])


def _again(lookup: LookupRow, paper: Paper, now: datetime) -> datetime | None:
    """Return when to retry: after 2, 4 and 8 days, then weekly, while references are missing."""
    waited = now - lookup.since
    settled = paper.has_all_references or lookup.need in (Need.CONTEXT, Need.HISTORY)
    if settled or waited >= ASK_AGAIN_FOR or not is_recent(paper, now):
        return None
    return now + min(max(waited, timedelta(days=2)), timedelta(weeks=1))


def _hand_on(app: Installation, enricher: Enricher) -> None:
    """Queue a failing service's lookups at the fallback service too."""
    with app.database.write() as session:
        most = 20 * enricher.batch
        batch = lookups.due_lookups(
            session, enricher.source.name, list(Priority), app.clock.now(), most
        )
        known = catalog.papers(session, [lookup.identifier for lookup in batch])
        open_ = [
            (q, known.get(q.identifier) or Paper(id=q.identifier, title=""))
            for q in batch
            if q.need not in (Need.REQUESTED, Need.MATCH, Need.CITERS, Need.MORE_CITERS)
        ]
        _pass_to_next(app, session, enricher, open_)


def _pass_to_next(
    app: Installation, session: Session, enricher: Enricher, open_: list[tuple[LookupRow, Paper]]
) -> None:
    # The others have no references for a preprint, and arXiv has given us its abstract.
    worthwhile = [
        (lookup, paper)
        for lookup, paper in open_
        if not paper.abstract or any(map(identifiers.doi, paper.identifiers))
    ]
    for need, claim in sorted({(Need(q.need), Priority(q.claim)) for q, _ in worthwhile}):
        papers = [p for q, p in worthwhile if (q.need, q.claim) == (need, claim)]
        if need == Need.CITER_COUNT:
            others = (s for s in app.clients.citer_services[1:] if s.source != enricher.source)
            counts.ask_one_service(app, session, papers, claim, others)
        else:
            known_as = [paper.identifiers for paper in papers]
            queue_enrichment(app, session, known_as, need, claim, after=enricher.source.name)
