"""Sentence embeddings of papers. Each text is embedded once, and its vector is kept on disk."""

import hashlib
import logging
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache as once
from functools import lru_cache
from pathlib import Path

import numpy as np

from citewire.index import sentence_model
from citewire.index.index import Index
from citewire.index.matrices import Floats, Ints
from citewire.index.vector_file import VectorFile, text_keys, text_of, vector_files
from citewire.model.errors import CitewireError

_log = logging.getLogger(__name__)

_TEXTS_A_WRITE = 50
_NOT_HERE = "it is not on this machine, or is damaged"


class Embeddings:
    """Vectors have unit length. They are kept in a file that processes may share."""

    def __init__(self, embed: Callable[[str], Floats], path: Path, *, waits: bool = True) -> None:
        """The file's name is that of `path`, followed by the vectors' width."""
        found = vector_files(path.parent, path.name)
        self.file = found[0] if found else VectorFile(Path(f"{path}.{len(embed(''))}"))
        self._embed, self._waits = embed, waits
        self._embed_query = lru_cache(maxsize=4096)(self._unit_vector)

    def vectors(self, texts: Sequence[str]) -> Floats:
        """Returns (texts, dimensions), embedding the texts that are new."""
        return self._read_or_embed(text_keys(texts), texts.__getitem__)

    def of_papers(self, index: Index, rows: Ints) -> Floats:
        """Returns (rows, dimensions). Unless this `waits`, a paper not yet embedded has zeros."""
        if not self._waits:
            return self.file.read(index.vector_keys[rows])
        return self._read_or_embed(
            index.vector_keys[rows],
            lambda place: text_of(index.titles[rows[place]], index.abstracts[rows[place]]),
        )

    def of_query(self, words: str) -> Floats:
        """Returns (dimensions,) for a topic or a search, or zeros if the model does not load."""
        try:
            return self._embed_query(words)
        except CitewireError as error:
            _log.warning("Comparing a topic or a search by its words alone: %s", error)
            return np.zeros(self.file.width, np.float32)

    def _unit_vector(self, text: str) -> Floats:
        vector = self._embed(text)
        unit: Floats = (vector / np.linalg.norm(vector)).astype(np.float32)
        return unit

    def _read_or_embed(self, keys: Ints, text_at: Callable[[int], str]) -> Floats:
        vectors, places = self.file.read(keys), defaultdict(list)
        for place in np.flatnonzero(~vectors.any(axis=1)).tolist():
            places[keys.item(place)].append(place)
        missing = list(places)
        for start in range(0, len(missing), _TEXTS_A_WRITE):
            some = missing[start : start + _TEXTS_A_WRITE]
            self.file.write(
                new := {key: self._unit_vector(text_at(places[key][0])) for key in some}
            )
            for key, vector in new.items():
                vectors[places[key]] = vector.astype(np.float16)  # As it will be read later.
        return vectors


def load_model(model: str, *, offline: bool) -> Callable[[str], Floats]:
    """Returns a function that embeds a text, or raises an error that says why there is none."""
    with _explained(model, offline):
        embed = sentence_model.load(model, offline)
        embed("")
        return embed


def open_embeddings(model: str, cache: Path, *, offline: bool) -> Embeddings:
    """Loads the model, or raises an error that says why it cannot be used."""
    embed = load_model(model, offline=offline)
    with _explained(model, offline):
        embeddings = Embeddings(embed, cache / _file_name(model))
        embeddings.file.write({})  # An unusable file fails now, not within a ranking.
        return embeddings


def stored_embeddings(model: str, cache: Path) -> Embeddings | None:
    """Returns the model's stored vectors, if it has a file. Only a query loads the model."""
    if not vector_files(cache, name := _file_name(model)):
        return None
    loaded = once(lambda: load_model(model, offline=True))
    return Embeddings(lambda text: loaded()(text), cache / name, waits=False)


def _file_name(model: str) -> str:
    return hashlib.blake2b(sentence_model.identity(model).encode(), digest_size=8).hexdigest()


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
