"""Builds the ranking's `Profile` of a collection, which knows nothing of its owner's other ones."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import product

from sqlmodel import Session

from citewire.index.index import Index
from citewire.model import matching, names, titles
from citewire.model.interests import Interest
from citewire.model.paper import Paper
from citewire.ranking.profile import Profile
from citewire.service.subscribers.profile import as_indexed
from citewire.store import catalog, decisions, drafts
from citewire.store.tables.saved import CollectionRow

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
            excluded=_named_by_title(session, index, said, arrivals),
            interests=[Interest(row.name, tuple(cited[row.id]))] if draft else [],
            drafts={row.name: draft.content.summary} if draft else {},
        )

    return as_indexed(session, index, list(map(profile, rows)))


def _named_by_title(
    session: Session, index: Index, decided: Collection[str], arrivals: Collection[str]
) -> set[str]:
    """Returns the arrivals with the title of a decided paper that only an upload describes.

    The catalog cannot match a table's row that has no id, and no authors or another year.
    """

    def by_title(rows: Iterable[int]) -> dict[str, list[str]]:
        found = defaultdict(list)
        for row in rows:
            found[titles.comparable(index.titles[row]).replace(" ", "")].append(index.ids[row])
        return found

    uploads = by_title(row for row in index.rows(decided).tolist() if index.uploaded[row])
    new = by_title(index.rows(arrivals).tolist()) if uploads else {}
    named: set[str] = set()
    for title in filter(None, uploads.keys() & new.keys()):
        if len(title) >= _DISTINCTIVE:
            named.update(new[title])
        else:
            ours, theirs = (catalog.papers(session, some[title]) for some in (uploads, new))
            pairs = product(ours.values(), theirs)
            named.update(key for upload, key in pairs if _agree(upload, theirs[key]))
    return named


def _agree(a: Paper, b: Paper) -> bool:
    """Whether two papers with one short title have alike abstracts, or else the same authors."""
    if a.abstract and b.abstract:
        ours, theirs = (set(names.fold(paper.abstract).split()) for paper in (a, b))
        return 2 * len(ours & theirs) > len(ours | theirs)
    return bool(matching.title_key(a) and matching.same_paper(a, replace(b, date=a.date)))
