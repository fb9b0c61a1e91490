"""Keeps prepared rankers, since preparing one costs as much as a thousand digests."""

import math
import os
import zlib
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from weakref import WeakKeyDictionary

from filelock import FileLock

from citewire.index import shared
from citewire.index.arrays import stamp
from citewire.index.embeddings import Embeddings
from citewire.index.index import Index
from citewire.ranking.profile import Profile
from citewire.ranking.ranker import Ranker, Request
from citewire.runtime import return_free_memory
from citewire.service.indexing import indexing
from citewire.service.indexing.embedding import ready_embeddings
from citewire.service.installation import Installation

PUBLISHED = "rankers"
"""The name in `Indexed.shared` of the rankers that were prepared for the pages."""
_KEPT = 3
"""For daily, weekly and first digests, which may be due together."""
_LEAST_SHARE = 0.8
_FEW = 200
_NEGLIGIBLE = 0.01
"""If no more than this share of its arrivals lack a vector, a ranker is not prepared again."""


@dataclass(frozen=True, eq=False)
class Prepared:
    index: Index
    arrivals: frozenset[str]
    ranker: Ranker
    renew_at: float
    """The number of stored vectors at which it is prepared again, if it lacked some."""
    source: tuple[Path, object] | None = None
    """The file that it is mapped from, and that file's stamp when it was checked."""

    def is_good(self, embeddings: Embeddings | None) -> bool:
        with suppress(FileNotFoundError):  # A mapping outlives its file.
            if self.source and stamp(self.source[0]) != self.source[1]:
                return False
        return (embeddings.count() if embeddings else -1) < self.renew_at


_prepared: WeakKeyDictionary[Installation, list[Prepared]] = WeakKeyDictionary()


def ranker_for(app: Installation, index: Index, arrivals: Collection[str]) -> Ranker:
    """Returns a ranker with up to a quarter more arrivals than these. `Ranker.among` narrows it.

    The subscribers of one run had their last digests minutes apart, and so can share a ranker.
    """
    wanted, indexed = frozenset(arrivals), indexing.version_of(index)
    if indexed and (found := _serving(indexed.shared.get(PUBLISHED, ()), wanted)):
        return found.ranker
    embeddings = ready_embeddings(app)
    kept = [p for p in _prepared.get(app, ()) if p.index is index and p.is_good(embeddings)]
    _prepared[app] = kept
    if not (found := _serving(kept, wanted)):
        if app.runs_as_service and indexed and indexed.folder:
            found = _shared_in(indexed.folder, index, wanted, embeddings)
        else:
            found = prepare(index, wanted, embeddings)
    _prepared[app] = [found, *(p for p in kept if p is not found)][:_KEPT]
    return found.ranker


def prepare(index: Index, arrivals: frozenset[str], embeddings: Embeddings | None) -> Prepared:
    embedded = embeddings.count() if embeddings else -1
    ranker, renew_at = Ranker(index, arrivals, embeddings=embeddings), 0.0
    if embeddings:
        lacking = (~embeddings.stored(index, index.rows(arrivals)).any(axis=1)).sum()
        # Waiting for half of what it lacks renews it only a few times.
        renew_at = embedded + max(lacking / 2, min(lacking, _FEW))
        if lacking <= _NEGLIGIBLE * len(arrivals):
            renew_at = math.inf
    return Prepared(index, arrivals, ranker, renew_at)


def completed(prepared: Prepared) -> Prepared:
    """Has it rank for a made-up reader, so that it computes the parts that wait for a first use."""
    prepared.ranker.select([Request(Profile(None, sorted(prepared.arrivals)[:1]), 1)])
    return prepared


def _serving(prepared: Iterable[Prepared], wanted: frozenset[str]) -> Prepared | None:
    covering = [p for p in prepared if wanted <= p.arrivals]
    smallest = min(covering, key=lambda p: len(p.arrivals), default=None)
    return smallest if smallest and len(wanted) >= _LEAST_SHARE * len(smallest.arrivals) else None


def _shared_in(
    folder: Path, index: Index, wanted: frozenset[str], embeddings: Embeddings | None
) -> Prepared:
    """One process prepares it, and all map it from a file beside the index."""
    name = f"{indexing.SHARED}-ranker-{zlib.crc32(' '.join(sorted(wanted)).encode()):08x}"
    file, outside, made = folder / name, {"index": index, "embeddings": embeddings}, None

    def loaded() -> Prepared:
        source = file, stamp(file)
        prepared: Prepared = shared.load(file, outside)
        return replace(prepared, source=source)

    # The lock is one of sixteen. Without a usable folder, this process keeps a ranker of its own.
    with suppress(OSError), FileLock(folder.with_name(f"{name[-1]}.lock")):
        with suppress(OSError):
            if (found := loaded()).arrivals == wanted and found.is_good(embeddings):
                return found
        made = completed(prepare(index, wanted, embeddings))
        files = sorted(folder.glob(f"{indexing.SHARED}-ranker-*"), key=os.path.getmtime)
        for old in files[: 1 - _KEPT]:
            old.unlink(missing_ok=True)
        shared.save(file, made, outside)
        made = loaded()
        return_free_memory()
    return made or prepare(index, wanted, embeddings)
