"""Writes papers into the arrays that an `Index` reads.

What a paper says by itself is appended, a batch at a time. What depends on other papers, such as
whom a reference or a name means, is then worked out anew from arrays of numbers.
"""

import datetime
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import islice

import numpy as np

from citewire.index import matrices
from citewire.index.arrays import Arrays
from citewire.index.authors import PeopleWriter
from citewire.index.matrices import Flags, Ints
from citewire.index.postings import write_postings
from citewire.index.search_engine import labels_of, write_search_engine
from citewire.index.strings import ABSENT, Numbering, Positions, Strings, hashed
from citewire.index.subjects.subjects import write_vocabulary
from citewire.index.terms import TermWriter
from citewire.index.vector_file import text_keys, text_of, upload_keys
from citewire.model.paper import Paper

_BATCH = 5000


def write(
    arrays: Arrays,
    papers: Iterable[Paper],
    *,
    uploaded: Mapping[str, int] = {},
    mixed_pages: Collection[str] = (),
) -> None:
    """Add papers with distinct ids. Each retires the earlier rows that it has the id of.

    `uploaded` has the mark of each paper, indexed or not, that is known from uploads alone.
    They are no evidence of who is who, and one that was among them and no longer is, is retired.
    No bare name is taken to mean one of the `mixed_pages`.
    """
    earlier, aliases = arrays.size("years"), arrays.size("aliases.hashes")
    described, terms, people = _Describer(arrays), TermWriter(arrays), PeopleWriter(arrays)
    remaining, full = iter(papers), True
    while full:
        batch = list(islice(remaining, _BATCH))
        rows = arrays.size("years") + np.arange(len(batch), dtype=np.int32)
        described.add(batch, rows)
        marks = np.array([uploaded.get(p.id, 0) for p in batch], np.int64)
        keys = text_keys(text_of(p.title, p.abstract) for p in batch)
        arrays.append("upload_marks", marks)
        arrays.append("vector_keys", np.where(marks, upload_keys(marks), keys))
        terms.add(batch)
        people.add(batch, rows)
        full = len(batch) == _BATCH
    described.finish()
    terms.finish()
    write_postings(arrays)
    write_search_engine(arrays, earlier)
    if not earlier:
        write_vocabulary(arrays)

    ids = arrays["ids.hashes"]
    is_upload = np.isin(ids, hashed(uploaded))
    live = np.ones(len(ids), bool)
    if earlier:
        replaced = np.isin(
            ids[:earlier], np.append(ids[earlier:], arrays["aliases.hashes"][aliases:])
        )
        live[:earlier] = arrays["live"] & ~replaced & (is_upload[:earlier] | ~arrays["uploaded"])
    arrays["live"], arrays["uploaded"] = live, is_upload
    arrays["recommendable"] = live & arrays["readable"]
    arrays["editions"] = np.where(live, arrays["edition_of"], ABSENT)
    Positions.of(ids[live], np.flatnonzero(live)).put(arrays, "ids")
    _resolve_references(arrays, live)
    people.finish(live, ~is_upload, mixed_pages)


class _Describer:
    """Notes all but a paper's terms and authors."""

    def __init__(self, arrays: Arrays) -> None:
        self._arrays = arrays
        self._outlets = Numbering(arrays, "outlet_names")
        self._editions = Numbering(arrays, "edition_names")

    def add(self, papers: Sequence[Paper], rows: Ints) -> None:
        arrays = self._arrays
        Strings.append(arrays, "ids", (p.id for p in papers))
        Strings.append(arrays, "titles", (p.title for p in papers))
        Strings.append(arrays, "abstracts", (p.abstract for p in papers))
        Strings.append(arrays, "labels", map(labels_of, papers))
        arrays.append("ids.hashes", hashed(p.id for p in papers))
        arrays.append("years", np.array([year_of(p.date) for p in papers], np.float32))
        arrays.append(
            "votes", np.array([p.votes.count if p.votes else 0 for p in papers], np.int32)
        )
        research = np.array([p.is_research for p in papers], bool)
        for name, flags in {
            "readable": research & np.array([not p.withdrawn for p in papers], bool),
            "proceedings": ~research,
            "references_known": [p.references is not None for p in papers],
            "at_conference": [p.kind == "conference" and bool(p.venue) for p in papers],
        }.items():
            arrays.append(name, np.array(flags, bool))
        for name, lists in {
            "aliases": [p.aliases for p in papers],
            "cited": [p.references or () for p in papers],
        }.items():
            arrays.append(f"{name}.hashes", hashed(one for listed in lists for one in listed))
            arrays.append(f"{name}.rows", rows.repeat(np.fromiter(map(len, lists), int)))
        outlets = [[self._outlets[name] for name in _outlets(p)] for p in papers]
        arrays.append_rows("outlets", matrices.incidence(outlets, self._outlets.count))
        editions = [self._editions[_edition(p)] if p.date else ABSENT for p in papers]
        arrays.append("edition_of", np.array(editions, np.int32))

    def finish(self) -> None:
        self._outlets.store()
        self._editions.store()


def _resolve_references(arrays: Arrays, live: Flags) -> None:
    """A reference means the paper with that id or alias, or else a work of its own."""
    ids, present = Positions.on(arrays, "ids"), live[arrays["aliases.rows"]]
    aliases = Positions.of(arrays["aliases.hashes"][present], arrays["aliases.rows"][present])
    counted = live[arrays["cited.rows"]]
    citing, hashes = arrays["cited.rows"][counted], arrays["cited.hashes"][counted]
    cited = np.empty(len(hashes), np.int32)
    for block in matrices.blocks(len(hashes), 4):  # In order, they are found several times sooner.
        distinct, places = np.unique(hashes[block], return_inverse=True)
        cited[block] = ids.find(distinct)[places]
    cited[cited == ABSENT] = aliases.find(hashes[cited == ABSENT])
    outside, places = np.unique(hashes[cited == ABSENT], return_inverse=True)
    cited[cited == ABSENT] = len(live) + places
    aliases.put(arrays, "aliases")
    arrays["outside"] = outside
    del hashes, places
    others = citing != cited
    shape = (len(live), len(live) + len(outside))
    references = matrices.tally(citing[others], cited[others], shape).sign()
    arrays.put_matrix("references", references)
    arrays.put_matrix("cited_by", references.T.tocsr())


@lru_cache(maxsize=1 << 14)
def year_of(date: str) -> float:
    """Returns the year with the day as a fraction, or NaN if there is no date."""
    if len(date) > len("YYYY"):
        day = datetime.date.fromisoformat(date).timetuple()
        return day.tm_year + (day.tm_yday - 1) / 366
    return float(date or "nan")


def _outlets(paper: Paper) -> list[str]:
    return [name for name in (paper.stream or paper.venue, *paper.categories) if name]


def _edition(paper: Paper) -> str:
    if paper.venue and not paper.categories:
        return f"{paper.year} {paper.stream or paper.venue}"
    return f"{paper.year}/{int(year_of(paper.date) % 1 * 366 / 7)} {''.join(paper.categories[:1])}"
