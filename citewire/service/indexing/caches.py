"""Looks after what a home derives from the database: erases deleted text, and repairs damage."""

from pathlib import Path

import numpy as np

from citewire.index.vector_file import upload_keys, vector_files
from citewire.service.indexing import indexing
from citewire.service.indexing.embedding import vectors_folder
from citewire.service.installation import Installation

_EARLIER_FORMATS = ("embeddings/*.sqlite*", "embeddings/*.npy", "embedding.json")
"""Nothing reads these files, and they may hold the vectors and ids of deleted uploads."""


def erase_deleted(app: Installation, *, at_once: bool = False) -> None:
    """Removes from this home's files what the database no longer has.

    It compares the files with the database, so it need not be told what was deleted, or where.
    A large index gets a rest between two builds, unless this is to be done `at_once`.
    """
    indexing.remove_stale(app, at_once=at_once)
    for pattern in _EARLIER_FORMATS:
        for path in app.settings.home.glob(pattern):
            path.unlink(missing_ok=True)
    for file in vector_files(vectors_folder(app)):
        # The file is read first, so that what is added meanwhile is not taken for deleted.
        keys = file.keys()
        if len(uploads := keys[keys < 0]):
            with app.database.read() as session:
                marks = np.fromiter(indexing.upload_marks(session).values(), np.int64)
            file.delete(np.setdiff1d(uploads, upload_keys(marks)))
    app.database.erase_traces()


def repair(app: Installation) -> list[Path]:
    """Reads the index and the vectors whole, and returns what was damaged and has been removed."""
    vectors = [file.path for file in vector_files(vectors_folder(app)) if file.repair()]
    return [*indexing.remove_damaged(app), *vectors]
