"""Turns the printed entries of a reference list into papers."""

from collections.abc import Iterable, Sequence

from citewire.formats.bibliographies import formatted_reference
from citewire.formats.bibliographies.entry import Entry
from citewire.formats.bibliographies.mentions import with_old_arxiv_ids
from citewire.model import bylines, titles
from citewire.model.paper import Paper

_NAMED = 3


def read(entries: Sequence[str]) -> tuple[tuple[Paper, ...], tuple[str, ...]]:
    """Return the papers, and a remark if some entries have neither a title nor an identifier.

    An entry is one line. Any lines under it are the addresses of its links.
    """
    papers, unread, authors = [], [], ""
    for entry in entries:
        text, *links = entry.split("\n")
        citation = formatted_reference.parse(text, authors)
        authors, title, year = citation or ("", "", "")
        record = Entry(
            line=0,
            title=title,
            authors=[authors],
            venue=formatted_reference.venue(text, title),
            dates=[year],
            links=[*links, with_old_arxiv_ids(text)],
            name_order=bylines.Order.UNKNOWN,
        ).record()
        if isinstance(record, Paper):
            papers.append(record)
        else:
            unread.append(f"“{text[:60]}”")
    return tuple(papers), left_out(unread)


def left_out(entries: Sequence[str]) -> tuple[str, ...]:
    """Return a remark on entries that name no paper. Some journals' styles print no titles."""
    remedy = "Complete them, or upload the TeX with its .bib file."
    return remark("No title, DOI or arXiv id was found in", "reference", entries, remedy)


def remark(problem: str, noun: str, cases: Sequence[str], remedy: str = "") -> tuple[str, ...]:
    """Return a sentence that counts the cases and names the first few, or nothing without any."""
    if not cases:
        return ()
    counted = f"{len(cases):,} {noun}{'s' * (len(cases) > 1)}"
    named = ", ".join(case[:100] for case in cases[:_NAMED])
    more = " and others" * (len(cases) > _NAMED)
    return (f"{problem} {counted}: {named}{more}. {remedy}".strip(),)


def each_once(papers: Iterable[Paper]) -> list[Paper]:
    """Leave out each paper that has an earlier one's identifier, or its title and year."""
    seen: set[str] = set()
    kept = []
    for paper in papers:
        title = titles.comparable(paper.title)
        keys = paper.identifiers | ({f"{title} {paper.year}"} if len(title.split()) > 2 else set())
        if seen.isdisjoint(keys):
            kept.append(paper)
        seen |= keys
    return kept
