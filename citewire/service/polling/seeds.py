"""A subscriber's newest papers, or seeds, which decide what is polled and looked up."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence

from sqlmodel import Session

from citewire.model import identifiers
from citewire.model.paper import Paper
from citewire.store import catalog, decisions, feedback, libraries
from citewire.store.libraries import Entry
from citewire.store.tables.polling import Priority
from citewire.store.tables.subscribers import SubscriberRow

SEEDS = 100
"""How many of the newest papers have their references followed. Older ones weigh little."""
_LEAST_SHARE = 0.04
_YEARLY_FADING = 0.75


def describing(session: Session, subscriber_id: int) -> list[Paper]:
    """Return the papers that describe the subscriber's work, newest first."""
    entries = libraries.entries_of_each(session, [subscriber_id])
    return describing_each(session, entries)[subscriber_id]


def describing_each(session: Session, entries: Mapping[int, list[Entry]]) -> dict[int, list[Paper]]:
    """Do the same for each subscriber, given the entries of their library by subscriber id."""
    keys = {
        number: {key for key, said in verdicts.items() if said.relevant}
        | {entry.key for entry in entries[number] if entry.ticked}
        for number, verdicts in feedback.of_each(session, list(entries)).items()
    }
    found = catalog.papers(session, set().union(*keys.values()))
    return {n: newest_first(found[k] for k in theirs if k in found) for n, theirs in keys.items()}


def collected_by_each(session: Session, ids: Collection[int]) -> dict[int, list[list[Paper]]]:
    """Return by subscriber id the papers of each collection that they follow, newest first."""
    kept = decisions.kept_by_each(session, ids)
    found = catalog.papers(session, {key for n in ids for keys in kept[n] for key in keys})
    return {n: [newest_first(found[k] for k in ks if k in found) for ks in kept[n]] for n in ids}


def newest_first(papers: Iterable[Paper]) -> list[Paper]:
    """Sort papers by date. Undated ones are bare ids, and go first so as to be looked up."""
    distinct = {paper.id: paper for paper in papers}.values()
    return sorted(distinct, key=lambda paper: (paper.date or "9999", paper.id), reverse=True)


def arxiv_papers(session: Session, seeds: Sequence[Paper]) -> list[Paper]:
    """Return those of the papers that are on arXiv, or else the arXiv papers that they cite."""
    return _on_arxiv(seeds) or _on_arxiv(_cited(session, seeds))[:SEEDS]


def priority_of(subscriber: SubscriberRow) -> Priority:
    if subscriber.email is None:
        return Priority.GUEST
    return Priority.NEWCOMER if subscriber.seen_version is None else Priority.ROUTINE


def leading(votes: Iterable[tuple[Paper, Sequence[str]]], most: int) -> list[str]:
    """Return the categories or venues that hold most of the papers. Recent ones count more."""
    ballots = list(votes)
    latest = max((paper.year or 0 for paper, _ in ballots), default=0)
    tally: dict[str, float] = {}
    for paper, places in ballots:
        for rank, place in enumerate(places, 1):
            weight = _YEARLY_FADING ** (latest - (paper.year or latest)) / rank
            tally[place] = tally.get(place, 0) + weight
    leaders = sorted(tally, key=lambda place: (-tally[place], place))[:most]
    return [place for place in leaders if tally[place] >= _LEAST_SHARE * tally[leaders[0]]]


def _cited(session: Session, papers: Iterable[Paper]) -> list[Paper]:
    counts = Counter(reference for paper in papers for reference in paper.references or ())
    known = catalog.papers(session, filter(identifiers.arxiv_id, counts))
    return [known[reference] for reference, _ in counts.most_common() if reference in known]


def _on_arxiv(papers: Iterable[Paper]) -> list[Paper]:
    return [paper for paper in papers if identifiers.arxiv_id(paper.id)]
