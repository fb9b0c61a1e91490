"""The version of the index that pages read, and how to use one that is behind the database."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import compress
from pathlib import Path

from sqlmodel import Session

from citewire.index.arrays import is_any_overwritten, stamps_in
from citewire.index.index import Index
from citewire.index.strings import ABSENT, hashed
from citewire.model.paper import Paper
from citewire.service.indexing import indexing
from citewire.service.indexing.indexing import IndexCache, Indexed, Shown
from citewire.service.installation import Installation
from citewire.store import catalog


def published(app: Installation, session: Session) -> Indexed:
    """Returns the version for a page. The site builds one only if none can be used."""
    return published_if_ready(app, session) or indexing.recent(app, None, newest=True)


def published_if_ready(app: Installation, session: Session) -> Indexed | None:
    """Like `published`, but a running site gets None until the indexer has published a version."""
    cache = app.cache(IndexCache)
    if not cache.is_followed:
        return indexing.current(app, session)
    if shown := cache.shown:
        if not is_any_overwritten(shown.stamps):
            return shown.indexed
        cache.shown = None
        shown.indexed.shared.clear()
    return None


def published_index(app: Installation, session: Session) -> Index:
    return published(app, session).index


def show(app: Installation, indexed: Indexed, publication: Path) -> None:
    """Makes this the version that the pages of this process read."""
    stamps = indexing.file_stamps(publication.parent) | stamps_in(publication)
    app.cache(IndexCache).shown = Shown(indexed, publication, stamps)


def former_keys(session: Session, index: Index, keys: Collection[str]) -> dict[str, list[str]]:
    """Maps each key that the index lacks to those that it has for that paper. There may be none.

    A merge changes a paper's key, and the index learns of it only with its next version.
    """
    rows = index.ids.positions.find(hashed(keys)).tolist()
    former: dict[str, list[str]] = defaultdict(list)
    lacking = [key for key, row in zip(keys, rows, strict=True) if row == ABSENT]
    for key, identifier in sorted(catalog.identifiers_of(session, lacking)):
        if identifier in index:
            former[key].append(identifier)
    return {key: former[key] for key in lacking}


def as_indexed(session: Session, index: Index, keys: Collection[str]) -> list[str]:
    """Returns the papers that the index has, in order, each under one key that it has there."""
    former = former_keys(session, index, keys)

    def best(known: list[str]) -> list[str]:
        return sorted(known, key=lambda key: not index.recommendable[index.ids.positions[key]])[:1]

    return [k for key in keys for k in (best(former[key]) if key in former else (key,))]


def recommendable(index: Index, keys: Sequence[str]) -> list[str]:
    """Returns those of these papers that can be ranked, in order. The index must have them all."""
    return list(compress(keys, index.recommendable[index.ids.positions.find(hashed(keys))]))


def papers_of(session: Session, index: Index, rows: Iterable[int]) -> list[Paper]:
    """Returns the papers in these rows, in order, less those that have since merged or gone."""
    ids = [index.ids[row] for row in rows]
    papers = catalog.papers(session, ids)
    return list({papers[key].id: papers[key] for key in ids if key in papers}.values())
