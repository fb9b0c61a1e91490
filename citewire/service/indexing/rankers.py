"""Keeps prepared rankers, since preparing one costs as much as a thousand digests.

What is costly about a ranker is a folder of arrays beside the index, which processes memory-map.
"""

import math
import os
import shutil
import zlib
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from filelock import FileLock

from citewire import ranking
from citewire.index.arrays import ArrayFolder, Arrays, Stamp, is_any_overwritten, stamps_in
from citewire.index.embeddings import Embeddings
from citewire.index.index import Index
from citewire.ranking.ranker import Ranker
from citewire.runtime import return_free_memory
from citewire.service.indexing.embedding import ready_embeddings
from citewire.service.indexing.indexing import SHARED, Indexed
from citewire.service.installation import Installation

PUBLISHED = "published rankers"
"""The name in `Indexed.shared` of the rankers that were prepared for the pages."""
_KEPT = 3
"""For daily, weekly and first digests, which may be due together."""
_LEAST_SHARE = 0.8
_FEW = 200
_NEGLIGIBLE = 0.01
"""If no more than this share of its arrivals lack a vector, a ranker is not prepared again."""


@dataclass(frozen=True, eq=False)
class Prepared:
    arrivals: frozenset[str]
    ranker: Ranker
    renew_at: float
    """The number of stored vectors at which it is prepared again, because it lacked some."""
    stamps: dict[Path, Stamp]
    """The files that it maps."""

    def is_good(self, embeddings: Embeddings | None) -> bool:
        return vector_count(embeddings) < self.renew_at and not is_any_overwritten(self.stamps)


def ranker_for(app: Installation, indexed: Indexed, arrivals: Collection[str]) -> Ranker:
    """Returns a ranker with up to a quarter more arrivals than these. `Ranker.among` narrows it.

    The subscribers of one run had their last digests minutes apart, and so can share a ranker.
    """
    wanted = frozenset(arrivals)
    if found := _serving(indexed.shared.get(PUBLISHED, ()), wanted):
        return found.ranker
    embeddings = ready_embeddings(app)
    kept = [p for p in indexed.shared.get("rankers", ()) if p.is_good(embeddings)]
    found = _serving(kept, wanted) or _load_or_prepare(indexed, wanted, embeddings)
    indexed.shared["rankers"] = [found, *(p for p in kept if p is not found)][:_KEPT]
    return found.ranker


def prepare(
    arrays: Arrays, index: Index, arrivals: frozenset[str], embeddings: Embeddings | None
) -> Prepared:
    """Returns a ranker. What is costly is taken from `arrays`, or is computed and put there."""
    [renew_at] = arrays.cached(
        "renew_at", lambda: np.array([_renewal(index, arrivals, embeddings)], float)
    )
    ranker = Ranker(index, arrivals, embeddings=embeddings, arrays=arrays)
    return Prepared(arrivals, ranker, renew_at, {})


def load(
    folder: Path, index: Index, arrivals: frozenset[str], embeddings: Embeddings | None
) -> Prepared:
    """Maps what `prepare` has put in a folder. Raises `OSError` if that is missing or damaged."""
    stamps = stamps_in(folder)
    prepared = prepare(ArrayFolder.verified(folder).mapped(), index, arrivals, embeddings)
    prepared.stamps.update(stamps)
    return prepared


def fingerprint(embeddings: Embeddings | None, arrivals: Collection[str] = ()) -> str:
    """Returns a name that differs whenever a ranker's arrays would: by code, model and arrivals."""
    words = [embeddings.file.path.name if embeddings else "", *sorted(arrivals)]
    return f"{zlib.crc32(' '.join(words).encode(), _code()):08x}"


def vector_count(embeddings: Embeddings | None) -> int:
    return embeddings.file.count() if embeddings else 0


def _renewal(index: Index, arrivals: frozenset[str], embeddings: Embeddings | None) -> float:
    if not embeddings:
        return 1.0
    count = embeddings.file.count()
    lacking = int((~embeddings.file.has(index.vector_keys[index.rows(arrivals)])).sum())
    if lacking <= _NEGLIGIBLE * len(arrivals):
        return math.inf
    # Waiting for half of what it lacks renews it only a few times.
    return count + max(lacking / 2, min(lacking, _FEW))


def _serving(prepared: Iterable[Prepared], wanted: frozenset[str]) -> Prepared | None:
    covering = [p for p in prepared if wanted <= p.arrivals]
    smallest = min(covering, key=lambda p: len(p.arrivals), default=None)
    return smallest if smallest and len(wanted) >= _LEAST_SHARE * len(smallest.arrivals) else None


def _load_or_prepare(
    indexed: Indexed, wanted: frozenset[str], embeddings: Embeddings | None
) -> Prepared:
    """One process prepares it, and the others wait for it and map the same files."""
    if indexed.folder:
        folder = indexed.folder / f"{SHARED}-ranker-{fingerprint(embeddings, wanted)}"
        # The lock is one of sixteen.
        with suppress(OSError), FileLock(indexed.folder.with_name(f"{folder.name[-1]}.lock")):
            with suppress(OSError):
                if (found := load(folder, indexed.index, wanted, embeddings)).is_good(embeddings):
                    return found
            others = sorted(indexed.folder.glob(f"{SHARED}-ranker-*"), key=os.path.getmtime)
            for old in (folder, *others[: 1 - _KEPT]):
                shutil.rmtree(old, ignore_errors=True)
            with ArrayFolder.writing(folder) as arrays:
                prepare(arrays, indexed.index, wanted, embeddings)
            return_free_memory()
            return load(folder, indexed.index, wanted, embeddings)
    # Without a usable folder, this process keeps a ranker of its own.
    return prepare(Arrays(), indexed.index, wanted, embeddings)


@cache
def _code() -> int:
    """Returns a checksum of the ranking's source, since an upgrade may change its arrays."""
    sources = sorted(Path(ranking.__file__).parent.rglob("*.py"))
    return zlib.crc32(b"".join(map(Path.read_bytes, sources)))
