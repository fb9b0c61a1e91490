"""Sentence embeddings of papers. Each text is embedded once, and its vector is kept on disk."""

import hashlib
import logging
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from functools import cache as once
from functools import lru_cache
from pathlib import Path
from typing import Self

import numpy as np

from citewire.index import sentence_model
from citewire.index.index import Index
from citewire.index.matrices import Floats, Ints
from citewire.index.vector_file import VectorFile, text_key, upload_key
from citewire.model.errors import CitewireError

_log = logging.getLogger(__name__)

_TEXTS_A_WRITE = 50
_NOT_HERE = "it is not on this machine, or is damaged"
_ONE_READER = 500
"""A request for more papers is for a ranker's arrivals, which must not hold up a new reader's."""


class Embeddings:
    """Vectors have unit length. They are kept in a SQLite file that processes may share."""

    def __init__(self, embed: Callable[[str], Floats], file: Path) -> None:
        self.file = VectorFile(file)
        self._embed = embed
        self._embed_query = lru_cache(maxsize=4096)(self._unit_vector)
        self._waits = True
        # An unusable file fails now, not within a digest.
        self._width = self.file.width() or len(embed(""))

    def without_waiting(self) -> Self:
        """Returns a view whose `of_papers` gives zeros for a paper that is not embedded yet.

        Such a paper is noted, and `take_requested` hands it to the background job.
        """
        view = copy(self)
        view._waits = False
        return view

    def vectors(self, texts: Sequence[str]) -> Floats:
        """Returns (texts, dimensions), embedding the texts that are new."""
        return self._completed(list(map(text_key, texts)), texts)

    def of_papers(self, index: Index, rows: Ints) -> Floats:
        """Returns (rows, dimensions)."""
        if self._waits:
            return self._completed(*_keys_and_texts(index, rows))
        vectors = self.stored(index, rows)
        if missing := [index.ids[row] for row in rows[~vectors.any(axis=1)]]:
            self.file.request(missing, urgent=len(missing) <= _ONE_READER)
        return vectors

    def stored(self, index: Index, rows: Ints) -> Floats:
        """Returns (rows, dimensions), with zeros for the papers that are not embedded yet."""
        return self.file.read(_keys_and_texts(index, rows)[0], self._width)

    def of_query(self, words: str) -> Floats:
        """Returns (dimensions,) for a topic or a search, or zeros if the model does not load."""
        try:
            return self._embed_query(words)
        except CitewireError as error:
            _log.warning("Comparing a topic or a search by its words alone: %s", error)
            return np.zeros(self._width, np.float32)

    def take_requested(self, most: int) -> list[str]:
        """Returns and forgets the ids of papers that a ranker lacked, the most urgent first."""
        return self.file.take_requested(most)

    def count(self) -> int:
        """Returns how many texts have been embedded."""
        return self.file.count()

    def _unit_vector(self, text: str) -> Floats:
        vector = self._embed(text)
        unit: Floats = (vector / np.linalg.norm(vector)).astype(np.float32)
        return unit

    def _completed(self, keys: Sequence[bytes], texts: Sequence[str]) -> Floats:
        vectors, places = self.file.read(keys, self._width), defaultdict(list)
        for place in np.flatnonzero(~vectors.any(axis=1)).tolist():
            places[keys[place]].append(place)
        missing = list(places)
        for start in range(0, len(missing), _TEXTS_A_WRITE):
            some = missing[start : start + _TEXTS_A_WRITE]
            self.file.write(new := {key: self._unit_vector(texts[places[key][0]]) for key in some})
            for key, vector in new.items():
                vectors[places[key]] = vector.astype(np.float16)  # As it will be read later.
        return vectors


def open_embeddings(model: str, cache: Path, *, offline: bool, lazily: bool = False) -> Embeddings:
    """Loads the model, or raises an error that says why it cannot be used.

    `lazily` leaves that until a text has to be embedded: reading stored vectors needs no model.
    """

    @once
    def loaded() -> Callable[[str], Floats]:
        with _explained(model, offline):
            embed = sentence_model.load(model, offline)
            embed("")
            return embed

    if not lazily:
        loaded()
    name = hashlib.blake2b(sentence_model.identity(model).encode(), digest_size=8).hexdigest()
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


def text_of(title: str, abstract: str) -> str:
    """Returns the text that is embedded for a paper."""
    return f"{title}. {abstract}"


def _keys_and_texts(index: Index, rows: Ints) -> tuple[list[bytes], list[str]]:
    texts = [text_of(index.titles[row], index.abstracts[row]) for row in rows.tolist()]
    marked = zip(index.upload_marks[rows].tolist(), texts, strict=True)
    return [upload_key(mark) if mark else text_key(text) for mark, text in marked], texts
