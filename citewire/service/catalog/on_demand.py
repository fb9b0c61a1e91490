"""Has a paper fetched that the catalog lacks. A worker asks the sources, so nobody waits here."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from urllib.parse import unquote

from sqlmodel import Session

from citewire.formats.bibliographies.pasted_ids import identifier_in, is_link
from citewire.model import identifiers
from citewire.model.errors import InputError, NotFoundError
from citewire.model.text import with_and
from citewire.service import privacy
from citewire.service.catalog.ingest import queue_lookups
from citewire.service.installation import Installation
from citewire.sources.rate_limits import Source
from citewire.store import paper_requests, subscribers, watches
from citewire.store.tables.paper_requests import PaperRequestRow
from citewire.store.tables.polling import Need, Priority, WatchKind

MOST_A_DAY = 100
COUNTED_FOR = timedelta(days=1)
PURPOSE_KEPT = timedelta(weeks=1)
"""How long a save waits for its paper."""
_ANSWER_KEPT = timedelta(hours=1)
"""After this, an id that no source knew is asked about again, since a new DOI takes a while."""
_ASKED_AGAIN = timedelta(days=1)
"""How often sources are asked for an unknown paper that is to be saved."""
_USUAL_WAIT = timedelta(minutes=3)


@dataclass(frozen=True, slots=True)
class Purpose:
    """What is to be done with the paper when it has come."""

    collection_id: int | None = None
    note: str = ""


class PaperAwaitedError(NotFoundError):
    """The paper is being fetched, and asking again later will give it."""

    def __init__(
        self, message: str, identifier: str, retry_seconds: int, *, is_saved: bool
    ) -> None:
        super().__init__(message)
        self.identifier, self.retry_seconds, self.is_saved = identifier, retry_seconds, is_saved


class TooManyRequestsError(InputError):
    """The subscriber has asked for as many papers as one may in a day."""

    def __init__(self, message: str, retry_seconds: int) -> None:
        super().__init__(message)
        self.retry_seconds = retry_seconds


def require(
    app: Installation, subscriber_id: int, typed: str, purpose: Purpose | None = None
) -> str:
    """Return the key of the paper with this id or link, or else have it fetched and raise.

    The error is `PaperAwaitedError` while a source has yet to answer, and `NotFoundError` if none
    knows the paper. Asking twice is one request, and the second time only reads.
    """
    with app.database.read() as session:
        if key := known_key(app, session, typed):
            return key
        identifier = fetchable(app, typed)
        is_asked = _is_asked(app, session, paper_requests.of(session, subscriber_id, identifier))
    if purpose or not is_asked:
        _request(app, subscriber_id, identifier, purpose)
    with app.database.read() as session:
        own = paper_requests.of(session, subscriber_id, identifier)
        error = state(app, session, identifier, own)
        if key := known_key(app, session, identifier):  # It has come since the first look.
            return key
    raise error


def known_key(app: Installation, session: Session, typed: str) -> str | None:
    """Return the key of the public paper with this id or link, if the catalog has it."""
    key = privacy.public_key(session, _without_site(app, typed))
    page = re.search(r"/papers/([^?#\s]+)", typed)  # The site may be open under another host name.
    return key or (page and privacy.public_key(session, unquote(page[1])))


def is_fetched(app: Installation, query: str) -> bool:
    """Return whether a search for this text has a paper fetched: it is an id or a whole URL."""
    is_url = is_link(query) and "://" in query
    return not app.settings.offline and bool(is_url or identifier_in(query))


def fetchable(app: Installation, typed: str) -> str:
    """Return the identifier by which sources are asked, or raise an error that says why none is."""
    identifier = identifier_in(typed := _without_site(app, typed))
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


def queue(
    app: Installation, session: Session, identifier: str, claim: Priority = Priority.NEWCOMER
) -> None:
    """Ask all suitable sources at once, so that one which is down does not hold the paper up."""
    paper_requests.forget_answers(session, identifier)
    for source in _sources(app, identifier):
        queue_lookups(app, session, source, Need.REQUESTED, [identifier], claim)


def ask_again(app: Installation, session: Session) -> None:
    """Queue the unknown papers that are still to be saved. They may be new."""
    for identifier in paper_requests.unknown(session, app.clock.now() - _ASKED_AGAIN):
        queue(app, session, identifier)


def state(
    app: Installation, session: Session, identifier: str, own: Sequence[PaperRequestRow] = ()
) -> NotFoundError:
    """Return an error that says how far the lookups of a paper that has not come have got.

    `own` are the reader's requests for it. The message does not show whether others have asked.
    """
    is_saved = any(row.collection_id for row in own)
    if not (lookups := paper_requests.open_lookups(session, identifier)):
        asked = with_and(sorted(source.name for source in _sources(app, identifier)))
        message = (
            f"No source knows the id {identifier}. Citewire asked {asked}. Check it for a typing "
            "mistake. A paper from the last few days may not be listed yet."
        )
        if is_saved:
            last = max(r.requested_at for r in own if r.collection_id) + PURPOSE_KEPT
            message += f" It will be saved if it is listed by {last:%Y-%m-%d}."
        return NotFoundError(message)
    failing = watches.failing_sources(session, WatchKind.ENRICHMENT)
    began = max([*(q.since for q in lookups), *(row.requested_at for row in own)])
    asked = with_and([lookup.source for lookup in lookups])
    if app.clock.now() - began > _USUAL_WAIT or all(
        q.source in failing or q.error for q in lookups
    ):
        message, seconds = f"{asked} could not be asked about {identifier} just now.", 60
        message += " Citewire keeps trying."
    else:
        message, seconds = f"{identifier} is being fetched from {asked}.", 3
    if is_saved:
        message += " It will be saved when it comes."
    return PaperAwaitedError(message, identifier, seconds, is_saved=is_saved)


def assign(row: PaperRequestRow, purpose: Purpose) -> None:
    row.collection_id, row.note, row.error = purpose.collection_id, purpose.note, None


def _without_site(app: Installation, typed: str) -> str:
    """Turn the link to a paper's page on this installation into the paper's id."""
    page = re.match(rf"{re.escape(app.settings.site)}/papers/([^?#]+)", typed.strip())
    return unquote(page[1]) if page else typed


def _is_asked(app: Installation, session: Session, own: Sequence[PaperRequestRow]) -> bool:
    """Return whether the last of these requests for one paper is recent, or still unanswered."""
    if not own:
        return False
    is_recent = app.clock.now() - own[-1].requested_at < _ANSWER_KEPT
    return is_recent or bool(paper_requests.open_lookups(session, own[-1].identifier))


def _request(
    app: Installation, subscriber_id: int, identifier: str, purpose: Purpose | None
) -> None:
    """Queue the lookups unless the subscriber has just done so, and note the purpose."""
    now = app.clock.now()
    with app.database.write() as session:
        subscribers.lock(session, subscriber_id)
        own = list(paper_requests.of(session, subscriber_id, identifier))
        if not _is_asked(app, session, own):
            own.append(_new_request(session, subscriber_id, identifier, now))
            queue(app, session, identifier)
        if purpose:
            by_place = {row.collection_id: row for row in own}
            row = by_place.get(purpose.collection_id, by_place.get(None))
            assign(row or _new_request(session, subscriber_id, identifier, now), purpose)


def _new_request(
    session: Session, subscriber_id: int, identifier: str, now: datetime
) -> PaperRequestRow:
    times = (row.requested_at for row in paper_requests.of(session, subscriber_id))
    if len(counted := [time for time in times if now - time < COUNTED_FOR]) >= MOST_A_DAY:
        again = min(counted) + COUNTED_FOR
        raise TooManyRequestsError(
            f"You have asked for {MOST_A_DAY} papers from outside the catalog in 24 hours, which "
            f"is the limit. You can ask again after {again:%H:%M} UTC.",
            int((again - now).total_seconds()) + 1,
        )
    row = PaperRequestRow(subscriber_id=subscriber_id, identifier=identifier, requested_at=now)
    session.add(row)
    return row


def _sources(app: Installation, identifier: str) -> list[Source]:
    """Return the sources to ask. Semantic Scholar is often slow, so it gets only its own ids."""
    clients = app.clients
    if identifiers.arxiv_id(identifier):
        return [clients.arxiv.source]
    knowing = [enricher for enricher in clients.enrichers if enricher.knows(identifier)]
    quick = [enricher for enricher in knowing if enricher is not clients.semantic_scholar]
    return [enricher.source for enricher in quick or knowing]
