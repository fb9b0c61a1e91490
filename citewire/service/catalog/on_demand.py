"""Has a paper fetched that the catalog lacks. A worker asks the sources, so nobody waits here."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlmodel import Session

from citewire.model import identifiers
from citewire.model.errors import InputError, NotFoundError
from citewire.model.text import with_and
from citewire.service import privacy
from citewire.service.catalog.ingest import queue_lookups
from citewire.service.catalog.pasted_ids import identifier_in, is_link
from citewire.service.installation import Installation
from citewire.sources.rate_limits import Source
from citewire.store import catalog, paper_requests, subscribers, watches
from citewire.store.tables.paper_requests import PaperRequestRow
from citewire.store.tables.polling import Need, Priority, WatchKind

MOST_A_DAY = 100
COUNTED_FOR = timedelta(days=1)
PURPOSE_KEPT = timedelta(weeks=1)
"""How long a save or a recommendation waits for its paper."""
_ANSWER_KEPT = timedelta(hours=1)
"""After this, an id that no source knew is asked about again, since a new DOI takes a while."""
_USUAL_WAIT = timedelta(minutes=3)


@dataclass(frozen=True, slots=True)
class Purpose:
    """What is to be done with the paper when it has come."""

    collection_id: int | None = None
    group_id: int | None = None
    note: str = ""


class PaperAwaitedError(NotFoundError):
    """The paper is being fetched, and asking again later will give it."""

    def __init__(self, message: str, identifier: str, *, is_delayed: bool) -> None:
        super().__init__(message)
        self.identifier = identifier
        self.retry_seconds = 60 if is_delayed else 3


class TooManyRequestsError(InputError):
    """The subscriber has asked for as many papers as one may in a day."""


def require(
    app: Installation, subscriber_id: int, typed: str, purpose: Purpose | None = None
) -> str:
    """Return the key of the paper with this id or link, or else have it fetched and raise.

    The error is `PaperAwaitedError` while a source has yet to answer, and `NotFoundError` if none
    knows the paper. Asking twice is one request.
    """
    with app.database.read() as session:
        if key := known_key(app, session, typed):
            return key
    identifier, now = fetchable(app, typed), app.clock.now()
    with app.database.write() as session:
        subscribers.lock(session, subscriber_id)
        rows = paper_requests.of(session, subscriber_id)
        same = [row for row in rows if row.identifier == identifier]
        is_open = bool(paper_requests.open_lookups(session, identifier))
        is_asked = any(is_open or now - row.requested_at < _ANSWER_KEPT for row in same)
        if is_asked and not is_open:
            if key := known_key(app, session, typed):  # It has come since the first look.
                return key
            raise state(app, session, identifier)
        row = next((row for row in same if is_asked and _can_take(row, purpose)), None)
        if not row:
            _check_limit(rows, now)
            row = PaperRequestRow(
                subscriber_id=subscriber_id, identifier=identifier, requested_at=now
            )
            session.add(row)
        if purpose:
            assign(row, purpose)
        if not is_open:
            queue(app, session, identifier)
        error = state(app, session, identifier, purpose)
    raise error


def known_key(app: Installation, session: Session, typed: str) -> str | None:
    """Return the key of the public paper with this id or link, if the catalog has it."""
    as_typed = identifiers.canonical(typed[: identifiers.LONGEST])
    meant = [as_typed, identifier_in(typed, app.settings.site) or as_typed]
    keys = catalog.keys(session, privacy.public_papers(session, meant))
    return next((keys[identifier] for identifier in meant if identifier in keys), None)


def is_fetched(app: Installation, query: str) -> bool:
    """Return whether a search for this text has a paper fetched: it is an id or a whole URL."""
    is_url = is_link(query) and "://" in query
    return not app.settings.offline and bool(is_url or identifier_in(query, app.settings.site))


def fetchable(app: Installation, typed: str) -> str:
    """Return the identifier by which sources are asked, or raise an error that says why none is."""
    identifier = identifier_in(typed, app.settings.site)
    if not identifier and is_link(typed):
        raise NotFoundError(
            "That link has no DOI, arXiv id or PMID in it, and Citewire does not open links. "
            "Copy the DOI from the paper's page."
        )
    lacking = f"The catalog has no paper with the id {(identifier or typed)[:80]!r}."
    if not identifier or not _sources(app, identifier):
        raise NotFoundError(f"{lacking} Search for its title, or give its DOI, arXiv id or PMID.")
    if app.settings.offline:
        raise NotFoundError(f"{lacking} Search for its title. Nothing is fetched while offline.")
    return identifier


def queue(app: Installation, session: Session, identifier: str) -> None:
    """Ask all suitable sources at once, so that one which is down does not hold the paper up."""
    paper_requests.forget_answers(session, identifier)
    for source in _sources(app, identifier):
        queue_lookups(app, session, source, Need.REQUESTED, [identifier], Priority.NEWCOMER)


def state(
    app: Installation, session: Session, identifier: str, purpose: Purpose | None = None
) -> NotFoundError:
    """Return an error that says how far the lookups of a paper that has not come have got."""
    if not (lookups := paper_requests.open_lookups(session, identifier)):
        return NotFoundError(
            f"No source knows the id {identifier}. Citewire asked "
            f"{with_and([source.name for source in _sources(app, identifier)])}. Check it for a "
            "typing mistake. A paper from the last few days may not be listed yet."
        )
    failing = watches.failing_sources(session, WatchKind.ENRICHMENT)
    late = app.clock.now() - _USUAL_WAIT
    is_delayed = all(q.source in failing or q.error or q.since < late for q in lookups)
    asked = with_and([lookup.source for lookup in lookups])
    message = (
        f"{asked} could not be asked about {identifier} just now. Citewire keeps trying."
        if is_delayed
        else f"{identifier} is being fetched from {asked}."
    )
    if purpose:
        message += f" It will be {'recommended' if purpose.group_id else 'saved'} when it comes."
    return PaperAwaitedError(message, identifier, is_delayed=is_delayed)


def assign(row: PaperRequestRow, purpose: Purpose) -> None:
    row.collection_id, row.group_id = purpose.collection_id, purpose.group_id
    row.note, row.error = purpose.note, None


def _can_take(row: PaperRequestRow, purpose: Purpose | None) -> bool:
    """Return whether an earlier request for the paper can serve this one too."""
    place = (row.collection_id, row.group_id)
    return not purpose or place in ((None, None), (purpose.collection_id, purpose.group_id))


def _check_limit(rows: Sequence[PaperRequestRow], now: datetime) -> None:
    counted = [row.requested_at for row in rows if now - row.requested_at < COUNTED_FOR]
    if len(counted) >= MOST_A_DAY:
        raise TooManyRequestsError(
            f"You have asked for {MOST_A_DAY} papers from outside the catalog in 24 hours, which "
            f"is the limit. You can ask again after {min(counted) + COUNTED_FOR:%H:%M} UTC."
        )


def _sources(app: Installation, identifier: str) -> list[Source]:
    """Return the sources to ask. Semantic Scholar is often slow, so it gets only its own ids."""
    clients = app.clients
    if identifiers.arxiv_id(identifier):
        return [clients.arxiv.source]
    knowing = [enricher for enricher in clients.enrichers if enricher.knows(identifier)]
    quick = [enricher for enricher in knowing if enricher is not clients.semantic_scholar]
    return [enricher.source for enricher in quick or knowing]
