"""Turns the printed entries of a reference list into papers."""

from collections.abc import Iterable, Iterator, Sequence

from citewire.formats.bad_entry import BadEntry
from citewire.formats.bibliographies import bbl, formatted_reference
from citewire.formats.bibliographies.entry import Entry
from citewire.formats.bibliographies.mentions import with_old_arxiv_ids
from citewire.model import bylines, matching, titles
from citewire.model.paper import Paper

Keyed = tuple[str, Paper | BadEntry]
"""An entry with the key by which it is cited, in lower case."""

_NAMED = 3


def read(entries: Sequence[str]) -> tuple[tuple[Paper, ...], tuple[str, ...]]:
    """Return the papers, and a remark if some entries name none.

    An entry is one line. Any lines under it are the addresses of its links.
    """
    papers, unread, authors = [], [], ""
    for text, links in _works(entries):
        if citation := formatted_reference.parse(text, authors):
            authors, title, year = citation
            venue = formatted_reference.venue(text, title)
        else:
            title, (authors, venue, year) = "", formatted_reference.without_title(text, authors)
        record = Entry(
            line=0,
            title=title,
            authors=[authors],
            venue=venue,
            dates=[year],
            links=[*links, with_old_arxiv_ids(text)],
            name_order=bylines.Order.UNKNOWN,
        ).reference()
        if isinstance(record, Paper):
            papers.append(record)
        else:
            unread.append(f"“{text[:60]}”")
    return tuple(papers), left_out(unread)


def _works(entries: Sequence[str]) -> Iterator[tuple[str, list[str]]]:
    """Yield each reference with its links. Those of a joined entry are dealt out in turn."""
    for entry in entries:
        text, *links = entry.split("\n")
        works = formatted_reference.works(text)
        yield from ((work, links[n :: len(works)]) for n, work in enumerate(works))


def in_bbl(text: str) -> list[Keyed]:
    return [(key.lower(), entry.reference()) for key, entry in bbl.keyed(text)]


def among(records: Sequence[Keyed]) -> tuple[tuple[Paper, ...], tuple[str, ...]]:
    """Return the papers, and a remark with the keys of the other entries."""
    papers = tuple(record for _, record in records if isinstance(record, Paper))
    return papers, left_out([key for key, record in records if not isinstance(record, Paper)])


def left_out(entries: Sequence[str]) -> tuple[str, ...]:
    """Return a remark on the entries of a list that name no paper, such as its footnotes."""
    return remark("No paper was recognised in", "reference", entries, "Add any that is one.")


def unidentified(papers: Iterable[Paper]) -> tuple[str, ...]:
    """Return a remark on the references that have only authors, a venue and a year."""
    count = sum(not paper.title and paper.id.startswith(matching.TEXT_ONLY) for paper in papers)
    return (
        f"References without a title, DOI or arXiv id: {count:,}. They cannot be looked up, and "
        "may be suggested as not cited. Upload the TeX with a .bib file that has their titles.",
    ) * bool(count)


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
