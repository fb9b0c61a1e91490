"""A block of readers, as signals see them."""

import weakref
from collections.abc import Callable, Sequence
from functools import cached_property

from citewire.index.matrices import Flags, Floats, Sparse
from citewire.ranking.arrivals.window import Window
from citewire.ranking.profile import Profile
from citewire.ranking.reader import ratings, regression
from citewire.ranking.reader.model import ReaderModel
from citewire.ranking.reader.named_papers import NamedPapers
from citewire.ranking.reader.network import ReaderNetwork


class Readers(NamedPapers):
    """The papers that they name, the `model` that weighs those, and their `network`."""

    def __init__(
        self, window: Window, profiles: Sequence[Profile], withheld: Flags | bool = False
    ) -> None:
        super().__init__(window, profiles, withheld)
        # A reference cycle would keep each block's matrices until the next collection.
        self.model = ReaderModel(weakref.proxy(self))
        self.network = ReaderNetwork(self.model)

    @cached_property
    def coefficients(self) -> Sparse:
        """(readers, the model's texts): positive for what they want, negative for what not."""
        return regression.coefficients(self.model)

    @cached_property
    def prediction(self) -> Floats:
        """(readers, arrivals): how well each arrival's subject suits them, as a cosine."""
        return regression.prediction(self.model, self.coefficients)

    @cached_property
    def approval(self) -> Floats:
        """(readers, arrivals): 1, or less where they have rejected papers like the arrival."""
        return ratings.approval(self.model)


Scorer = Callable[[Readers], Floats]
"""Gives (readers, arrivals)."""
