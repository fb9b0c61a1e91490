"""Chooses the papers for the collections that have their own sections in a digest."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import zip_longest

from sqlmodel import Session

from citewire.model.digest import Item
from citewire.service.collections.profile import profiles_of
from citewire.service.recommendations.recommend import (
    Candidates,
    Reader,
    Recommendations,
    recommend,
)
from citewire.service.subscribers.profile import says_anything
from citewire.store import saved
from citewire.store.tables.saved import CollectionRow

_USUAL_SECTION = 5


def collection_items(
    session: Session,
    candidates: Candidates,
    readers: Mapping[int, Reader],
    ranked: Mapping[int, Recommendations],
) -> dict[int, list[Item]]:
    """Returns each digest's `collection_items`. All three mappings are by subscriber id.

    The subscribers' own papers are `ranked` first, so that no collection changes those. Each
    collection then chooses from what is left, the oldest first.
    """
    theirs = saved.interests_of_each(session, readers)
    rows = [row for collections in theirs.values() for row in collections]
    found = profiles_of(session, candidates.index, rows, candidates.keys)
    profiles = {row.id: p for row, p in zip(rows, found, strict=True) if p.relevant or p.drafts}
    chosen: dict[int, list[Item]] = {number: [] for number in readers}

    def reader(number: int, row: CollectionRow) -> Reader:
        owner, profile = readers[number], profiles[row.id]
        shown = (*ranked[number].items, ranked[number].much_read, *chosen[number])
        known = (*owner.profile.wanted, *owner.profile.irrelevant, *owner.profile.excluded)
        excluded = {*profile.excluded, *known, *(item.paper.id for item in shown if item)}
        length = min(owner.length, _USUAL_SECTION)
        if not says_anything(candidates.index, owner.profile):  # The sections share all the room.
            length = max(length, owner.length // sum(one.id in profiles for one in theirs[number]))
        profile = replace(profile, excluded=excluded)
        return Reader(profile, owner.alerts, length, runners_up=0, own=owner.profile.own)

    # Everyone's first collection is ranked at once, then everyone's second, and so on.
    queues = ([(n, row) for row in theirs[n] if row.id in profiles] for n in theirs)
    for turn in ([*filter(None, pairs)] for pairs in zip_longest(*queues)):
        results = recommend(candidates, [reader(*pair) for pair in turn])
        for (number, row), result in zip(turn, results, strict=True):
            chosen[number] += (
                replace(item, interest=row.name, collection=row.id) for item in result.items
            )
    return chosen
