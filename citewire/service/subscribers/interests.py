"""A subscriber's interests: those found from their papers, and those that they added."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from sqlmodel import Session

from citewire.model import names
from citewire.model.errors import InputError, NotFoundError
from citewire.model.interests import Interest, Tuning
from citewire.model.paper import Paper
from citewire.model.subscription import Role
from citewire.model.text import one_line
from citewire.ranking.reader.interests import interests_of
from citewire.service.catalog import uploads
from citewire.service.indexing.live_index import published_if_ready
from citewire.service.installation import Installation
from citewire.service.polling import plan
from citewire.service.privacy import visible_paper
from citewire.service.subscribers import preferences, topics
from citewire.service.subscribers.profile import profile_of, stated_interests
from citewire.store import catalog, libraries, subscribers
from citewire.store.tables.subscribers import SubscriberRow

LONGEST_NAME = topics.LONGEST_NAME
LONGEST_WORDS = topics.LONGEST
_MOST = 20
_EXAMPLES = 3


@dataclass(frozen=True, slots=True)
class Summary:
    interest: Interest
    stated: bool
    examples: list[str]
    """The titles of its most central papers."""


def get(app: Installation, row: SubscriberRow) -> list[Summary]:
    with app.database.read() as session:
        return read(app, session, row)


def found(app: Installation, session: Session, row: SubscriberRow) -> list[Interest]:
    """Return the interests into which their other papers fall, the largest first.

    They are worked out on each call, as a digest does. There are none until there is an index.
    """
    if not (indexed := published_if_ready(app, session)):
        return []
    profile = profile_of(session, indexed.index, row, arrivals=(), exclude_sent=False)
    return interests_of(indexed.index, profile)[len(profile.interests) :]


def read(app: Installation, session: Session, row: SubscriberRow) -> list[Summary]:
    counted = {entry.key for entry in libraries.entries(session, row.id) if entry.ticked}
    stated = stated_interests(session, row, counted)
    current = [*stated, *found(app, session, row)]
    papers = catalog.papers(session, [key for i in current for key in i.papers[:_EXAMPLES]])
    return [
        Summary(
            interest,
            interest in stated,
            [papers[key].title or key for key in interest.papers[:_EXAMPLES] if key in papers],
        )
        for interest in current
    ]


def add(
    app: Installation,
    subscriber_id: int,
    *,
    name: str,
    words: str = "",
    papers: Collection[str] = (),
    entries: Sequence[Paper] = (),
    pubmed: bool = False,
) -> None:
    """Add an interest from words, ids of catalog `papers`, or typed or uploaded `entries`.

    Words that are the id of a paper in the catalog stand for that paper.
    """
    words = one_line(words)
    with app.database.read() as session, suppress(NotFoundError):
        paper = visible_paper(session, words)
        name, words, papers = name.strip() or paper.title[:LONGEST_NAME], "", [paper.id, *papers]
    topics.refuse_unless_words(words)
    if not (names.fold(words) or papers or entries) or len(words) > LONGEST_WORDS:
        raise InputError(
            f"Describe the interest with some papers, or in up to {LONGEST_WORDS} characters."
        )
    categories = topics.categories_for(app, words) if words else ()
    others = _found_for(app, subscriber_id)
    with app.database.write() as session:
        row = subscribers.lock(session, subscriber_id)
        name = _free_name(
            name.strip() or words[:LONGEST_NAME], [*row.preferences.interests, *others]
        )
        keys = catalog.keys(session, [*papers, *uploads.add_entries(app, session, row.id, entries)])
        members = tuple(dict.fromkeys(keys.values()))
        had = {entry.key for entry in libraries.entries(session, row.id)}
        brought = tuple(key for key in members if key not in had)
        # Papers in the library get enriched, and their venues and categories get watched.
        libraries.add_papers(session, row.id, brought, Role.LIKED, ticked=True)
        added = Interest(
            name, members, words, brought=brought, categories=categories, pubmed=pubmed
        )
        _state(row, [*row.preferences.interests, added])
    plan.plan(app, row)


def adopt(row: SubscriberRow, new: Sequence[Interest]) -> None:
    """Add the interests given at sign-up, except those with the name or words of one they have."""
    stated = row.preferences.interests
    taken = {names.fold(text) for interest in stated for text in (interest.name, interest.words)}
    _state(row, [*stated, *(i for i in new if names.fold(i.name) not in taken)])


def search_pubmed(row: SubscriberRow, *, allowed: bool) -> None:
    """Allow or forbid a search of PubMed for each of their topics."""
    _state(row, [replace(one, pubmed=allowed) for one in row.preferences.interests])


def change(
    app: Installation,
    subscriber_id: int,
    old: str,
    *,
    name: str,
    strength: float,
    pubmed: bool = False,
) -> None:
    """Rename or reweigh an interest. One that was found automatically then keeps its papers."""
    others = _found_for(app, subscriber_id)
    with app.database.write() as session:
        row = subscribers.lock(session, subscriber_id)
        stated = row.preferences.interests
        interest = _named([*stated, *others], old)
        name = _free_name(name, [other for other in (*stated, *others) if other != interest])
        changed = replace(interest, name=name, strength=strength, pubmed=pubmed)
        kept = [changed if other == interest else other for other in stated]
        _state(row, kept if interest in stated else [*kept, changed])
    if interest.words:
        plan.plan(app, row)


def remove(app: Installation, subscriber_id: int, name: str) -> Interest:
    """Remove and return a stated interest. The papers that were added only for it go too."""
    with app.database.write() as session:
        row = subscribers.lock(session, subscriber_id)
        interest = _named(row.preferences.interests, name)
        spare, kept = set(interest.brought), []
        for other in row.preferences.interests:
            if other != interest:
                inherited = sorted(spare.intersection(other.papers))
                spare.difference_update(inherited)
                kept.append(replace(other, brought=(*other.brought, *inherited)))
        _state(row, kept)
        libraries.remove_papers(session, row.id, spare)
        uploads.drop_removed(session, row.id)
    plan.plan(app, row)
    return interest


def tune(app: Installation, subscriber_id: int, tuning: Tuning) -> None:
    preferences.change(app, subscriber_id, lambda chosen: replace(chosen, tuning=tuning))


def _found_for(app: Installation, subscriber_id: int) -> list[Interest]:
    with app.database.read() as session:
        row = session.get(SubscriberRow, subscriber_id)
        return found(app, session, row) if row else []


def _named(interests: Sequence[Interest], name: str) -> Interest:
    for interest in interests:
        if interest.name == name:
            return interest
    raise InputError("Your interests have changed since that page was shown. Choose again here.")


def _free_name(typed: str, others: Sequence[Interest]) -> str:
    name = " ".join(typed.split())
    if not name or len(name) > LONGEST_NAME:
        raise InputError(f"Give the interest a name of up to {LONGEST_NAME} characters.")
    if any(other.name.casefold() == name.casefold() for other in others):
        raise InputError(f"You have an interest called “{name}” already. Choose another name.")
    return name


def _state(row: SubscriberRow, interests: Sequence[Interest]) -> None:
    if len(interests) > _MOST:
        raise InputError(f"You can add or change {_MOST} interests. Remove one first.")
    row.preferences = replace(row.preferences, interests=tuple(interests))
