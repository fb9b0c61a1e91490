"""How strongly each paper is linked to a query's seeds, and which papers are worth scoring."""

from dataclasses import dataclass
from functools import cached_property
from typing import cast

import numpy as np

from citewire.discovery.literature import Literature, highest
from citewire.index import matrices
from citewire.index.matrices import Floats, Ints, Sparse
from citewire.index.subset import IndexSubset

DEPTH = 120
_TEXT_PEERS = 60


@dataclass(frozen=True, eq=False)
class SeedLinks:
    """The links between one query's seeds and all papers, each computed on first use.

    Arrays have the shape (papers,) unless their docstring gives another. The seeds' *peers* are the
    papers whose references resemble the seeds.
    """

    literature: Literature
    seeds: Ints
    draft: bool
    """Whether the seeds are the bibliography of a paper that is being written today."""
    kappa: float = 0.5
    depth: int = DEPTH
    """How many candidates one kind of link may contribute."""

    @cached_property
    def candidates(self) -> Ints:
        """The rows of the papers that any one kind of link ranks highly."""
        literature, seeds = self.literature, self.seeds
        offered = np.flatnonzero(literature.offered & (self.query == 0))
        proposals = [
            highest(self.text, offered, self.depth),
            literature.best(self.walk, seeds, self.depth),
            literature.best(self.peers_cite, seeds, self.depth),
            literature.best(self.text_peers_cite, seeds, self.depth // 2),
            literature.best(self.same_authors * self.text, seeds, self.depth // 2),
        ]
        return np.unique(np.concatenate(proposals))

    @cached_property
    def citers(self) -> Sparse:
        """(candidates, papers): the papers that cite each candidate."""
        return self.literature.cited_by[self.candidates]

    @cached_property
    def cosines(self) -> Floats:
        """(candidates, seeds): the cosines of their TF-IDF vectors."""
        vectors = self.literature.index.vectors
        return matrices.dot_products(vectors[self.candidates], vectors[self.seeds])

    @cached_property
    def query(self) -> Floats:
        """One for each seed, and zero for every other paper."""
        return self.literature.indicator(self.seeds)

    @cached_property
    def years(self) -> Floats:
        """Each paper's date. A paper without one gets the median date of the seeds."""
        years = self.literature.index.years
        dated = years[self.seeds][~np.isnan(years[self.seeds])]
        typical = np.median(dated) if len(dated) else self.literature.today
        return np.where(np.isnan(years), np.float32(typical), years)

    @cached_property
    def written(self) -> float:
        """The date of the bibliography: today for a draft, and otherwise its newest seed's."""
        return self.literature.today if self.draft else float(self.years[self.seeds].max())

    @cached_property
    def span(self) -> float:
        """The mean age of the seeds in years, which differs severalfold between fields."""
        return float(np.abs(self.written - self.years[self.seeds]).mean()) + 0.5

    @cached_property
    def timely(self) -> Floats:
        """One for a paper of the bibliography's date, falling towards zero with distance."""
        timely: Floats = np.exp(-2 * np.abs(self.written - self.years) / self.span)
        return timely

    @cached_property
    def walk(self) -> Floats:
        """Where a short random walk along citations leads from the seeds."""
        return self.literature.mass(self.seeds, kappa=self.kappa, damping=0.6, steps=5)

    @cached_property
    def overlap(self) -> Floats:
        """How many seeds each paper cites."""
        overlap: Floats = self.literature.cited_by[self.seeds].sum(axis=0)
        return overlap

    @cached_property
    def likeness(self) -> Floats:
        """The cosine between the seeds and each paper's references, with the paper added to them.

        A much-cited seed has less weight, because citing it says little about a paper.
        """
        literature = self.literature
        weights = self.query * literature.derived(rarity)[: len(self.query)] ** 2
        shared = weights[self.seeds] @ literature.cited_by[self.seeds] + weights
        likeness: Floats = shared / (literature.derived(_norms) * np.sqrt(weights.sum()))
        return likeness

    @cached_property
    def peers_cite(self) -> Floats:
        """How often the seeds' peers cite each paper. The closest peers count the most."""
        cited: Floats = self.literature.cited_by @ self.likeness**3
        return cited

    @cached_property
    def text(self) -> Floats:
        """Each paper's mean cosine with the seeds."""
        vectors = self.literature.index.vectors
        cosines: Floats = vectors @ (vectors[self.seeds].sum(axis=0) / len(self.seeds))
        return cosines

    @cached_property
    def text_peers_cite(self) -> Floats:
        """How often each paper is cited by those that are closest to the seeds in wording."""
        peers = self.top(self.text * (self.literature.lengths > 0), _TEXT_PEERS)
        cited: Floats = self.text[peers] ** 2 @ self.literature.cites[peers]
        return cited

    @cached_property
    def signatures(self) -> Floats:
        """(people,): how many of the seeds each person wrote."""
        signatures: Floats = self.literature.index.authors[self.seeds].sum(axis=0)
        return signatures

    @cached_property
    def same_authors(self) -> Floats:
        """How far each paper is by the authors of the seeds."""
        return self.written_by(self.signatures)

    def written_by(self, people: Floats) -> Floats:
        """Return each paper's sum of its authors' weights, less for prolific or shared names."""
        index = self.literature.index
        weights = people * index.certainty / np.sqrt(self.literature.derived(output) + 2)
        passed: Floats = index.authors @ weights
        return passed

    def top(self, scores: Floats, count: int) -> Ints:
        """Return the rows of the papers with the highest scores above zero, best first."""
        return highest(scores, np.flatnonzero(self.literature.present & (scores > 0)), count)


def subset_of(literature: Literature, rows: Ints, ignored: Ints) -> Literature:
    """Return these papers alone, each still with its counts in the whole literature."""
    subset, cited = literature.subset(rows), literature.references_of(rows)
    cited = matrices.with_values(cited, ~np.isin(cited.indices, ignored))
    index = cast(IndexSubset, subset.index)
    index.references, works = index.renumbered(cited)
    subset.citations, subset.lengths = literature.citations[rows], literature.lengths[rows]
    subset.assume(rarity, literature.derived(rarity)[works])
    subset.assume(_norms, literature.derived(_norms)[rows])
    subset.assume(output, literature.derived(output))
    return subset


def rarity(literature: Literature) -> Floats:
    """Return a weight for each work, which is lower the more often it is cited."""
    return (literature.citation_counts + 2) ** -0.25


def output(literature: Literature) -> Floats:
    """Return how many papers each person wrote."""
    papers: Floats = literature.present.astype(np.float32) @ literature.index.authors
    return papers


def _norms(literature: Literature) -> Floats:
    """Return the length of each paper's vector of references.

    About one rare reference is added, so that a list of one is never a perfect match.
    """
    weights = literature.derived(rarity)[: len(literature.index)] ** 2
    norms: Floats = np.sqrt(literature.cites @ weights + weights + 0.5)
    return norms
