"""Whether two records that share an identifier are nevertheless about different papers."""

from citewire.model import identifiers, names
from citewire.model.paper import Paper

_SHORTEST_WORD = 4
"""Shorter words are mostly "of" and "the", which any two titles share."""


def different_papers(a: Paper, b: Paper) -> bool:
    """Return whether the titles differ, and also the authors or the arXiv ids.

    Different titles alone prove nothing, since a paper can be renamed.
    """
    if similar_titles(a, b):
        return False
    ours, theirs = (set(filter(identifiers.arxiv_id, paper.identifiers)) for paper in (a, b))
    return bool(ours and theirs and ours.isdisjoint(theirs)) or _different_authors(a, b)


def similar_titles(a: Paper, b: Paper) -> bool:
    """Whether more than two thirds of the words of the shorter title are in the other."""
    ours, theirs = _title_words(a), _title_words(b)
    return 3 * len(ours & theirs) > 2 * min(len(ours), len(theirs))


def _different_authors(a: Paper, b: Paper) -> bool:
    """Whether less than half of the shorter list is in the other. Names may be in any order."""
    fewer, more = sorted((_name_words(a), _name_words(b)), key=lambda listed: (len(listed), listed))
    everyone = {word for name in more for word in name}
    return 2 * sum(name[-1] in everyone for name in fewer) < len(fewer)


def _title_words(paper: Paper) -> set[str]:
    words = set(names.fold(paper.title).split())
    return {word for word in words if len(word) >= _SHORTEST_WORD} or words


def _name_words(paper: Paper) -> list[list[str]]:
    split = (names.fold(names.without_number(author.name)).split() for author in paper.authors)
    return [list(map(names.search_key, words)) for words in split if words]
