"""A list of strings held in two arrays, so that it can be memory-mapped."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Self, SupportsIndex

import numpy as np

from citewire.ranking.matrices import Ints


@dataclass(frozen=True, eq=False)
class Strings:
    utf8: Ints
    offsets: Ints

    @classmethod
    def of(cls, texts: Iterable[str]) -> Self:
        encoded = [text.encode(errors="surrogatepass") for text in texts]
        offsets = np.cumsum([0, *map(len, encoded)])
        return cls(np.frombuffer(b"".join(encoded), np.uint8), offsets)

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, position: SupportsIndex) -> str:
        start, end = self.offsets[position], self.offsets[int(position) + 1]
        return self.utf8[start:end].tobytes().decode(errors="surrogatepass")

    @cached_property
    def positions(self) -> dict[str, int]:
        return {self[position]: position for position in range(len(self))}
