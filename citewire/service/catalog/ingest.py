"""Adds papers to the catalog, and queues lookups for their missing abstracts and references."""

from collections.abc import Collection, Iterable, Sequence
from datetime import datetime, timedelta

from sqlmodel import Session

from citewire.model import identifiers, versions
from citewire.model.paper import Paper
from citewire.model.records import Origin
from citewire.service import budget
from citewire.service.installation import Installation
from citewire.sources.rate_limits import Source
from citewire.store import arrivals, lookups, retractions, watches
from citewire.store.merge import merge
from citewire.store.tables.polling import Need, Priority, WatchKind

ASK_AGAIN_FOR = timedelta(weeks=6)
"""How long Semantic Scholar can take to learn a new paper's references."""


def ingest(
    app: Installation, session: Session, papers: Sequence[Paper], origin: Origin
) -> merge.Merged:
    """Merge the papers into the catalog, and queue lookups for new arrivals that are incomplete."""
    now = app.clock.now()
    if origin is Origin.IMPORT:
        papers = arrivals.without_old(session, papers, now)
    elif origin in (Origin.FEED, Origin.CROSSREF, Origin.EUROPE_PMC):
        papers = arrivals.only_current(papers, now.date(), now)
    if origin is not Origin.UPLOAD:
        papers = list(map(versions.with_first_version, papers))
        retractions.add(session, {identifiers.canonical(p.id) for p in papers if p.withdrawn})
    merged = merge.add(session, papers, origin, now)
    # An imported corpus would spend days of budget on papers that are no longer news.
    news = [p for p in merged.arrivals if origin is not Origin.IMPORT or is_recent(p, now)]
    lacking = [paper for paper in news if not is_complete(paper)]
    queue_enrichment(app, session, [paper.identifiers for paper in lacking], Need.ARRIVAL)
    if origin is Origin.FEED:  # Crossref knows an item's journal, and which preprint it was.
        crossref = app.clients.crossref
        dois = {i for paper in news for i in paper.identifiers if crossref.knows(i)}
        queue_lookups(app, session, crossref.source, Need.ARRIVAL, dois, Priority.ROUTINE)
    return merged


def is_complete(paper: Paper) -> bool:
    return bool(paper.abstract) and paper.has_all_references


def is_recent(paper: Paper, now: datetime) -> bool:
    """Return whether the paper is new enough that a service may still learn more about it."""
    start = str((now - 2 * ASK_AGAIN_FOR).date())
    return not paper.date or paper.date >= start[: len(paper.date)]


def queue_enrichment(
    app: Installation,
    session: Session,
    papers: Iterable[Collection[str]],
    need: Need,
    claim: Priority = Priority.ROUTINE,
    *,
    after: str | None = None,
    since: datetime | None = None,
) -> None:
    """Queue a lookup of each paper's abstract and citations. A paper is given by its ids.

    It goes to the first service that accepts one of them. With `after`, only the services after
    that one are considered. `since` backdates the lookups.
    """
    enrichers = app.clients.enrichers
    start = [enricher.source.name for enricher in enrichers].index(after) + 1 if after else 0
    remaining = list(papers)
    for enricher in enrichers[start:]:
        usable = [list(filter(enricher.knows, known_as)) for known_as in remaining]
        questions = {identifiers.preferred(known_as) for known_as in usable if known_as}
        queue_lookups(app, session, enricher.source, need, questions, claim, since=since)
        remaining = [paper for paper, known in zip(remaining, usable, strict=True) if not known]


def queue_lookups(
    app: Installation,
    session: Session,
    source: Source,
    need: Need,
    questions: Collection[str],
    claim: Priority,
    *,
    since: datetime | None = None,
) -> None:
    """Queue lookups at one source, and schedule its poll for when the next one is due."""
    if questions:
        now = app.clock.now()
        lookups.add(session, source.name, need, questions, claim, since or now)
        watch = watches.Watch(WatchKind.ENRICHMENT, source.name, source.name)
        watches.bring_forward(session, watch, budget.next_lookup_at(session, source, now))
