"""The catalog's index on disk. It is a cache: whoever finds it missing or damaged builds it."""

import logging
import shutil
import zlib
from functools import lru_cache
from pathlib import Path

from filelock import FileLock
from sqlmodel import Session

from citewire.model.linking import link_authors
from citewire.ranking.index import FORMAT, Index
from citewire.service.installation import Installation
from citewire.store import catalog, people

_log = logging.getLogger(__name__)

_VERSIONS_KEPT = 2
_SEAL = "checksums"


def current_index(app: Installation, session: Session) -> Index:
    """The index of the catalog exactly as this session sees it."""
    edition = catalog.edition(session)
    root = app.settings.home / "index"
    folder = root / f"{edition.catalog}-{FORMAT}-{edition.version}"
    built = None
    try:
        root.mkdir(exist_ok=True)
        with FileLock(root / "lock"):
            if (found := _load(folder)) is not None:
                return found
            built = _build(session)
            _save(built, folder)
    except OSError as error:
        _log.warning("Cannot keep the index in %s, so each digest builds it: %s", root, error)
    return built if built is not None else _build(session)


def _build(session: Session) -> Index:
    papers = catalog.everything(session)
    return Index.build(link_authors(papers, people.mixed_pages(session), catalog.uploaded(session)))


def _load(folder: Path) -> Index | None:
    if not folder.exists():
        return None
    try:
        if _checksums(folder) != (folder / _SEAL).read_text():
            raise ValueError("a checksum differs")
        return Index.load(folder)
    except Exception as error:  # Damage takes any form, and the remedy is always the same.
        _log.warning("The index in %s is damaged, and is built anew: %s", folder, error)
        shutil.rmtree(folder)
        return None


def _save(index: Index, folder: Path) -> None:
    draft = folder.with_name("draft")
    shutil.rmtree(draft, ignore_errors=True)
    index.save(draft)
    (draft / _SEAL).write_text(_checksums(draft))
    draft.rename(folder)
    # A process that has mapped an old version keeps its files until it lets go.
    versions = sorted(folder.parent.glob("*-*"), key=lambda path: path.stat().st_mtime_ns)
    for old in versions[:-_VERSIONS_KEPT]:
        shutil.rmtree(old, ignore_errors=True)


def _checksums(folder: Path) -> str:
    """Damaged arrays would load without complaint, and then rank wrongly or crash a worker."""
    files = sorted(file for file in folder.iterdir() if file.name != _SEAL)
    return "".join(f"{_checksum(f, f.stat().st_ctime_ns):08x} {f.name}\n" for f in files)


@lru_cache(maxsize=256)
def _checksum(file: Path, _changed_at: int) -> int:
    checksum = 0
    with file.open("rb") as stream:
        while piece := stream.read(1 << 20):
            checksum = zlib.crc32(piece, checksum)
    return checksum
