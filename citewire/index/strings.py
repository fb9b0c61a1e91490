"""Lists of strings, and look-ups in them, held in arrays so that they can be memory-mapped."""

from collections.abc import Iterable
from dataclasses import dataclass
from hashlib import blake2b
from itertools import chain
from typing import Self, SupportsIndex

import numpy as np

from citewire.index.arrays import Arrays
from citewire.index.matrices import Ints, Sparse, tally

ABSENT = -1


class Strings:
    def __init__(self, arrays: Arrays, name: str) -> None:
        self._read = arrays.reader(f"{name}.utf8")
        self.offsets: Ints = arrays[f"{name}.offsets"]

    @staticmethod
    def append(arrays: Arrays, name: str, texts: Iterable[str]) -> None:
        encoded = [text.encode(errors="surrogatepass") for text in texts]
        offsets = np.cumsum([arrays.size(f"{name}.utf8"), *map(len, encoded)])
        arrays.append(f"{name}.offsets", offsets[1:] if arrays.size(f"{name}.offsets") else offsets)
        arrays.append(f"{name}.utf8", np.frombuffer(b"".join(encoded), np.uint8))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, position: SupportsIndex) -> str:
        start, end = self.offsets.item(position), self.offsets.item(int(position) + 1)
        return str(self._read(start, end), "utf-8", "surrogatepass")


class Names(Strings):
    """Strings that can be looked up."""

    def __init__(self, arrays: Arrays, name: str) -> None:
        super().__init__(arrays, name)
        self.positions = Positions.on(arrays, name)
        self.hashes: Ints = arrays[f"{name}.hashes"]


def hashed(names: Iterable[str]) -> Ints:
    """64 bits stand for a name. Among ten million, two agree with a chance of 3 in a million."""
    return np.frombuffer(b"".join(map(_digest, names)), "<i8")


def _digest(name: str) -> bytes:
    return blake2b(name.encode(errors="surrogatepass"), digest_size=8).digest()


@dataclass(frozen=True, eq=False)
class Positions:
    """From names to numbers, by a binary search among the names' hashes."""

    hashes: Ints
    numbers: Ints

    @classmethod
    def of(cls, hashes: Ints, numbers: Ints) -> Self:
        """Of equal hashes, the first counts."""
        order = np.argsort(hashes, kind="stable")
        return cls(hashes[order], numbers[order].astype(np.int32))

    @classmethod
    def on(cls, arrays: Arrays, name: str) -> Self:
        return cls(arrays[f"{name}.sorted"], arrays[f"{name}.numbers"])

    def put(self, arrays: Arrays, name: str) -> None:
        arrays[f"{name}.sorted"], arrays[f"{name}.numbers"] = self.hashes, self.numbers

    def find(self, hashes: Ints) -> Ints:
        """The number of each, or `ABSENT`."""
        if not len(self):
            return np.full(len(hashes), ABSENT, np.int32)
        places = np.minimum(self.hashes.searchsorted(hashes), len(self) - 1)
        return np.where(self.hashes[places] == hashes, self.numbers[places], ABSENT)

    def among(self, names: Iterable[str]) -> Ints:
        """The numbers of those that are present, each once, ascending."""
        found = self.find(hashed(names))
        return np.unique(found[found != ABSENT])

    def incidence(self, lists: Iterable[Iterable[str]], width: int) -> Sparse:
        """A row for each list, with ones at the numbers of those that are present."""
        distinct = [set(names) for names in lists]
        found = self.find(hashed(chain.from_iterable(distinct)))
        owners = np.repeat(np.arange(len(distinct)), [len(names) for names in distinct])
        return tally(owners[found != ABSENT], found[found != ABSENT], (len(distinct), width))

    def get(self, name: str) -> int | None:
        wanted = int.from_bytes(_digest(name), "little", signed=True)
        place = self.hashes.searchsorted(wanted)
        found = place < len(self.hashes) and self.hashes.item(place) == wanted
        return self.numbers.item(place) if found else None

    def __getitem__(self, name: str) -> int:
        if (number := self.get(name)) is None:
            raise KeyError(name)
        return number

    def __contains__(self, name: str) -> bool:
        return self.get(name) is not None

    def __len__(self) -> int:
        return len(self.hashes)


class Numbering(dict[str, int]):
    """Numbers names as they are first met, going on from those that are stored."""

    def __init__(self, arrays: Arrays, name: str) -> None:
        self._arrays, self._name = arrays, name
        self._earlier = Positions.on(arrays, name)
        self.earlier = len(self._earlier)
        self.new: list[str] = []

    def __missing__(self, name: str) -> int:
        number = self._earlier.get(name) if self.earlier else None
        if number is None:
            number = self.count
            self.new.append(name)
        self[name] = number
        return number

    @property
    def count(self) -> int:
        return self.earlier + len(self.new)

    def store(self) -> None:
        hashes = np.concatenate([self._earlier.hashes, hashed(self.new)])
        numbers = np.concatenate([self._earlier.numbers, np.arange(self.earlier, self.count)])
        Positions.of(hashes, numbers).put(self._arrays, self._name)
