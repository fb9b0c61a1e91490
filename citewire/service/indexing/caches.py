"""Looks after what a home derives from the database: erases deleted text, and repairs damage."""

from pathlib import Path

from citewire.index.embeddings import text_of
from citewire.index.vector_file import VectorFile, text_key, upload_key
from citewire.service.indexing import indexing
from citewire.service.installation import Installation
from citewire.store import catalog, changes


def erase_deleted(app: Installation, *, at_once: bool = False) -> None:
    """Removes from this home's files what the database no longer has.

    It compares the files with the database, so it need not be told what was deleted, or where.
    A large index gets a rest between two builds, unless this is to be done `at_once`.
    """
    indexing.remove_stale(app, at_once=at_once)
    for file in _vector_files(app):
        if not file.generation():
            _set_uploads_apart(app, file)
        # The file is read first, so that what is added meanwhile is not taken for deleted.
        keys, requests = file.upload_keys(), file.requested()
        if keys or requests:
            with app.database.read() as session:
                keys -= set(map(upload_key, indexing.upload_marks(session).values()))
                requests -= catalog.row_ids(session, requests).keys()
            file.delete(keys=keys, requests=requests)
    app.database.erase_traces()


def repair(app: Installation) -> list[Path]:
    """Reads the index and the vectors whole, and returns what was damaged and has been removed."""
    return [*indexing.remove_damaged(app), *(f.path for f in _vector_files(app) if f.repair())]


def _vector_files(app: Installation) -> list[VectorFile]:
    """Returns those of every model, since the setting may have changed."""
    return [VectorFile(path) for path in (app.settings.home / "embeddings").glob("*.sqlite")]


def _set_uploads_apart(app: Installation, file: VectorFile) -> None:
    """A file without a generation keeps uploads' vectors by their text, like any other.

    So only the catalog can tell which of its vectors belong to deleted text.
    """
    others, copies = file.keys() - file.upload_keys(), []
    with app.database.read() as session:
        marks = indexing.upload_marks(session)
        for paper in changes.papers(session, changes.EVER):
            key = text_key(text_of(paper.title, paper.abstract))
            if paper.id in marks:
                copies.append((key, upload_key(marks[paper.id])))
            else:
                others.discard(key)
    file.copy(copies)
    file.delete(keys=others)
    file.query("VACUUM")  # Its free pages may hold what was deleted earlier.
    file.start_generation()
