"""Answering a query for a reading list or for related work."""

from dataclasses import dataclass

from citewire.discovery import venues_and_experts
from citewire.discovery.query import Query
from citewire.discovery.suggestions import suggest
from citewire.discovery.venues_and_experts import Mention
from citewire.model.digest import Item
from citewire.model.paper import Paper
from citewire.service.discovery.search_scope import SearchScope


@dataclass(frozen=True, slots=True)
class Answer:
    seeds: list[Paper]
    items: list[Item]
    uncited: list[Paper]
    """The seeds that no known paper cites. They are matched by references, text and authors."""
    venues: list[Mention]
    experts: list[Mention]


def answer(scope: SearchScope, query: Query) -> Answer:
    literature = scope.literature
    suggestions = suggest(literature, query)
    papers = scope.papers([*query.seeds, *(found.id for found in suggestions)])
    seeds = [papers[key] for key in query.seeds]
    items = [Item(papers[found.id], found.score, found.why) for found in suggestions]
    suggested = [item.paper for item in items]
    row_of = literature.index.ids.positions
    return Answer(
        seeds,
        items,
        uncited=[paper for paper in seeds if not literature.citations[row_of[paper.id]]],
        venues=venues_and_experts.venues(seeds, suggested),
        experts=venues_and_experts.experts(seeds, suggested),
    )
