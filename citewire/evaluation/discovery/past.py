"""A corpus up to the end of a window, and versions of it that lack abstracts or references."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from citewire.discovery.literature import Literature
from citewire.evaluation.replay import Period
from citewire.evaluation.trial import Corpus, Trial
from citewire.index import matrices
from citewire.index.index import Index
from citewire.index.matrices import Flags, Ints
from citewire.model.errors import InputError
from citewire.model.paper import dated_from


@dataclass(frozen=True)
class Catalog:
    """How much a catalog knows about its papers."""

    abstracts: bool
    references: float
    """The share of the papers whose references it knows."""


_CONDITIONS = {
    "full": Catalog(abstracts=True, references=1.0),
    "sparse": Catalog(abstracts=False, references=0.15),
    "titles": Catalog(abstracts=False, references=0.0),
}


class Past:
    """The papers of a corpus up to the end of a window. Undated papers are left out."""

    def __init__(self, corpus: Corpus, period: Period) -> None:
        self.name, self._period = f"{corpus.name} {period.name}", period
        self._papers = [p for p in corpus.papers if p.date and not dated_from(p.date, period.end)]

    @cached_property
    def whole(self) -> Literature:
        return Literature(Index.build(self._papers))

    @cached_property
    def in_window(self) -> Flags:
        ids = (paper.id for paper in self._papers if dated_from(paper.date, self._period.start))
        return self.whole.indicator(self.whole.index.rows(ids)) > 0

    def index(self, catalog: Catalog) -> Index:
        """Return an index of the papers with only as much as that catalog knows."""
        index = self.whole.index if catalog.abstracts else self._titles
        kept = np.random.default_rng(0).random(len(index)) < catalog.references
        references = matrices.scale_rows(index.references, kept)
        return replace(index, references=references, cited_by=references.T.tocsr())

    def citing(self, at_least: int, among: Flags | bool = True) -> Ints:
        """Return the rows of the papers that cite at least that many others of the corpus."""
        rows = np.flatnonzero((self.whole.lengths >= at_least) & among)
        if not len(rows):
            raise InputError(
                f"No paper of {self.name} cites {at_least} others of the corpus. "
                "Choose another window, or a corpus with more references."
            )
        return rows

    def cited(self, row: int) -> Ints:
        """Return the rows of the papers that this one cites."""
        return matrices.columns_of(self.whole.cites, row)

    @cached_property
    def _titles(self) -> Index:
        return Index.build([replace(paper, abstract="") for paper in self._papers])


def pasts(trial: Trial, usual_years: int = 1) -> Iterator[Past]:
    """Yield a `Past` for each corpus and window. The default window is a corpus's last years."""
    for corpus in trial.corpora:
        last = max((paper.year for paper in corpus.papers if paper.year), default=2000)
        usual = Period.parse(f"{last + 1 - usual_years}..{last + 1}")
        for period in corpus.periods or [usual]:
            past = Past(corpus, period)
            trial.progress(past.name)
            yield past


def catalogs(trial: Trial) -> dict[str, Catalog]:
    """Return the catalogs that the trial's conditions name."""
    for name in trial.conditions:
        if name not in _CONDITIONS:
            raise InputError(
                f"This task has no condition {name!r}. Choose from: {', '.join(_CONDITIONS)}."
            )
    return {name: _CONDITIONS[name] for name in trial.conditions or ["full"]}
