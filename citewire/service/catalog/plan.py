"""Decides what to watch and look up for a subscriber. Planning twice changes nothing."""

import hashlib
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import timedelta

from sqlmodel import Session

from citewire.index.words import stem_of
from citewire.model import identifiers, names
from citewire.model.interests import Interest
from citewire.model.paper import Paper
from citewire.model.people import NAME_ONLY
from citewire.model.rules import Topic
from citewire.service.catalog._seeds import SEEDS, arxiv_papers, describing_each, priority_of
from citewire.service.catalog.ingest import is_complete, queue_enrichment, queue_lookups
from citewire.service.installation import Installation
from citewire.sources import biorxiv
from citewire.store import groups, libraries, merge, plans, wanted, watches, zotero
from citewire.store.database import chunks
from citewire.store.tables.polling import Need, Priority, WatchKind
from citewire.store.tables.subscribers import SubscriberRow
from citewire.store.watches import Watch

_DBLP_STREAM = re.compile(r"(conf|journals)/[a-z0-9-]+")
_MOST_CATEGORIES = 6
_MOST_VENUES = 10
_MOST_PREPRINT_LOOKUPS = 10
_LEAST_SHARE = 0.04
_YEARLY_FADING = 0.75
_CITERS_AGAIN = timedelta(days=6)
_REPLAN_DAYS = 28
"""Some changes do not show in the fingerprint, such as a coauthor's papers in a newer dump."""
_AT_ONCE = 50
"""So many subscribers share a transaction, and all their papers are in memory together."""


@dataclass(frozen=True, slots=True)
class _Plan:
    subscriber: SubscriberRow
    people: Sequence[str]
    papers: Sequence[Paper]
    """Those that describe the subscriber, newest first."""
    uncategorised: Sequence[str]
    watched: Sequence[Watch]
    fingerprint: str


def plan(app: Installation, subscriber: SubscriberRow) -> None:
    """Update the subscriber's watches, and queue lookups for their papers."""
    _plan(app, [subscriber], only_changed=False)


def plan_changed(app: Installation, subscribers: Iterable[SubscriberRow]) -> None:
    """Plan again for those whose papers or follows have changed, or all if the settings have."""
    for some in chunks(subscribers, _AT_ONCE):
        _plan(app, some, only_changed=True)


def _plan(app: Installation, subscribers: Sequence[SubscriberRow], *, only_changed: bool) -> None:
    with app.database.read() as session:
        active = {row.id: row for row in subscribers if not row.unsubscribed_at}
        drawn = _draw_up(app, session, active, only_changed)
    if drawn:
        with app.database.write() as session:
            _carry_out(app, session, drawn)


def _draw_up(
    app: Installation, session: Session, rows: dict[int, SubscriberRow], only_changed: bool
) -> list[_Plan]:
    interests, inputs = _interests(session, rows), plans.inputs(session, rows)
    for_topics = {number: _topic_categories(session, interests[number]) for number in rows}
    fingerprints = {
        number: _fingerprint(app, row, inputs[number], interests[number], for_topics[number])
        for number, row in rows.items()
    }
    last = plans.last_fingerprints(session, rows) if only_changed else {}
    if not (changed := [number for number in rows if fingerprints[number] != last.get(number)]):
        return []
    lists, drawn = libraries.lists_of_each(session, changed), []
    for number, papers in describing_each(session, changed).items():
        row, people, seeds = rows[number], list(lists[number]), papers[:SEEDS]
        on_arxiv, topics = arxiv_papers(session, seeds), _topics(interests[number])
        watched = _watches(app, row, people, seeds, on_arxiv, topics, for_topics[number])
        uncategorised = [paper.id for paper in on_arxiv if not paper.categories]
        # The fingerprint leaves out cited papers, so it cannot show when their categories come.
        incomplete = (uncategorised or not on_arxiv) and _placed_by_references(seeds)
        provisional = incomplete or priority_of(row) is not Priority.ROUTINE
        fingerprint = "" if provisional else fingerprints[number]
        drawn.append(_Plan(row, people, papers, uncategorised, watched, fingerprint))
    return drawn


def _carry_out(app: Installation, session: Session, drawn: Sequence[_Plan]) -> None:
    people = {key for one in drawn for key in one.people}
    merge.wake(session, people, {paper.id for one in drawn for paper in one.papers})
    watched = {one.subscriber.id: [*one.watched] for one in drawn}
    # Read in this transaction, so that a plan begun before they connected keeps the watch.
    for number in zotero.linked(session, watched):
        watched[number].append(Watch(WatchKind.ZOTERO, str(number), app.clients.zotero.source.name))
    watches.assign_each(session, watched, app.clock.now())
    wanted.forget_answers(session, Need.CITERS, app.clock.now() - _CITERS_AGAIN)
    for priority in Priority:
        if theirs := [one for one in drawn if priority_of(one.subscriber) is priority]:
            _queue_lookups(app, session, theirs, priority)
    plans.save_fingerprints(session, {one.subscriber.id: one.fingerprint for one in drawn})


def _queue_lookups(
    app: Installation, session: Session, drawn: Sequence[_Plan], priority: Priority
) -> None:
    seeds = {paper.id: paper for one in drawn for paper in one.papers[:SEEDS]}.values()
    for need in (Need.SEED, Need.CITERS):
        queue_enrichment(app, session, [paper.identifiers for paper in seeds], need, priority)
    if priority is Priority.NEWCOMER:
        # Lookups queued for them as a guest may be waiting for tomorrow's budget.
        cited = {reference for paper in seeds for reference in paper.references or ()}
        queue_enrichment(app, session, [[reference] for reference in cited], Need.CONTEXT, priority)
    older = [p.identifiers for one in drawn for p in one.papers[SEEDS:] if not is_complete(p)]
    queue_enrichment(app, session, older, Need.CONTEXT, min(priority, Priority.ROUTINE))
    uncategorised = {key for one in drawn for key in one.uncategorised}
    queue_lookups(app, session, app.clients.arxiv.source, Need.SEED, uncategorised, priority)
    scholar = app.clients.semantic_scholar
    unnamed = [p.id for p in seeds if not is_complete(p) and not scholar.knows(p.id)]
    queue_lookups(app, session, scholar.source, Need.MATCH, unnamed, priority)


def _fingerprint(app: Installation, subscriber: SubscriberRow, *inputs: object) -> str:
    # Adding the id spreads the periodic plans of all subscribers over the period.
    period = (app.clock.now().toordinal() + subscriber.id) // _REPLAN_DAYS
    whole = (inputs, subscriber.preferences.rules, _configured(app), period)
    return hashlib.sha256(repr(whole).encode()).hexdigest()


def _placed_by_references(seeds: Sequence[Paper]) -> bool:
    """Return whether none of these papers is on arXiv, but some of those that they cite are."""
    cited = (reference for paper in seeds for reference in paper.references or ())
    on_arxiv = any(identifiers.arxiv_id(paper.id) for paper in seeds)
    return not on_arxiv and any(map(identifiers.arxiv_id, cited))


def _interests(session: Session, rows: dict[int, SubscriberRow]) -> dict[int, list[Interest]]:
    """Return each subscriber's stated interests, and the topics of their groups."""
    found = {number: [*row.preferences.interests] for number, row in rows.items()}
    for number, joined in groups.of_each(session, rows).items():
        found[number] += (topic for group, _ in joined for topic in group.preferences.interests)
    return found


def _topics(interests: Sequence[Interest]) -> list[str]:
    """Return the words of each stated topic that is not muted, as a search of arXiv takes them."""
    typed = (interest.words for interest in interests if interest.strength)
    searched = (" ".join(filter(stem_of, names.fold(words).split())) for words in typed)
    return list(filter(None, searched))


def _topic_categories(session: Session, interests: Sequence[Interest]) -> list[str]:
    """Return the categories that our catalog, and then arXiv's search, gave for their topics."""
    searches = (watches.find(session, WatchKind.TOPIC, words) for words in _topics(interests))
    found = [code for watch in searches if watch for code in watch.cursor.get("categories", ())]
    stated = (interest for interest in interests if interest.strength)
    return [*(code for interest in stated for code in interest.categories), *found]


def _watches(
    app: Installation,
    subscriber: SubscriberRow,
    lists: Iterable[str],
    seeds: Sequence[Paper],
    on_arxiv: Sequence[Paper],
    topics: Sequence[str],
    for_topics: Sequence[str],
) -> list[Watch]:
    arxiv, dblp = app.clients.arxiv.source.name, app.clients.dblp.source.name
    on_biorxiv = [p for p in seeds if any(map(biorxiv.is_preprint, p.identifiers))]
    votes = ((paper, paper.categories[:2]) for paper in (*on_arxiv, *on_biorxiv))
    categories = _leading(votes, _MOST_CATEGORIES)
    categories += [*subscriber.preferences.followed(Topic.CATEGORY), *_configured(app)]
    categories += for_topics
    venues = _leading(((p, [p.stream]) for p in seeds if p.stream), _MOST_VENUES)
    venues += filter(_DBLP_STREAM.fullmatch, subscriber.preferences.followed(Topic.VENUE))
    watched = [
        *(Watch(WatchKind.PERSON, key, dblp) for key in lists if not key.startswith(NAME_ONLY)),
        *(Watch(WatchKind.TOPIC, words, arxiv) for words in topics),
        *category_watches(app, categories),
        *_preprint_watches(app, on_biorxiv),
    ]
    if subscriber.email:  # These bring nothing in time for a guest's preview.
        watched += (Watch(WatchKind.VENUE, venue, dblp) for venue in venues)
        authors = subscriber.preferences.followed(Topic.AUTHOR)
        watched += (Watch(WatchKind.AUTHOR, author, dblp) for author in authors)
        of_arxiv = (category for category in categories if not biorxiv.is_category(category))
        watched += (Watch(WatchKind.HISTORY, category, arxiv) for category in of_arxiv)
    return watched


def category_watches(app: Installation, categories: Iterable[str]) -> list[Watch]:
    """Return the watches that bring the new papers of these categories, on whichever server."""
    arxiv, watched = app.clients.arxiv.source.name, []
    for category in sorted(categories):
        if biorxiv.is_category(category):
            watched.append(Watch(WatchKind.BIORXIV, category, app.clients.biorxiv.source.name))
        else:
            watched += (Watch(k, category, arxiv) for k in (WatchKind.CATEGORY, WatchKind.HARVEST))
    return watched


def _preprint_watches(app: Installation, on_biorxiv: Sequence[Paper]) -> list[Watch]:
    """Return a watch for each of the newest preprints whose category is still unknown."""
    unknown = (paper for paper in on_biorxiv[:_MOST_PREPRINT_LOOKUPS] if not paper.categories)
    dois = (min(filter(biorxiv.is_preprint, paper.identifiers)) for paper in unknown)
    return [Watch(WatchKind.PREPRINT, doi, app.clients.biorxiv.source.name) for doi in dois]


def _configured(app: Installation) -> tuple[str, ...]:
    return (*app.settings.arxiv_categories, *app.settings.biorxiv_categories)


def watch_configured(app: Installation) -> None:
    """Watch the categories in the settings, with or without subscribers, and no former ones."""
    wanted_watches = category_watches(app, _configured(app))
    with app.database.write() as session:
        watches.unpin(session, (WatchKind.CATEGORY, WatchKind.HARVEST, WatchKind.BIORXIV))
        for watch in wanted_watches:
            watches.ensure(session, watch, app.clock.now(), pinned=True)


def _leading(votes: Iterable[tuple[Paper, Sequence[str]]], most: int) -> list[str]:
    """Return the categories or venues that hold most of the papers. Recent papers count more."""
    ballots = list(votes)
    latest = max((paper.year or 0 for paper, _ in ballots), default=0)
    tally: dict[str, float] = {}
    for paper, places in ballots:
        for rank, place in enumerate(places, 1):
            weight = _YEARLY_FADING ** (latest - (paper.year or latest)) / rank
            tally[place] = tally.get(place, 0) + weight
    leaders = sorted(tally, key=lambda place: (-tally[place], place))[:most]
    return [place for place in leaders if tally[place] >= _LEAST_SHARE * tally[leaders[0]]]
