"""Asks each source for a well-known record, to learn whether its replies still have their shape.

A client that cannot parse a reply raises an error. But it reads a renamed field as an empty one, so
each check also names the fields that the record is known to have.
"""

import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal

from citewire.model import identifiers
from citewire.model.errors import InputError, SourceUnavailableError
from citewire.model.paper import Paper
from citewire.service.installation import Installation
from citewire.service.polling import bibliographies
from citewire.service.rate_limits import RequestNotSentError
from citewire.sources.arxiv.client import ExportRefusedError
from citewire.sources.citers import CiterService
from citewire.sources.rate_limits import RateLimitedError

Outcome = tuple[Literal["ok", "warning", "failed"], str]

PREPRINT, BIORXIV_PREPRINT = "1706.03762", "10.1101/029900"
ARTICLE, ISSN = "10.1371/journal.pone.0033693", "1932-6203"
NAME, PID, ORCID = "Erik Cambria", "251/9647", "0000-0003-1444-9135"
VOTING_DAY = date(2026, 6, 10)

_LONGEST_SECONDS = 55.0
_CHANGED = "The service may have changed: update Citewire."
_PAPER = ("title", "authors", "date")


@dataclass(frozen=True, slots=True)
class _Check:
    subject: str
    ask: Callable[[], Iterable[object] | None]
    fields: Sequence[str]
    """At least one of the records must have each of these."""
    may_be_empty: bool = False


def check_sources(app: Installation, seconds: float = _LONGEST_SECONDS) -> dict[str, Outcome]:
    """Return an outcome for each source. They are asked at the same time, within their limits."""
    checks = _checks(app)
    late: Outcome = ("failed", f"It did not answer within {seconds:.0f} seconds.")
    outcomes = dict.fromkeys(checks, late)

    def ask(name: str) -> None:
        outcomes[name] = _outcome(checks[name])

    # An executor would wait at the program's end for a request that hangs.
    threads = [threading.Thread(target=ask, args=[name], daemon=True) for name in checks]
    deadline = time.monotonic() + seconds
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join(max(deadline - time.monotonic(), 0))
    return dict(outcomes)


def _outcome(checks: Sequence[_Check]) -> Outcome:
    warnings = []
    for check in checks:
        try:
            records = [record for record in check.ask() or () if record]
        except ExportRefusedError as error:
            warnings.append(f"{error}. That is common, and its OAI-PMH server is used instead.")
            continue
        except Exception as error:  # A changed reply can break a client in any way.
            return _failure(check, error)
        if not records and not check.may_be_empty:
            warnings.append(f"It answers, but does not have {check.subject}, as it should.")
        lacking = [f for f in check.fields if records and not any(getattr(r, f) for r in records)]
        if lacking:
            problem = f"Its reply for {check.subject} has no {', '.join(lacking)}."
            return "failed", f"{problem} {_CHANGED}"
    if warnings:
        return "warning", " ".join(warnings)
    return "ok", f"It answers as expected for {', '.join(check.subject for check in checks)}."


def _failure(check: _Check, error: Exception) -> Outcome:
    match error:
        case RateLimitedError():
            return "warning", f"{error}. Its replies could not be checked. Try again later."
        case RequestNotSentError():
            return "failed", f"{error}. It was not asked now, and will be when its pause ends."
        case SourceUnavailableError():
            advice = "Check the network and its URL setting. If that lasts, update Citewire."
            return "failed", f"{error}. {advice}"
        case InputError():
            return "failed", str(error)
    problem = f"Its reply for {check.subject} could not be read ({type(error).__name__})."
    return "failed", f"{problem} {_CHANGED}"


def _checks(app: Installation) -> dict[str, list[_Check]]:
    clients = app.clients
    arxiv, dblp, openalex = clients.arxiv, clients.dblp, clients.openalex
    crossref, europe_pmc, scholar = clients.crossref, clients.europe_pmc, clients.semantic_scholar
    people, author = clients.openalex_people, identifiers.OPENALEX + ORCID
    preprint, article = (*_PAPER, "abstract", "categories"), (*_PAPER, "venue", "references")

    def feed() -> Sequence[Paper] | None:
        today = arxiv.feed("cs.CL", None)
        return today.papers if today else None

    def cited() -> Iterator[Paper]:
        return (entry.paper for entry in clients.arxiv_html.bibliography(PREPRINT) or ())

    checks = {
        arxiv.source: [
            _Check("today's feed", feed, preprint, may_be_empty=True),
            _Check(f"{PREPRINT} by OAI-PMH", lambda: [arxiv.paper(PREPRINT)], preprint),
            _Check(f"{PREPRINT} by its API", lambda: arxiv.papers([PREPRINT]), preprint),
        ],
        clients.biorxiv.source: [
            _Check(BIORXIV_PREPRINT, lambda: clients.biorxiv.versions(BIORXIV_PREPRINT), preprint)
        ],
        crossref.source: [
            _Check(ARTICLE, lambda: crossref.papers([ARTICLE]).values(), (*article, "issns")),
            _Check(f"the journal {ISSN}", lambda: [crossref.journal(ISSN)], ["name"]),
        ],
        dblp.source: [
            _Check(f"the papers of {PID}", lambda: dblp.publications(PID), (*_PAPER, "venue")),
            _Check(f"the name {NAME}", lambda: dblp.find_people(NAME), ["pid"]),
        ],
        europe_pmc.source: [
            _Check(ARTICLE, lambda: europe_pmc.papers([ARTICLE]).values(), (*article, "abstract"))
        ],
        clients.hugging_face.source: [
            _Check("a week", lambda: clients.hugging_face.week(VOTING_DAY, 0).papers, ["votes"])
        ],
        openalex.source: [
            _Check(ARTICLE, lambda: openalex.papers([ARTICLE]).values(), (*article, "issns")),
            _Check("its citing papers", lambda: _citers(openalex), ["title", "date"]),
            _Check(f"the name {NAME}", lambda: people.autocomplete(NAME).people, ["affiliation"]),
            _Check(ORCID, lambda: [people.person(author)], ["name"]),
            _Check("their papers", lambda: people.publications(author, most=1), ["title"]),
        ],
        clients.orcid.source: [_Check(ORCID, lambda: clients.orcid.works(ORCID), ["title"])],
        scholar.source: [
            _Check(ARTICLE, lambda: scholar.papers([ARTICLE]).values(), (*article, "abstract")),
            _Check("its citing papers", lambda: _citers(scholar), ["title", "date"]),
        ],
        clients.zotero.source: [
            _Check("a blank item", lambda: [clients.zotero.blank_item()], ["item_type"])
        ],
    }
    with app.database.read() as session:
        if bibliographies.may_be_asked(app, session):
            checks[clients.arxiv_html.source] = [
                _Check(f"{PREPRINT}'s references", cited, ["title"])
            ]
    return {source.name: theirs for source, theirs in checks.items()}


def _citers(service: CiterService) -> list[Paper]:
    own_ids = [counted.own_id for counted in service.citation_counts([ARTICLE])]
    found = service.citers(own_ids).citers if own_ids else {}
    return [paper for papers in found.values() for paper in papers]
