"""Chooses the journals and the searches of PubMed to watch for a subscriber."""

from collections.abc import Iterable, Sequence

from sqlmodel import Session

from citewire.formats.dblp_records import is_stream
from citewire.model.alerts import Alert, wanted_by
from citewire.model.paper import Paper
from citewire.model.query import Field, Query, Term
from citewire.service import budget, privacy
from citewire.service.installation import Installation
from citewire.service.polling.seeds import leading
from citewire.sources.europe_pmc_searches import searches
from citewire.store import journals, watches
from citewire.store.tables.polling import Priority, WatchKind
from citewire.store.tables.subscribers import SubscriberRow
from citewire.store.watches import Watch

MOST_FOLLOWED = 50
"""The most journals that one subscriber's alerts may name."""
MOST_SEARCHES = 30
"""The most searches of PubMed for one subscriber's alerts. A long query takes several."""
_MOST_MAIN, _MOST_FOR_A_GUEST = 10, 3
_EVERY_JOURNAL = "all journals"


def journal_watches(app: Installation, session: Session, issns: Iterable[str]) -> list[Watch]:
    """Return one watch for each journal, whichever of its ISSNs are given."""
    known = journals.with_issns(session, wanted := list(issns))
    targets = dict.fromkeys(known[issn].issns[0] if issn in known else issn for issn in wanted)
    return [Watch(WatchKind.JOURNAL, issn, app.clients.crossref.source.name) for issn in targets]


def pubmed_watches(app: Installation, query: Query) -> list[Watch]:
    """Return the watches that send this query's words to Europe PMC. Its owner must have agreed."""
    source = app.clients.europe_pmc.source.name
    return [Watch(WatchKind.PUBMED, search, source) for search in searches(query)]


def list_watch(app: Installation) -> Watch:
    return Watch(WatchKind.JOURNAL_LIST, _EVERY_JOURNAL, app.clients.crossref.source.name)


def watch_for_everyone(app: Installation, kind: WatchKind) -> None:
    """Keep the `JOURNAL_LIST` or the `RETRACTIONS` up to date, with or without subscribers."""
    watch = Watch(kind, _EVERY_JOURNAL, app.clients.crossref.source.name)
    with app.database.write() as session:
        watches.ensure(session, watch, app.clock.now(), pinned=True)


def is_list_read(session: Session) -> bool:
    """Return whether the list of journals has ever been read to its end."""
    watch = watches.find(session, WatchKind.JOURNAL_LIST, _EVERY_JOURNAL)
    return bool(watch and watch.cursor.get("until"))


def journal_terms(alerts: Sequence[Alert]) -> list[Term]:
    """Return the ISSNs and names of journals that these alerts ask for."""
    return [
        Term(field, value)
        for field in (Field.ISSN, Field.VENUE)
        for value in wanted_by(alerts, field)
        if not is_stream(value.lower())
    ]


def for_alerts(app: Installation, session: Session, alerts: Sequence[Alert]) -> list[Watch]:
    """Return the watches that bring these alerts' hits from journals and from PubMed."""
    terms = journal_terms(alerts)[:MOST_FOLLOWED]
    names = [term.value for term in terms if term.field is Field.VENUE]
    issns = [term.value for term in terms if term.field is Field.ISSN]
    issns += (found.issns[0] for name in names if (found := journals.named(session, name)))
    return [
        *journal_watches(app, session, issns),
        *([list_watch(app)] if names else []),
        *searches_for(app, alerts)[:MOST_SEARCHES],
    ]


def for_papers(
    app: Installation, session: Session, subscriber: SubscriberRow, seeds: Sequence[Paper]
) -> list[Watch]:
    """Return the watches of the journals that hold most of these papers, unless DBLP has them."""
    # A table seldom says what kind of paper a row is.
    articles = [p for p in seeds if not p.stream and (p.issns or p.kind in ("journal", "other"))]
    names = {paper.venue for paper in articles if paper.venue and not paper.issns}
    by_name = {name: journals.named(session, name) for name in names}
    by_issn = journals.with_issns(session, (paper.issns[0] for paper in articles if paper.issns))

    def issn_of(paper: Paper) -> tuple[str, ...]:
        known = by_issn.get(paper.issns[0]) if paper.issns else by_name.get(paper.venue or "")
        return (known or paper).issns[:1]

    most = _MOST_MAIN if subscriber.email else _allowed_to_a_guest(app, session)
    main = leading(((paper, issn_of(paper)) for paper in articles), most)
    return [*journal_watches(app, session, main), *([list_watch(app)] if names else [])]


def _allowed_to_a_guest(app: Installation, session: Session) -> int:
    """Anyone can make any number of guests, who must not use up the subscribers' requests."""
    served = budget.affordable(session, app.clients.crossref.source, app.clock.now())
    return _MOST_FOR_A_GUEST if Priority.GUEST in served else 0


def searches_for(app: Installation, alerts: Iterable[Alert]) -> list[Watch]:
    return [w for query in privacy.searchable_alerts(alerts) for w in pubmed_watches(app, query)]
