"""Alerts of the kinds that researchers set, made from a week's papers so that they have hits."""

import random
from collections import Counter
from itertools import cycle, islice, pairwise

from citewire.model.alerts import Alert
from citewire.model.query import Field, quote
from citewire.model.query.words import words
from citewire.store import alerts

_WEEKLY_HITS = range(3, 41)
"""A word or phrase that is commoner than this would fill more than anyone reads."""


class AlertQueries:
    def __init__(self, papers):
        self._chance = random.Random(1)
        texts = [words(f"{paper.title} {paper.abstract}") for paper in papers]
        texts = [[word for word in text if word.isalpha() and len(word) > 4] for text in texts]
        counts = Counter(word for text in texts for word in set(text))
        pairs = Counter(pair for text in texts for pair in set(pairwise(text)))
        self._words = sorted(word for word, n in counts.items() if n in _WEEKLY_HITS)
        self._common = [word for word, _ in counts.most_common(300)]
        self._phrases = sorted(" ".join(pair) for pair, n in pairs.items() if n in _WEEKLY_HITS)
        self._authors = [author.name for paper in papers for author in paper.authors]
        self._cited = [key for p in papers for key in p.references or ()] or [p.id for p in papers]

    def give(self, session, subscriber, count, now):
        for query in islice(cycle(self._five()), count):
            alerts.add(session, subscriber, Alert(query(), "An alert"), now)

    def _five(self):
        pick = self._chance.choice
        return [
            lambda: quote(pick(self._phrases)),
            lambda: quote(pick(self._authors), Field.AUTHOR),
            lambda: "({} OR {}*) NOT {}".format(*self._rare(2), quote(pick(self._common))),
            lambda: quote(pick(self._cited), Field.CITES),
            lambda: "title:{} OR ({} AND {})".format(*self._rare(2), quote(pick(self._common))),
        ]

    def _rare(self, count):
        return self._chance.sample(self._words, count)
