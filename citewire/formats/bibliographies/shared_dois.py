"""Keeps apart the entries that share a DOI, as publishers' exports of a book's chapters do."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from citewire.formats.bad_entry import BadEntry
from citewire.formats.bibliographies.entry import content_id
from citewire.model import identifiers, matching
from citewire.model.paper import Paper

CHAPTER = "chapter"


def kept_apart(records: Iterable[Paper | BadEntry]) -> Iterator[Paper | BadEntry]:
    """Yield the records. A DOI stays with the first paper that has it."""
    first_with: dict[str, Paper] = {}
    for record in records:
        if isinstance(record, Paper) and record.title and identifiers.doi(record.id):
            yield from beside(record, first_with.setdefault(record.id, record))
        else:
            yield record


def beside(paper: Paper, holder: Paper) -> list[Paper | BadEntry]:
    """Return the paper. If its DOI is another's, it loses the DOI, and a remark says so."""
    # One author can write several chapters. Elsewhere, a new title is more likely a new name.
    is_chapter = paper.kind == CHAPTER
    if paper is holder or not (
        matching.different_papers(paper, holder)
        or (is_chapter and not matching.similar_titles(paper, holder))
    ):
        return [paper]
    own_id = identifiers.preferred(
        paper.aliases or [content_id(paper.title, paper.authors, paper.date)]
    )
    remark = (
        f"“{paper.title[:80]}” has the same DOI as “{holder.title[:80]}”, {paper.id}. "
        "It is kept as another paper, without the DOI."
    )
    aliases = tuple(alias for alias in paper.aliases if alias != own_id)
    return [replace(paper, id=own_id, aliases=aliases), BadEntry(None, remark)]
