"""Builds the ranking's `Profile` of a collection, which knows nothing of its owner's other ones."""

import re
from collections.abc import Collection, Sequence
from datetime import datetime

from sqlmodel import Session

from citewire.index.index import Index
from citewire.model.interests import Interest
from citewire.ranking.profile import Profile
from citewire.service.subscribers.profile import as_indexed
from citewire.store import decisions, drafts
from citewire.store.tables.saved import CollectionRow

_PUNCTUATION = re.compile(r"[\W_]+")
_DISTINCTIVE = 24
"""A title with fewer letters than this may well belong to several papers."""


def profiles_of(
    session: Session,
    index: Index,
    rows: Sequence[CollectionRow],
    arrivals: Collection[str] = (),
    rated_before: datetime | None = None,
) -> list[Profile]:
    """Returns each collection's profile: its papers, its rejected papers, and its draft.

    So it is for the collection's owner only. Decisions from `rated_before` on are ignored.
    """
    ids = [row.id for row in rows]
    decided, drafted = decisions.of_each(session, ids), drafts.of_each(session, ids)
    cited = drafts.cited_keys(session, drafted.values())

    def profile(row: CollectionRow) -> Profile:
        said = {
            key: decision.relevant
            for key, decision in decided[row.id].items()
            if not rated_before or decision.made_at < rated_before
        }
        draft = drafted.get(row.id)
        return Profile(
            author=None,
            own=(),
            relevant=[key for key, relevant in said.items() if relevant],
            irrelevant=[key for key, relevant in said.items() if not relevant],
            excluded=_named_by_title(index, said, arrivals),
            interests=[Interest(row.name, tuple(cited[row.id]))] if draft else [],
            drafts={row.name: draft.content.summary} if draft else {},
        )

    return as_indexed(session, index, list(map(profile, rows)))


def _named_by_title(index: Index, decided: Collection[str], arrivals: Collection[str]) -> set[str]:
    """Returns the arrivals with the title of a decided paper that only an upload describes.

    Tables of decisions often lack ids and authors, and then the catalog cannot match their papers.
    """

    def letters(row: int) -> str:
        return _PUNCTUATION.sub("", index.titles[row].casefold())

    bare = [row for row in index.rows(decided).tolist() if index.uploaded[row]]
    titles = {title for title in map(letters, bare) if len(title) >= _DISTINCTIVE}
    rows = index.rows(arrivals).tolist() if titles else []
    return {index.ids[row] for row in rows if letters(row) in titles}
