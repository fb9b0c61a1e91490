"""Reads new papers' references from arXiv's HTML, weeks before the services know them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from sqlmodel import Session

from citewire.formats.arxiv_html import Reference
from citewire.model import identifiers, matching
from citewire.model.backoff import Backoff
from citewire.model.digest import Digest
from citewire.model.paper import Paper
from citewire.model.records import Origin
from citewire.service import budget, privacy
from citewire.service.catalog import links
from citewire.service.catalog.ingest import queue_lookups
from citewire.service.installation import Installation
from citewire.sources.arxiv.html import REFUSED
from citewire.store import catalog, citations, lookups, sources
from citewire.store.merge import merge
from citewire.store.tables.polling import Need, Priority

_PLACES = 20
"""How many of a digest's best papers are read. Runners-up count, as references may lift them."""
_A_PLACE_AHEAD = timedelta(minutes=10)
"""Each place up a ranking counts as this much waiting, so everyone's best papers go first."""
_RETRY = Backoff(timedelta(minutes=10), timedelta(hours=12))
_TRIED_FOR = timedelta(days=2)
"""A paper's HTML may come later than its announcement, or never."""
_LEFT_ALONE = timedelta(days=30)


def request(app: Installation, session: Session, digests: Sequence[Digest]) -> None:
    """Queue the papers that cite these digests' readers, and then their best papers."""
    if not may_be_asked(app, session):
        return
    places = [list[str]() for _ in range(1 + _PLACES)]
    for digest in digests:
        places[0] += (hit.paper.id for alert in digest.alerts for hit in alert.hits if hit.cites)
        best = sorted((*digest.chosen, *digest.runners_up), key=lambda item: -item.score)
        for place, item in enumerate(best[:_PLACES], 1):
            places[place] += [] if item.paper.has_all_references else [item.paper.id]
    source, now = app.clients.arxiv_html.source, app.clock.now()
    for place, keys in enumerate(places):
        on_arxiv = set(filter(identifiers.arxiv_id, keys))
        queue_lookups(app, session, source, Need.BIBLIOGRAPHY, on_arxiv, Priority.ROUTINE)
        lookups.hasten(
            session, Need.BIBLIOGRAPHY, on_arxiv, now - (_PLACES - place) * _A_PLACE_AHEAD
        )


def read_next(app: Installation) -> Callable[[Session], datetime | None]:
    """Fetch the most urgent page. Return a function that saves it and says when to go on."""
    client, now = app.clients.arxiv_html, app.clock.now()
    if not app.settings.arxiv_html:
        return lambda _: None
    with app.database.write() as session:
        if _has_refused(app, session):
            return lambda _: budget.tomorrow(now)
        due = lookups.due_lookups(session, client.source.name, list(Priority), now, 1)
        for lookup in due:  # It is put off beforehand, so that a page that fails blocks no other.
            age = now - lookup.since
            again = now + _RETRY.pause_by_age(age) if age < _TRIED_FOR else None
            lookups.reschedule(session, [(lookup, again)])
    entries = client.bibliography(due[0].identifier) if due else None

    def save(session: Session) -> datetime:
        if entries is not None:
            _store(app, session, due[0].identifier, entries)
            lookups.reschedule(session, [(due[0], None)])
        return budget.next_lookup_at(session, client.source, app.clock.now())

    return save


def may_be_asked(app: Installation, session: Session) -> bool:
    return app.settings.arxiv_html and not _has_refused(app, session)


def _has_refused(app: Installation, session: Session) -> bool:
    state = sources.get(session, app.clients.arxiv_html.source.name)
    is_recent = state.failed_at and app.clock.now() - state.failed_at < _LEFT_ALONE
    return bool(is_recent and state.error == REFUSED)


def _store(app: Installation, session: Session, citing: str, entries: Sequence[Reference]) -> None:
    keys = identify(session, [entry.paper for entry in entries])
    cited = {key for key in keys if key and key != citing}
    if not cited:  # The references stay unknown.
        return
    record = Paper(id=citing, title="", references=tuple(sorted(cited)))
    merge.add(session, [record], Origin.ARXIV_HTML, app.clock.now())
    followed = citations.followers(session, cited)
    certain = privacy.public_papers(session, cited) | followed.keys()
    links.add(app, session, ((citing, key) for key in certain))
    quoted = zip(reversed(keys), reversed(entries), strict=True)
    sentences = {(citing, k): e.sentence for k, e in quoted if k and e.sentence and k in followed}
    citations.add_sentences(session, sentences)
    merge.mark_citing(session, [citing])


def identify(session: Session, entries: Iterable[Paper]) -> list[str | None]:
    """Return for each entry its paper's key in the catalog, or else the identifier that it gives.

    Authors mistype identifiers. One that leads to another title by other people is ignored.
    """
    entries = list(entries)
    known_as = {key for entry in entries for key in entry.identifiers}
    papers = catalog.papers(session, privacy.public_papers(session, known_as))

    def checked(entry: Paper) -> Paper:
        named = (papers[key] for key in entry.identifiers if key in papers)
        is_wrong = entry.title and any(matching.different_papers(entry, paper) for paper in named)
        return replace(entry, id=matching.TEXT_ONLY, aliases=()) if is_wrong else entry

    entries = list(map(checked, entries))
    found = catalog.recognised(session, entries)
    keys = catalog.keys(session, filter(None, found))
    given = (None if entry.id.startswith(matching.TEXT_ONLY) else entry.id for entry in entries)
    return [keys[match] if match else own for match, own in zip(found, given, strict=True)]
