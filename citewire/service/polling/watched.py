"""Describes watches to people: what each is, whether it has answered, and what it gave."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from sqlmodel import Session

from citewire.model import arxiv_categories, fields
from citewire.service.installation import Installation
from citewire.store import journals, people, watch_arrivals, watches
from citewire.store.tables.polling import WatchKind, WatchRow

_ANNOUNCING = (*watches.FOR_EVERYONE, WatchKind.VENUE, WatchKind.AUTHOR, WatchKind.PUBMED)


class State(StrEnum):
    NOT_FOUND = "not found"
    FAILED = "could not be asked"
    NEW = "being fetched"
    WATCHED = "watched"


@dataclass(frozen=True, slots=True)
class Watched:
    """A category, journal, venue, author, search or feed. It may take more than one watch."""

    source: str
    name: str
    state: State
    papers: frozenset[int]
    """The rows of the papers that it gave, of those that arrived in the last week."""
    by_operator: bool
    error: str | None


def for_subscriber(app: Installation, subscriber_id: int) -> dict[str, list[Watched]]:
    """Return all that brings them papers, by source."""
    with app.database.read() as session:
        described = describe(session, watches.serving(session, subscriber_id), app.clock.now())
    by_source = defaultdict(list)
    for one in sorted(described, key=lambda one: (one.source.casefold(), one.name.casefold())):
        by_source[one.source].append(one)
    return dict(by_source)


def describe(session: Session, rows: Iterable[WatchRow], now: datetime) -> list[Watched]:
    """Describe those of the watches that announce papers, in the same order."""
    by_target: dict[tuple[str, str], list[WatchRow]] = defaultdict(list)
    for row in (row for row in rows if row.kind in _ANNOUNCING):
        by_target[row.source, row.target].append(row)
    ids = [row.id for group in by_target.values() for row in group]
    given = watch_arrivals.of_each(session, ids, now)
    return [
        Watched(
            source,
            _name(session, group[0]),
            min(map(state_of, group), key=[*State].index),
            frozenset().union(*(given[row.id] for row in group)),
            group[0].pinned,
            # A feed's address, which its errors quote, can hold the operator's key.
            next((r.error for r in group if r.refused and r.kind != WatchKind.FEED), None),
        )
        for (source, _), group in by_target.items()
    ]


def count_papers(watched: Sequence[Watched]) -> int:
    return len(frozenset().union(*(one.papers for one in watched)))


def state_of(row: WatchRow) -> State:
    if row.failures:
        return State.NOT_FOUND if row.refused else State.FAILED
    has_more_pages = row.polled_at and row.due_at and row.due_at <= row.polled_at
    return State.NEW if has_more_pages or not row.polled_at else State.WATCHED


def _name(session: Session, row: WatchRow) -> str:
    target = row.target
    match row.kind:
        case WatchKind.JOURNAL if journal := journals.with_issns(session, [target]).get(target):
            return journal.name
        case WatchKind.JOURNAL:
            known = (field.journals.get(target) for field in fields.every().values())
            return next(filter(None, known), f"ISSN {target}")
        case WatchKind.AUTHOR if person := people.get(session, target):
            return person.name
        case WatchKind.PUBMED:
            return f"PubMed, searched for {target}"
        case WatchKind.FEED:
            return "A feed"
        case WatchKind.BIORXIV:
            server, _, subject = target.replace("rxiv", "Rxiv").partition(".")
            return f"{server} {subject.replace('-', ' ')}".strip()
    name = arxiv_categories.names().get(target)
    return f"{name} ({target})" if name else target
