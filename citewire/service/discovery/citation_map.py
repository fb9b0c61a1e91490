"""Lays out a query's results as a map: papers coloured by year, and the citations among them."""

from dataclasses import dataclass

import numpy as np

from citewire.discovery.layout import arrange
from citewire.discovery.literature import Literature
from citewire.index import matrices
from citewire.model.paper import Paper
from citewire.service.discovery.papers import Answer

MOST_NODES = 100
_SHADES = 5
_NEAREST_BY_TEXT = 2


@dataclass(frozen=True, slots=True)
class Node:
    paper: Paper
    place: int | None
    """Its position in the result list, from 1. None for a paper of the query."""
    x: float
    y: float
    shade: int | None
    """Its colour, from 0 for the oldest years. None for a paper without a date."""


@dataclass(frozen=True, slots=True)
class CitationMap:
    size: tuple[float, float]
    nodes: list[Node]
    links: list[tuple[int, int]]
    """Positions among the nodes: the citing paper, then the cited."""
    years: dict[int, tuple[int, int]]
    """The first and last year of each shade."""
    left_out: int
    """How many of the query's papers do not fit. The least connected are left out."""
    by_similarity: bool = False
    """No citation is known among the papers, so the links join those with similar text."""


def draw(literature: Literature, answer: Answer) -> CitationMap:
    index = literature.index
    papers = [*(item.paper for item in answer.items), *answer.seeds]
    rows = np.array([index.ids.positions[paper.id] for paper in papers])
    cites = literature.cites[rows][:, rows]
    linked = matrices.row_sizes(cites) + matrices.column_sizes(cites)
    linked[: len(answer.items)] = cites.nnz + 1
    kept = np.sort(np.argsort(-linked, kind="stable")[:MOST_NODES])
    cites = cites[kept][:, kept].toarray()
    vectors, _ = matrices.compacted(index.vectors[rows[kept]])

    # Similar text also pulls papers together, since some catalogs have no references.
    similar = matrices.strongest(vectors @ vectors.T, 1 + _NEAREST_BY_TEXT).sign().toarray()
    attraction = cites + cites.T + similar + similar.T
    np.fill_diagonal(attraction, 0)
    points, size = arrange(attraction)
    shade_of = _shades([year for position in kept if (year := papers[position].year)])
    nodes = [
        Node(
            papers[n],
            n + 1 if n < len(answer.items) else None,
            x,
            y,
            shade_of.get(papers[n].year or 0),
        )
        for n, (x, y) in zip(kept.tolist(), points.tolist(), strict=True)
    ]
    years: dict[int, tuple[int, int]] = {}
    for year, shade in shade_of.items():
        years[shade] = years.get(shade, (year,))[0], year
    drawn = cites if cites.any() else np.triu(attraction)
    links = [(citing, cited) for citing, cited in np.argwhere(drawn).tolist()]
    return CitationMap(size, nodes, links, years, len(papers) - len(kept), not cites.any())


def _shades(years: list[int]) -> dict[int, int]:
    """Return each year's shade. The shades cover about equal numbers of distinct years."""
    distinct = sorted(set(years))
    return {year: int((n + 0.5) * _SHADES / len(distinct)) for n, year in enumerate(distinct)}
