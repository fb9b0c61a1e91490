"""Cuts systematic reviews into replays. Each review is a corpus of its own, with one reader."""

import random
from collections.abc import Iterator

from citewire.evaluation.replay import Reader, Replay
from citewire.evaluation.trial import Trial
from citewire.model.errors import InputError
from citewire.ranking.profile import Profile

_KEPT, _REJECTED = 10, 30
"""So many decisions are given as the reader's clicks."""
REPORTED_DRAWS, TRAINING_DRAWS = range(5), range(100, 103)


def cut(trial: Trial, draws: range) -> Iterator[Replay]:
    """Yields a replay for each review and seed. The papers that were not drawn are the arrivals."""
    papers = {paper.id: paper for paper in trial.corpus_of(trial.judgements).papers}
    for review in trial.judgements:
        kept = sorted(papers.keys() & review.relevant)
        rejected = sorted(papers.keys() & set(review.irrelevant).difference(kept))
        if len(kept) <= _KEPT or len(rejected) <= _REJECTED:
            raise InputError(
                f"The corpus has {len(kept)} kept and {len(rejected)} rejected papers of "
                f"{review.name!r}. Give more than {_KEPT} and {_REJECTED}, by the corpus's ids."
            )
        trial.progress(review.name)
        for chance in map(random.Random, draws):
            relevant, irrelevant = chance.sample(kept, _KEPT), chance.sample(rejected, _REJECTED)
            given, profile = {*relevant, *irrelevant}, Profile(None, (), (), relevant, irrelevant)
            yield Replay(
                [papers[key] for key in sorted(given)],
                [papers[key] for key in sorted({*kept, *rejected} - given)],
                [Reader(profile, frozenset(kept) - given, review)],
            )
