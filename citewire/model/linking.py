"""Which DBLP person a bare author string means, where there is evidence.

A name alone is none: arXiv lists hundreds of people as "Wei Wang". The evidence is another author
of the same paper who is a known coauthor of that person.
"""

from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from dataclasses import replace

from citewire.model import names
from citewire.model.paper import Paper
from citewire.model.people import Author

# On longer lists, two given names meet by chance.
_MOST_AUTHORS = 50


def link_authors(
    papers: Sequence[Paper], mixed_pages: Container[str] = (), uploaded: Container[str] = ()
) -> list[Paper]:
    """The papers, with a pid on each bare author whom their coauthors identify.

    Nobody is linked to one of the `mixed_pages`, and the `uploaded` papers are no evidence.
    """
    circles = _Circles((paper for paper in papers if paper.id not in uploaded), mixed_pages)
    return [circles.link(paper) for paper in papers]


def _bare(author: Author) -> str:
    return names.without_number(names.exact_key(author.name))


class _Circles:
    """Who has written with whom, among the people who have a pid."""

    def __init__(self, papers: Iterable[Paper], mixed_pages: Container[str]) -> None:
        self._called: dict[str, set[str]] = defaultdict(set)
        self._coauthors: dict[str, set[str]] = defaultdict(set)
        self._common: set[str] = set()
        for paper in filter(_is_assigned, papers):
            byline = list(map(_bare, paper.authors))
            for author, name in zip(paper.authors, byline, strict=True):
                # DBLP numbers a name once it has met a second person who bears it.
                mixed = author.pid is not None and author.pid in mixed_pages
                if mixed or author.name != names.without_number(author.name):
                    self._common.add(name)
                if author.pid and not mixed and len(byline) <= _MOST_AUTHORS:
                    self._called[name].add(author.pid)
                    self._coauthors[author.pid].update(byline)

    def link(self, paper: Paper) -> Paper:
        if not self._called or len(paper.authors) > _MOST_AUTHORS or _is_assigned(paper):
            return paper
        byline = set(map(_bare, paper.authors))
        authors = tuple(self._identify(author, byline) for author in paper.authors)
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


def _is_assigned(paper: Paper) -> bool:
    """DBLP has said who wrote it, and an author whom it left out is not ours to guess."""
    return any(author.pid for author in paper.authors)
