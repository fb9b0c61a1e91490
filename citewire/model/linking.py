"""Which DBLP person a bare author string means, where there is evidence.

A name alone is none: arXiv lists hundreds of people as "Wei Wang". The evidence is another author
of the same paper who is a known coauthor of that person.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from citewire.model import names
from citewire.model.paper import Paper
from citewire.model.people import Author

# On longer lists, two given names meet by chance.
_MOST_AUTHORS = 50


def link_authors(papers: Sequence[Paper]) -> list[Paper]:
    """The papers, with a pid on each bare author whom their coauthors identify."""
    circles = _Circles(papers)
    return [circles.link(paper) for paper in papers]


def _bare(author: Author) -> str:
    return names.without_number(names.exact_key(author.name))


class _Circles:
    """Who has written with whom, among the people who have a pid."""

    def __init__(self, papers: Sequence[Paper]) -> None:
        self._called: dict[str, set[str]] = defaultdict(set)
        self._coauthors: dict[str, set[str]] = defaultdict(set)
        self._common: set[str] = set()
        for paper in papers:
            people = [(author, author.pid) for author in paper.authors if author.pid]
            for author, pid in people:
                self._called[_bare(author)].add(pid)
                # DBLP numbers a name once it has met a second person who bears it.
                if author.name != names.without_number(author.name):
                    self._common.add(_bare(author))
                if len(paper.authors) <= _MOST_AUTHORS:
                    self._coauthors[pid].update(map(_bare, paper.authors))

    def link(self, paper: Paper) -> Paper:
        if not self._called or len(paper.authors) > _MOST_AUTHORS:
            return paper
        byline = set(map(_bare, paper.authors))
        authors = tuple(a if a.pid else self._identify(a, byline) for a in paper.authors)
        return paper if authors == paper.authors else replace(paper, authors=authors)

    def _identify(self, author: Author, byline: set[str]) -> Author:
        name = _bare(author)
        likely = [
            pid
            for pid in self._called.get(name, ())
            if self._convincing(name, (byline & self._coauthors[pid]) - {name})
        ]
        return Author(author.name, likely[0]) if len(likely) == 1 else author

    def _convincing(self, name: str, shared: set[str]) -> bool:
        """One shared coauthor is enough, unless both names are common."""
        return len(shared) > 1 or (len(shared) == 1 and not {name, *shared} <= self._common)
