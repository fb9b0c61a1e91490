"""The replay of citations: does a digest hold the papers that its reader will go on to cite?"""

import datetime
import random
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from citewire.index.embeddings import Embeddings
from citewire.index.index import Index
from citewire.model.errors import InputError
from citewire.model.paper import PROCEEDINGS, Paper, dated_from, parse_date
from citewire.model.readers import ListedReader
from citewire.ranking.profile import Profile
from citewire.ranking.ranker import Ranker

_PARTS_OF_A_YEAR = {
    **{f"Q{quarter}": (3 * quarter - 2, 3 * quarter + 1) for quarter in range(1, 5)},
    **{f"{month:02}": (month, month + 1) for month in range(1, 13)},
}
"""The first month of each, and the month after its last."""


@dataclass(frozen=True)
class Period:
    """From `start` up to, but not including, `end`."""

    name: str
    start: str
    end: str

    @classmethod
    def parse(cls, text: str) -> Self:
        """Reads `2015`, `1997Q4`, `2026-03` or `2026-06-01..2026-07-01`."""
        name = text.strip().upper()
        first, dots, last = name.partition("..")
        try:
            if dots:
                start, end = (_day(parse_date(date)) for date in (first, last))
            else:
                year = int(parse_date(name[:4]))
                months = _PARTS_OF_A_YEAR[name[4:].lstrip(" -")] if name[4:] else (1, 13)
                start, end = (
                    str(datetime.date(year + m // 13, (m - 1) % 12 + 1, 1)) for m in months
                )
        except (InputError, KeyError):
            start = end = ""
        if start >= end:
            raise InputError(
                f"{text!r} is not a window. Write a year, a quarter, a month or two dates in "
                "order, such as 2015, 1997Q4, 2026-03 or 2026-06-01..2026-07-01."
            )
        return cls(name, start, end)

    @classmethod
    def latest(cls, papers: Iterable[Paper], horizon: int) -> Self:
        """The last year that leaves room for the horizon."""
        last = max((paper.year for paper in papers if paper.year), default=None)
        if last is None:
            raise InputError("A replay needs dates, and no paper in this corpus has one.")
        return cls.parse(str(last - horizon))


@dataclass(frozen=True)
class Reader:
    profile: Profile
    relevant: frozenset[str]
    """The arrivals that they went on to cite, or to put on their list."""
    source: ListedReader | None = None
    """The reading list or the review that they were made from, if any."""


@dataclass(frozen=True)
class Replay:
    """All that a method may see, and apart from that, each reader's relevant papers."""

    known: Sequence[Paper]
    arrivals: Sequence[Paper]
    readers: Sequence[Reader]

    @classmethod
    def cut(
        cls, papers: Iterable[Paper], period: Period, horizon: int, most_readers: int = 400
    ) -> Self:
        """Readers' papers of the `horizon` years after the period tell what was relevant."""
        limit = f"{int(period.end[:4]) + horizon}{period.end[4:]}"
        known, arrivals, later = [], [], []
        for paper in sorted((as_of(p, period.end) for p in papers), key=lambda paper: paper.id):
            if not paper.date or paper.kind == PROCEEDINGS or dated_from(paper.date, limit):
                continue
            if not dated_from(paper.date, period.start):
                known.append(paper)
            elif dated_from(paper.date, period.end):
                later.append(paper)
            elif paper.references is not None and not paper.withdrawn:
                arrivals.append(paper)

        readers = _readers(known, arrivals, later)
        if not readers:
            raise InputError(
                f"The window {period.name} has {len(arrivals)} arrivals with known references, "
                "and no earlier author goes on to cite one. Choose a window with papers before "
                "and after it, in a corpus with references."
            )
        unseen = {paper.id for paper in arrivals}
        return cls(
            [not_citing(unseen, paper) for paper in known],
            [not_citing(unseen, paper) for paper in arrivals],
            random.Random(0).sample(readers, min(most_readers, len(readers))),
        )

    @cached_property
    def index(self) -> Index:
        return Index.build([*self.known, *self.arrivals])

    def ranker(self, method: str = "blend", embeddings: Embeddings | None = None) -> Ranker:
        arrivals = [paper.id for paper in self.arrivals]
        return Ranker(self.index, arrivals, method=method, embeddings=embeddings)

    def read_by(self, readers: Iterable[Reader]) -> Self:
        """Returns the same papers with other readers, and builds no second index."""
        other = replace(self, readers=list(readers))
        vars(other)["index"] = self.index
        return other

    def changed(self, known: Callable[[Paper], Paper], arrival: Callable[[Paper], Paper]) -> Self:
        return replace(
            self, known=list(map(known, self.known)), arrivals=list(map(arrival, self.arrivals))
        )


def as_of(paper: Paper, end: str) -> Paper:
    """Returns the paper without the votes that were not known before the date `end`."""
    return replace(paper, votes=None) if paper.votes and paper.votes.date >= end else paper


def _day(date: str) -> str:
    return date if "-" in date else f"{date}-01-01"


def _by_author(papers: list[Paper]) -> defaultdict[str, list[Paper]]:
    written = defaultdict(list)
    for paper in papers:
        for key in {author.key for author in paper.authors}:
            written[key].append(paper)
    return written


def _readers(known: list[Paper], arrivals: list[Paper], later: list[Paper]) -> list[Reader]:
    before, during, after = _by_author(known), _by_author(arrivals), _by_author(later)
    arrived = frozenset(paper.id for paper in arrivals)
    readers = []
    for key in sorted(before.keys() & after.keys()):
        cited = {reference for paper in after[key] for reference in paper.references or ()}
        if relevant := (arrived & cited) - {paper.id for paper in during[key]}:
            readers.append(Reader(Profile(key, [paper.id for paper in before[key]]), relevant))
    return readers


def not_citing(unseen: set[str], paper: Paper) -> Paper:
    if paper.references is None:
        return paper
    return replace(paper, references=tuple(r for r in paper.references if r not in unseen))
