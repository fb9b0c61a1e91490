"""Builds the ranking's `Profile` from what is stored about a subscriber."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import chain, filterfalse
from typing import Any

from sqlmodel import Session

from citewire.index.index import Index
from citewire.model import names
from citewire.model.interests import Interest
from citewire.model.people import Author
from citewire.model.person_ids import at_openalex
from citewire.model.subscription import Role
from citewire.ranking.profile import Profile
from citewire.service.indexing.live_index import former_keys
from citewire.store import catalog, digests, feedback, libraries
from citewire.store.tables.subscribers import SubscriberRow

_LISTS = ("own", "liked", "relevant", "irrelevant", "excluded")


def profile_of(
    session: Session,
    index: Index,
    subscriber: SubscriberRow,
    arrivals: Collection[str],
    *,
    exclude_sent: bool = True,
    rated_before: datetime | None = None,
) -> Profile:
    """Return the subscriber's profile. It is never cached, so a new rating counts at once.

    Ratings from `rated_before` on are ignored.
    """
    return profiles_of(
        session, index, [subscriber], arrivals, exclude_sent=exclude_sent, rated_before=rated_before
    )[0]


def profiles_of(
    session: Session,
    index: Index,
    subscribers: Sequence[SubscriberRow],
    arrivals: Collection[str],
    *,
    exclude_sent: bool = True,
    rated_before: datetime | None = None,
) -> list[Profile]:
    """Like `profile_of`, with the same few queries for all of them."""
    ids, arrived = [row.id for row in subscribers], set(arrivals)
    lists = libraries.lists_of_each(session, ids)
    singles = libraries.added_singly_by_each(session, ids)
    zotero, ratings = libraries.from_zotero_of_each(session, ids), feedback.of_each(session, ids)
    sent = digests.sent_to_each(session, ids) if exclude_sent else {}
    # The index also finds papers that list the person without a pid, through their coauthors.
    written = {key: set(index.papers_by(key)) for theirs in lists.values() for key in theirs}
    for key in filter(at_openalex, written):  # Bylines, and so the index, do not have these keys.
        written[key] = set(catalog.written_by(session, [key]))
    unvouched = catalog.unvouched(session, set().union(*written.values()))

    def profile(row: SubscriberRow) -> Profile:
        papers: dict[Role, set[str]] = {role: set() for role in Role}
        for person_key, role in lists[row.id].items():
            papers[role] |= written[person_key] - unvouched
        # An advisor's new paper should be recommended to the student, not counted as known.
        papers[Role.LIKED] = papers[Role.LIKED] - arrived | {e.key for e in zotero[row.id]}
        for entry in singles[row.id]:
            if entry.ticked:
                papers[entry.role].add(entry.key)
            else:
                for keys in papers.values():
                    keys.discard(entry.key)
        listed = papers[Role.OWN] | papers[Role.LIKED]
        rated = {
            key: verdict
            for key, verdict in ratings[row.id].items()
            if not rated_before or verdict.given_at < rated_before
        }
        set_aside = [key for key, v in rated.items() if not (v.relevant or v.is_against_subject)]
        return Profile(
            author=_author(row, lists[row.id]),
            own=sorted(papers[Role.OWN]),
            liked=sorted(papers[Role.LIKED] - papers[Role.OWN]),
            relevant=[key for key, verdict in rated.items() if verdict.relevant],
            irrelevant=[key for key, verdict in rated.items() if verdict.is_against_subject],
            excluded=signed_with(index, row.names).union(sent.get(row.id, ()), set_aside),
            interests=stated_interests(session, row, listed),
            tuning=row.preferences.tuning,
        )

    return as_indexed(session, index, list(map(profile, subscribers)))


def says_anything(index: Index, profile: Profile) -> bool:
    """Return whether there is anything to rank by. A paper known only by its id is not."""
    rows = index.rows([*profile.wanted, *(key for one in profile.interests for key in one.papers)])
    has_words = bool(profile.drafts) or any(one.words for one in profile.interests)
    return has_words or any(index.titles[row] or index.references_known[row] for row in rows)


def as_indexed(session: Session, index: Index, profiles: list[Profile]) -> list[Profile]:
    """Adds the keys under which the index knows papers that have merged since it was made."""
    former = former_keys(session, index, set().union(*map(_named, profiles)))
    return [_widened(one, former) for one in profiles] if any(former.values()) else profiles


def _author(subscriber: SubscriberRow, lists: Mapping[str, Role]) -> str | None:
    """Return the key under which bylines have the subscriber. OpenAlex's have only their name."""
    own = [key for key, role in lists.items() if role is Role.OWN]
    names_of_own = (Author(name).key for name in subscriber.names if own)
    return next(chain(filterfalse(at_openalex, own), names_of_own), None)


def _named(profile: Profile) -> set[str]:
    lists = (getattr(profile, name) for name in _LISTS)
    return set().union(*lists, *(interest.papers for interest in profile.interests))


def _widened(profile: Profile, former: Mapping[str, Sequence[str]]) -> Profile:
    def widened(keys: Iterable[str]) -> Any:
        return tuple(known for key in keys for known in (key, *former.get(key, ())))

    lists = {name: widened(getattr(profile, name)) for name in _LISTS}
    interests = [replace(i, papers=widened(i.papers)) for i in profile.interests]
    return replace(profile, interests=interests, **lists)


def stated_interests(
    session: Session, subscriber: SubscriberRow, listed: set[str]
) -> list[Interest]:
    """Return their own interests, each with the keys of its papers that are still `listed`."""
    stated = subscriber.preferences.interests
    key_of = catalog.keys(session, {paper for interest in stated for paper in interest.papers})
    counted = {paper: key for paper, key in key_of.items() if key in listed}
    return [replace(i, papers=tuple(counted[p] for p in i.papers if p in counted)) for i in stated]


def signed_with(index: Index, spellings: Iterable[str]) -> set[str]:
    """Return the papers that list one of these names without a DBLP id, and so may be theirs."""
    keys = {Author(names.without_number(name)).key for name in spellings}
    return {paper for key in keys for paper in index.papers_by(key)}
