"""Which of a reader's interests each arrival is nearest to, and which heading fits it."""

from itertools import pairwise

import numpy as np

from citewire.index import matrices
from citewire.index.matrices import Floats
from citewire.ranking.reader.interests import Topic
from citewire.ranking.reader.readers import Readers
from citewire.ranking.subjects.headings import SPECIFIC

# Chosen by reading digests of the training months. Similarities are to an interest's centre.
_CENTRAL = 30
_WORDS_ALONE = 1.5
"""A few words never come as close to a paper as other papers do."""
_NEAR = 0.07
"""From this similarity on, an interest's strength applies to an arrival."""
_ON_THE_SUBJECT = 0.2
"""From here on, an arrival is about an interest whose name cannot be looked for in its text."""
_ONE_MENTION = 0.25
"""From here on, one mention of an interest's subject shows that an arrival is about it."""
_STRENGTH = 1.5


class InterestMatch:
    """Arrays are (readers, arrivals), or (arrivals,) for one reader of the block."""

    def __init__(self, readers: Readers) -> None:
        self._window, self.topics, model = readers.window, readers.topics, readers.model
        every = [topic for theirs in self.topics for topic in theirs]
        central = [
            model.counted(reader, topic.rows)[:_CENTRAL]
            for reader, theirs in enumerate(self.topics)
            for topic in theirs
        ]
        members = model.texts_of(central, [topic.stated for topic in every])
        similar = self._window.similarity.to_arrivals(model.texts.sums(matrices.shares(members)))
        for to_one, topic in zip(similar, every, strict=True):
            if topic.stated and topic.stated.words and not len(topic.rows):
                to_one *= _WORDS_ALONE * model.topic_fits[topic.stated.words].overall
        starts = np.cumsum([0, *map(len, self.topics)])
        self._similar = [similar[start:end] for start, end in pairwise(starts)]
        """For each reader, (their interests, arrivals)."""

        self.nearest = np.full(readers.barred.shape, -1, np.int16)
        """The position of its nearest interest, or -1 if it is like none of them."""
        self.closeness = np.zeros(readers.barred.shape, np.float32)
        """Its similarity to that interest."""
        for nearest, closest, theirs in zip(
            self.nearest, self.closeness, self._similar, strict=True
        ):
            for position, to_one in enumerate(theirs):
                np.putmask(nearest, to_one > closest, position)
                np.maximum(closest, to_one, out=closest)

    def strength(self, reader: int) -> Floats:
        """Returns the strength of the interest that each arrival is near, or else 1."""
        strengths = np.array([*(topic.strength for topic in self.topics[reader]), 1], np.float32)
        theirs: Floats = strengths[
            np.where(self.closeness[reader] >= _NEAR, self.nearest[reader], -1)
        ]
        return theirs

    def bonus(self, reader: int) -> Floats:
        """Returns what a strengthened interest adds to a score, or a weakened one takes from it."""
        bonus: Floats = _STRENGTH * np.log(self.strength(reader).clip(0.05))
        return bonus

    def heading(self, reader: int, arrival: int) -> str | None:
        """Returns the nearest interest that the arrival is about, if the reader has several."""
        pairs = zip(self._similar[reader][:, arrival].tolist(), self.topics[reader], strict=True)
        named = [(similar, topic) for similar, topic in pairs if topic.name and topic.strength > 0]
        named.sort(key=lambda pair: -pair[0])
        fitting = (t.name for similar, t in named if self._is_about(arrival, t, similar))
        return next(fitting, None) if len(named) > 1 else None

    def _is_about(self, arrival: int, topic: Topic, similarity: float) -> bool:
        if topic.subject is None:
            return similarity >= _ON_THE_SUBJECT
        if similarity < _NEAR:
            return False
        # Similarity alone would put a paper under a heading that fits only its neighbours.
        paper = self._window.index.subjects.of(self._window.arrivals.item(arrival))
        if similarity >= _ONE_MENTION and paper.weight_of(topic.subject):
            return True
        shorter = (
            s for s in paper.named if s.specificity >= SPECIFIC and topic.subject.includes(s)
        )
        return any(map(paper.is_about, [topic.subject, *(s for s in shorter if s.length > 1)]))
