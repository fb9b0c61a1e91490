"""Decides what to poll and look up for a subscriber. Planning twice changes nothing."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain

from sqlmodel import Session

from citewire.model import identifiers
from citewire.model.alerts import Alert, wanted_by
from citewire.model.interests import Interest
from citewire.model.matching import TEXT_ONLY
from citewire.model.paper import Paper
from citewire.model.query import ME, Field
from citewire.model.subscription import Role
from citewire.service import privacy
from citewire.service.catalog.ingest import is_complete, queue_enrichment, queue_lookups
from citewire.service.installation import Installation
from citewire.service.polling import category_words, draft_watches, journal_watches, topic_watches
from citewire.service.polling.citers import counts
from citewire.service.polling.seeds import (
    SEEDS,
    arxiv_papers,
    collected_by_each,
    describing_each,
    priority_of,
)
from citewire.service.polling.watching import watches_for
from citewire.store import (
    alerts,
    catalog,
    citations,
    close_papers,
    groups,
    libraries,
    plans,
    watches,
    zotero,
)
from citewire.store.database import chunks
from citewire.store.merge import merge
from citewire.store.tables.groups import GroupRow
from citewire.store.tables.polling import Need, Priority, WatchKind
from citewire.store.tables.subscribers import SubscriberRow
from citewire.store.watches import Watch

_REPLAN_DAYS = 28
"""Plans are made again this often, as some changes go unnoticed, such as a newer DBLP dump."""
_AT_ONCE = 50
"""The subscribers planned in one transaction. All their papers are in memory together."""


@dataclass(frozen=True, slots=True)
class _Plan:
    subscriber: SubscriberRow
    people: Sequence[str]
    subjects: Sequence[Sequence[Paper]]
    """The papers that describe the subscriber, then those of each collection, newest first."""
    written: Sequence[Paper]
    """Those whose citers are all fetched. A guest has none."""
    uncategorised: Sequence[str]
    watched: Sequence[Watch]
    fingerprint: str


@dataclass(frozen=True, slots=True)
class _Leads:
    watched: Sequence[Watch]
    uncategorised: Sequence[str]
    is_incomplete: bool
    """Whether it rests on cited papers or on word counts, whose changes no fingerprint shows."""


def plan(app: Installation, subscriber: SubscriberRow) -> None:
    """Update what is polled for the subscriber, and queue lookups for their papers."""
    _plan(app, [subscriber], only_changed=False)


def plan_changed(app: Installation, subscribers: Iterable[SubscriberRow]) -> None:
    """Plan again for those whose papers or alerts have changed."""
    for some in chunks(subscribers, _AT_ONCE):
        _plan(app, some, only_changed=True)


def plan_group(app: Installation, group: GroupRow) -> None:
    """Plan again for a group's members, through whom its topics and alerts are watched."""
    with app.database.read() as session:
        members = [row for row, _ in groups.subscribed(session, group.id)]
    plan_changed(app, members)


def _plan(app: Installation, subscribers: Sequence[SubscriberRow], *, only_changed: bool) -> None:
    with app.database.read() as session:
        active = {row.id: row for row in subscribers if not row.unsubscribed_at}
        drawn = _draw_up(app, session, active, only_changed)
    if drawn:
        with app.database.write() as session:
            _carry_out(app, session, drawn)
        # Both steps queue counts of citers. In one transaction, two workers could deadlock on them.
        with app.database.write() as session:
            _follow_citers(app, session, drawn)
            plans.save_fingerprints(session, {one.subscriber.id: one.fingerprint for one in drawn})


def _draw_up(
    app: Installation, session: Session, rows: dict[int, SubscriberRow], only_changed: bool
) -> list[_Plan]:
    interests, inputs = _interests(session, rows), plans.inputs(session, rows)
    for_topics = {number: _topic_categories(session, interests[number]) for number in rows}
    by_owner = alerts.to_watch_for_each(session, rows)
    asking = {number: [*chain(*lists)] for number, lists in by_owner.items()}
    drafts = close_papers.watched_drafts(session, rows)
    versions = {n: [(draft.uid, draft.changed_at) for draft in drafts[n]] for n in rows}
    listed = journal_watches.is_list_read(session)
    fingerprints = {
        number: _fingerprint(
            app,
            row,
            inputs[number],
            interests[number],
            for_topics[number],
            asking[number],
            listed,
            *versions[number],
        )
        for number, row in rows.items()
    }
    last = plans.last_fingerprints(session, rows) if only_changed else {}
    if not (changed := [number for number in rows if fingerprints[number] != last.get(number)]):
        return []
    lists, drawn = libraries.lists_of_each(session, changed), []
    entries = libraries.entries_of_each(session, changed)
    collected = collected_by_each(session, changed)
    for number, papers in describing_each(session, entries).items():
        row, people = rows[number], list(lists[number])
        # Each collection leads to its own sources, so that a small one is not outvoted.
        leads = [
            _leads(app, session, row, papers, people, for_topics[number], asking[number]),
            *(_leads(app, session, row, theirs) for theirs in collected[number]),
        ]
        watched = [watch for one in leads for watch in one.watched]
        watched += topic_watches.beyond_categories(
            app, session, interests[number], confirmed=bool(row.email)
        )
        for_drafts, is_final = draft_watches.for_drafts(app, session, drafts[number])
        watched += for_drafts
        for some in by_owner[number]:
            watched += journal_watches.for_alerts(app, session, some)
        uncategorised = [key for one in leads for key in one.uncategorised]
        incomplete = any(one.is_incomplete for one in leads) or not is_final
        provisional = incomplete or priority_of(row) is not Priority.ROUTINE
        fingerprint = "" if provisional else fingerprints[number]
        own = {entry.key for entry in entries[number] if entry.role is Role.OWN and row.email}
        written = [paper for paper in papers if paper.id in own]
        subjects = [papers, *collected[number]]
        drawn.append(_Plan(row, people, subjects, written, uncategorised, watched, fingerprint))
    return drawn


def _leads(
    app: Installation,
    session: Session,
    row: SubscriberRow,
    papers: Sequence[Paper],
    people: Sequence[str] = (),
    by_words: Sequence[str] | None = None,
    asking: Sequence[Alert] = (),
) -> _Leads:
    """Return what to watch for these papers. The other arguments are those of `watches_for`."""
    seeds = papers[:SEEDS]
    on_arxiv = arxiv_papers(session, seeds)
    # Where no paper leads to a category, the titles of those that no service knows may.
    titles = [] if on_arxiv else [p.title for p in seeds if p.id.startswith(TEXT_ONLY)]
    if titles:
        by_words = [*(by_words or ()), *category_words.categories_for(session, titles)]
    watched = watches_for(app, row, people, seeds, on_arxiv, by_words, asking)
    watched += journal_watches.for_papers(app, session, row, seeds)
    uncategorised = [paper.id for paper in on_arxiv if not paper.categories]
    by_references = bool(uncategorised or not on_arxiv) and _placed_by_references(seeds)
    return _Leads(watched, uncategorised, by_references or bool(titles))


def _carry_out(app: Installation, session: Session, drawn: Sequence[_Plan]) -> None:
    people = {key for one in drawn for key in one.people}
    merge.wake(session, people, {p.id for one in drawn for ps in one.subjects for p in ps})
    watched = {one.subscriber.id: [*one.watched] for one in drawn}
    # Read in this transaction, so that a plan begun before they connected keeps the watch.
    for number in zotero.linked(session, watched):
        watched[number].append(Watch(WatchKind.ZOTERO, str(number), app.clients.zotero.source.name))
    watches.assign_each(session, watched, app.clock.now())
    for priority in Priority:
        if theirs := [one for one in drawn if priority_of(one.subscriber) is priority]:
            _queue_lookups(app, session, theirs, priority)


def _queue_lookups(
    app: Installation, session: Session, drawn: Sequence[_Plan], priority: Priority
) -> None:
    subjects = [papers for one in drawn for papers in one.subjects]
    seeds = {paper.id: paper for papers in subjects for paper in papers[:SEEDS]}.values()
    queue_enrichment(app, session, [paper.identifiers for paper in seeds], Need.SEED, priority)
    # Every service is asked for the citers of their own papers anyway, but never urgently.
    own = {p.id for one in drawn for p in one.written if priority is Priority.ROUTINE}
    counted = [paper for paper in seeds if paper.id not in own]
    counts.ask_one_service(app, session, counted, priority, app.clients.citer_services)
    if priority is Priority.NEWCOMER:
        # Lookups queued for them as a guest may be waiting for tomorrow's budget.
        cited = {reference for paper in seeds for reference in paper.references or ()}
        queue_enrichment(app, session, [[reference] for reference in cited], Need.CONTEXT, priority)
    older = [p.identifiers for papers in subjects for p in papers[SEEDS:] if not is_complete(p)]
    queue_enrichment(app, session, older, Need.CONTEXT, min(priority, Priority.ROUTINE))
    uncategorised = {key for one in drawn for key in one.uncategorised}
    queue_lookups(app, session, app.clients.arxiv.source, Need.SEED, uncategorised, priority)
    scholar = app.clients.semantic_scholar
    unnamed = [p.id for p in seeds if not is_complete(p) and not scholar.knows(p.id)]
    titled = privacy.searchable_titles(session, unnamed)
    queue_lookups(app, session, scholar.source, Need.MATCH, titled, priority)


def _follow_citers(app: Installation, session: Session, drawn: Sequence[_Plan]) -> None:
    """Have all citers fetched for the papers that these subscribers wrote or watch."""
    theirs = alerts.to_watch_for_each(session, [one.subscriber.id for one in drawn])
    watched = {
        number: {*wanted_by(chain(*lists), Field.CITES)} - {ME} for number, lists in theirs.items()
    }
    citations.watch_each(session, watched)
    named = set().union(*watched.values())
    papers = {key: Paper(id=key, title="") for key in named} | catalog.papers(session, named)
    papers |= {paper.id: paper for one in drawn for paper in one.written}
    counts.follow(app, session, list(papers.values()))


def _fingerprint(app: Installation, subscriber: SubscriberRow, *inputs: object) -> str:
    """Return a hash of what a plan depends on. While it stays the same, the plan is kept."""
    # Adding the id spreads the periodic plans of all subscribers over the period.
    period = (app.clock.now().toordinal() + subscriber.id) // _REPLAN_DAYS
    whole = (inputs, period)
    return hashlib.sha256(repr(whole).encode()).hexdigest()


def _placed_by_references(seeds: Sequence[Paper]) -> bool:
    """Return whether none of these papers is on arXiv, but some of those that they cite are."""
    cited = (reference for paper in seeds for reference in paper.references or ())
    on_arxiv = any(identifiers.arxiv_id(paper.id) for paper in seeds)
    return not on_arxiv and any(map(identifiers.arxiv_id, cited))


def _interests(session: Session, rows: dict[int, SubscriberRow]) -> dict[int, list[Interest]]:
    """Return each subscriber's topics, and those of their groups."""
    found = {number: [*row.preferences.interests] for number, row in rows.items()}
    for number, joined in groups.of_each(session, rows).items():
        found[number] += (topic for group, _ in joined for topic in group.preferences.interests)
    return {number: topic_watches.asked_for(interests) for number, interests in found.items()}


def _topic_categories(session: Session, topics: Sequence[Interest]) -> list[str] | None:
    """Return the categories to poll for these topics, or None without any topic."""
    categories = [code for topic in topics for code in topic_watches.categories_of(session, topic)]
    return categories if topics else None
