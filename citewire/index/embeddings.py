"""Sentence embeddings of papers. Each text is embedded once, and its vector is kept on disk."""

import hashlib
import logging
import sqlite3
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from copy import copy
from functools import cache as once
from functools import lru_cache
from pathlib import Path
from typing import Self

import numpy as np

from citewire.index import _sentence_model
from citewire.index.index import Index
from citewire.index.matrices import Floats, Ints
from citewire.model.errors import CitewireError

_log = logging.getLogger(__name__)

_LOCK_WAIT_SECONDS = 60
_KEYS_A_QUERY = 500
_NOT_HERE = "it is not on this machine, or is damaged"
_SCHEMA = """
    PRAGMA journal_mode = WAL;
    CREATE TABLE IF NOT EXISTS vector (text BLOB PRIMARY KEY, halves BLOB);
    CREATE TABLE IF NOT EXISTS requested (paper TEXT PRIMARY KEY);
"""
_ONE_READER = 500
"""A request for more papers is for a ranker's arrivals, which must not hold up a new reader's."""
_FIRST = "REPLACE INTO requested VALUES (?)"
_LAST = """
    INSERT OR IGNORE INTO requested (rowid, paper)
    VALUES ((SELECT min(rowid) - 1 FROM requested), ?)
"""


class Embeddings:
    """Vectors have unit length. They are kept in a SQLite file that processes may share."""

    def __init__(self, embed: Callable[[str], Floats], file: Path) -> None:
        self.file = file
        self._embed = embed
        self._embed_query = lru_cache(maxsize=4096)(self._unit_vector)
        self._waits = True
        with self._connection() as database:  # An unusable file fails now, not within a digest.
            stored = database.execute("SELECT length(halves) / 2 FROM vector LIMIT 1").fetchone()
        self._width: int = stored[0] if stored else len(embed(""))

    def without_waiting(self) -> Self:
        """Returns a view whose `of_papers` gives zeros for a paper that is not embedded yet.

        Such a paper is noted, and `take_requested` hands it to the background job.
        """
        view = copy(self)
        view._waits = False
        return view

    def vectors(self, texts: Sequence[str]) -> Floats:
        """Returns (texts, dimensions), embedding the texts that are new."""
        vectors = self._stored(texts)
        if missing := np.flatnonzero(~vectors.any(axis=1)).tolist():
            with self._connection() as database:
                for text in dict.fromkeys(texts[place] for place in missing):
                    row = [_key(text), self._unit_vector(text).astype(np.float16).tobytes()]
                    database.execute("INSERT OR IGNORE INTO vector VALUES (?, ?)", row)
            vectors[missing] = self._stored([texts[place] for place in missing])
        return vectors

    def of_papers(self, index: Index, rows: Ints) -> Floats:
        """Returns (rows, dimensions)."""
        if self._waits:
            return self.vectors(_texts(index, rows))
        vectors = self.stored(index, rows)
        if missing := [[index.ids[row]] for row in rows[~vectors.any(axis=1)]]:
            with self._connection() as database:
                database.execute("BEGIN IMMEDIATE")
                database.executemany(_FIRST if len(missing) <= _ONE_READER else _LAST, missing)
                database.execute("COMMIT")
        return vectors

    def stored(self, index: Index, rows: Ints) -> Floats:
        """Returns (rows, dimensions), with zeros for the papers that are not embedded yet."""
        return self._stored(_texts(index, rows))

    def of_query(self, words: str) -> Floats:
        """Returns (dimensions,) for a topic or a search, or zeros if the model does not load."""
        try:
            return self._embed_query(words)
        except CitewireError as error:
            _log.warning("Comparing a topic or a search by its words alone: %s", error)
            return np.zeros(self._width, np.float32)

    def take_requested(self, most: int) -> list[str]:
        """Returns and forgets the ids of papers that a ranker lacked, the most urgent first."""
        with self._connection() as database:
            query = "SELECT paper FROM requested ORDER BY rowid DESC LIMIT ?"
            papers = database.execute(query, [most]).fetchall()
            database.executemany("DELETE FROM requested WHERE paper = ?", papers)
        return [paper for (paper,) in papers]

    def count(self) -> int:
        """Returns how many texts have been embedded."""
        with self._connection() as database:
            return int(database.execute("SELECT max(rowid) FROM vector").fetchone()[0] or 0)

    def _unit_vector(self, text: str) -> Floats:
        vector = self._embed(text)
        unit: Floats = (vector / np.linalg.norm(vector)).astype(np.float32)
        return unit

    def _stored(self, texts: Sequence[str]) -> Floats:
        keys, found = list(map(_key, texts)), dict[bytes, bytes]()
        with self._connection() as database:
            for start in range(0, len(keys), _KEYS_A_QUERY):
                some = keys[start : start + _KEYS_A_QUERY]
                query = f"SELECT text, halves FROM vector WHERE text IN ({'?,' * len(some)} NULL)"
                found.update(database.execute(query, some))
        zeros = bytes(2 * self._width)
        halves = np.frombuffer(b"".join(found.get(key, zeros) for key in keys), np.float16)
        return halves.astype(np.float32).reshape(len(texts), self._width)

    @contextmanager
    def _connection(self) -> Iterator[sqlite3.Connection]:
        """The file is a cache, so it is made again if someone has deleted it."""
        self.file.parent.mkdir(parents=True, exist_ok=True)
        with closing(
            sqlite3.connect(self.file, _LOCK_WAIT_SECONDS, isolation_level=None)
        ) as opened:
            opened.executescript(f"{_SCHEMA} PRAGMA synchronous = NORMAL;")
            yield opened


def open_embeddings(model: str, cache: Path, *, offline: bool, lazily: bool = False) -> Embeddings:
    """Loads the model, or raises an error that says why it cannot be used.

    `lazily` leaves that until a text has to be embedded: reading stored vectors needs no model.
    """

    @once
    def loaded() -> Callable[[str], Floats]:
        with _explained(model, offline):
            embed = _sentence_model.load(model, offline)
            embed("")
            return embed

    if not lazily:
        loaded()
    name = hashlib.blake2b(_sentence_model.identity(model).encode(), digest_size=8).hexdigest()
    with _explained(model, offline):
        return Embeddings(lambda text: loaded()(text), cache / f"{name}.sqlite")


@contextmanager
def _explained(model: str, offline: bool) -> Iterator[None]:
    try:
        yield
    except CitewireError:
        raise
    except Exception as error:  # The hub, the tokenizer and the runtime share no error class.
        cause = _NOT_HERE if offline and isinstance(error, OSError) else str(error).rstrip(".")
        raise CitewireError(
            f"cannot load {model}: {cause}. Let this machine reach huggingface.co once, "
            "or set CITEWIRE_EMBEDDING_MODEL to a folder with the model."
        ) from None


@once
def load_embeddings(model: str, cache: Path, *, offline: bool) -> Embeddings | None:
    """Like `open_embeddings`, but a failure, or an empty `model`, is logged once and gives None."""
    if not model:
        _log.info("Ranking without embeddings: CITEWIRE_EMBEDDING_MODEL is off.")
        return None
    try:
        return open_embeddings(model, cache, offline=offline)
    except CitewireError as error:
        _log.warning("Ranking without embeddings: %s", error)
        return None


def _texts(index: Index, rows: Ints) -> list[str]:
    return [f"{index.titles[row]}. {index.abstracts[row]}" for row in rows.tolist()]


def _key(text: str) -> bytes:
    """Vectors are kept by text and not by paper, since an abstract may come after its title."""
    return hashlib.blake2b(text.encode(errors="replace"), digest_size=16).digest()
