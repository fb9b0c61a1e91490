"""Which of a reader's interests each arrival belongs to, and how strong a match it is."""

from functools import cached_property
from itertools import islice

import numpy as np

from citewire.index import matrices
from citewire.index.matrices import Flags, Floats, Ints
from citewire.model.digest import Match
from citewire.ranking.reader.interests import topics_of
from citewire.ranking.reader.readers import Readers

# Chosen on the training months of the reading lists.
_CENTRAL = 30
_ON_THE_SUBJECT = 0.07
"""The similarity to an interest's centre from which an arrival belongs to it."""
_WORDS_ALONE = 2
"""A few words never come as close to a paper as other papers do."""
_GOOD = 0.25
"""The absolute similarity that 19 in 20 of the papers reach that a list goes on to hold."""
_NEAR = 0.18
_STRONG = 0.33
"""From here on, about one paper in five or more goes on to be listed."""
_SHARED_REFERENCES = 1 / 3
_STRENGTH = 1.5


class InterestMatch:
    """Arrays are (readers, arrivals), or (arrivals,) for one reader of the block."""

    def __init__(self, readers: Readers) -> None:
        self._readers = readers
        self.topics = topics_of(readers.window.index, readers.profiles, with_strays=True)
        """A small interest is often too varied to be found, so stray papers also earn a place."""
        every = [topic for theirs in self.topics for topic in theirs]
        model, shape = readers.model, readers.barred.shape
        central = [
            model.counted(reader, topic.rows)[:_CENTRAL]
            for reader, theirs in enumerate(self.topics)
            for topic in theirs
        ]
        members = model.texts_of(central, [topic.stated for topic in every])
        centres = model.texts.means(matrices.shares(members))
        mixed, _, absolute = readers.window.similarity.to_arrivals(centres)
        scales = matrices.reciprocal(centres.lengths())
        scales[[not len(topic.rows) for topic in every]] *= _WORDS_ALONE
        of_topics = zip(mixed * scales[:, None], absolute, strict=True)

        self.nearest = np.full(shape, -1, np.int16)
        """The position of its nearest interest, or -1 if it is like none of them."""
        self.closeness = np.zeros(shape, np.float32)
        """Its similarity to that interest."""
        self._absolute = readers.closeness.absolute.copy()
        for reader, topics in enumerate(self.topics):
            closest = self.closeness[reader]
            for position, (relative, strong) in enumerate(islice(of_topics, len(topics))):
                np.putmask(self.nearest[reader], relative > closest, position)
                np.maximum(closest, relative, out=closest)
                if topics[position].strength:
                    np.maximum(self._absolute[reader], strong, out=self._absolute[reader])
        self.under = np.where(self.closeness >= _ON_THE_SUBJECT, self.nearest, -1)
        """The same as `nearest`, but -1 unless it is on that subject at all."""

    def strength(self, reader: int) -> Floats:
        """Returns the strength of the interest that each arrival belongs to, or else 1."""
        strengths = np.array([*(topic.strength for topic in self.topics[reader]), 1], np.float32)
        theirs: Floats = strengths[self.under[reader]]
        return theirs

    def bonus(self, reader: int) -> Floats:
        """Returns what a strengthened interest adds to a score, or a weakened one takes from it."""
        bonus: Floats = _STRENGTH * np.log(self.strength(reader).clip(0.05))
        return bonus

    def fit(self) -> Flags:
        """Returns which arrivals are at least good matches."""
        return self._fit

    def by_subject(self, reader: int, arrivals: Ints) -> list[Match]:
        """Returns how strong each match would be without citations and coauthors."""
        levels = np.digitize(self._absolute[reader, arrivals], [_GOOD, _STRONG])
        return [(Match.LOOSE, Match.GOOD, Match.STRONG)[level] for level in levels]

    @cached_property
    def _fit(self) -> Flags:
        """A paper is good by its subject, or if it cites the reader, or is by their coauthors.

        It is good too if a fair share of its references are among those of the reader's papers.
        """
        readers, window = self._readers, self._readers.window
        seeds, citing = readers.model.seeds.sign(), window.graph.citing
        # One name may be a namesake's, so the subject must come near too.
        coauthors = (readers.network.sure_coauthors.sign() @ window.signers).toarray()
        by_authors = coauthors >= np.where(self._absolute >= _NEAR, 1, 2)
        shared = ((seeds @ window.graph.references).sign() @ citing).toarray()
        by_references = shared >= np.maximum(_SHARED_REFERENCES * matrices.column_sizes(citing), 2)
        cites = (seeds @ citing).toarray() > 0
        fit: Flags = (self._absolute >= _GOOD) | by_authors | by_references | cites
        return fit
