"""Training queries for the blend: real bibliographies, in complete and in incomplete catalogs."""

from collections.abc import Iterator

import numpy as np

from citewire.discovery.literature import Literature
from citewire.discovery.seed_links import SeedLinks
from citewire.discovery.signals import signals_of
from citewire.evaluation.discovery.learning import Example, fit
from citewire.evaluation.discovery.past import Catalog, Past, pasts
from citewire.evaluation.trial import Trial
from citewire.index.index import Index
from citewire.index.matrices import Ints

_FEWEST_REFERENCES = 8
_SHARES = {
    Catalog(abstracts=True, references=1.0): 0.5,
    Catalog(abstracts=True, references=0.3): 0.1,
    Catalog(abstracts=True, references=0.0): 0.1,
    Catalog(abstracts=False, references=1.0): 0.1,
    Catalog(abstracts=False, references=0.15): 0.1,
    Catalog(abstracts=False, references=0.0): 0.1,
}
_QUERIES = 8000
"""The number of queries from each corpus."""
_MOST_FROM_ONE_PAPER = 8


def network_file(trial: Trial) -> str:
    """Return the text of `discovery/network.json`, trained on papers up to each window's end."""
    lessons: list[Example] = []
    for past in pasts(trial):
        lessons += examples(past, _QUERIES)
    trial.progress("learning")
    return fit(lessons).to_json()


def examples(past: Past, count: int) -> Iterator[Example]:
    """Yield about `count` training queries, each a paper's references with some of them hidden."""
    chance = np.random.default_rng(0)
    sources = past.citing(_FEWEST_REFERENCES)
    count = min(count, _MOST_FROM_ONE_PAPER * len(sources))
    odds = np.minimum(past.whole.lengths[sources], 25).astype(float)
    for catalog, share in _SHARES.items():
        index = past.index(catalog)
        for source in chance.choice(sources, round(share * count), p=odds / odds.sum()):
            if example := _example(index, source, past.cited(source), chance):
                yield example


def _example(index: Index, source: int, cited: Ints, chance: np.random.Generator) -> Example | None:
    draft = chance.random() < 0.4
    # The catalog may end at the paper's date or before it, or for a reading list years later.
    ends = [0, 0, -chance.random()] if draft else [0, -chance.random(), chance.random(), np.inf]
    present = index.years <= index.years[source] + chance.choice(ends)
    present[source] = False
    cited = chance.permutation(cited[present[cited]])
    if len(cited) < _FEWEST_REFERENCES // 2:
        return None
    few = chance.random() < 0.25
    kept = chance.integers(1, min(11, len(cited))) if few else len(cited) - min(5, len(cited) // 3)
    links = SeedLinks(Literature(index, present), np.sort(cited[:kept]), draft)
    hidden = np.isin(links.candidates, cited[kept:])
    return Example.of(signals_of(links), hidden) if hidden.any() else None
