"""The catalog as immutable arrays, which processes share by memory-mapping them."""

import datetime
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, fields
from itertools import count
from pathlib import Path
from typing import Any, Self

import numpy as np
from scipy.sparse import csr_array

from citewire.model.paper import PROCEEDINGS, Paper
from citewire.ranking import matrices
from citewire.ranking.matrices import Flags, Floats, Ints, Sparse
from citewire.ranking.people import certainty, identify
from citewire.ranking.strings import Strings
from citewire.ranking.terms import extract_terms, vector_of

FORMAT = 3
"""Changes with the saved layout. A folder in another format has to be built again."""

_PARTS = {Strings: ("utf8", "offsets"), csr_array: ("data", "indices", "indptr", "shape")}


@dataclass(frozen=True, eq=False, repr=False)
class Index:
    """Row r of every array is paper r. The *works* are the papers, then whatever else they cite."""

    ids: Strings
    titles: Strings
    abstracts: Strings
    years: Floats
    """With the day as a fraction; NaN when unknown."""
    recommendable: Flags
    proceedings: Flags
    terms: Strings
    """Each as papers spell it."""
    stems: Strings
    phrases: Ints
    rarity: Floats
    counts: Sparse
    """(papers, stems), in title and abstract. The stems are the first of the terms."""
    title_counts: Sparse
    """(papers, stems)."""
    vectors: Sparse
    """(papers, terms): TF-IDF rows of unit length."""
    references: Sparse
    """(papers, works)."""
    references_known: Flags
    author_keys: Strings
    author_names: Strings
    authors: Sparse
    """(papers, people). A volume's editors are not its authors."""
    person: Ints
    """(people,): the column of `authors` that holds each key's papers."""
    certainty: Floats
    """(people,): from 1 for one person towards 0 for a name that many share."""
    works_by: Sparse
    """(people, papers), under exactly the key that each paper lists."""
    outlets: Sparse
    """(papers, outlets): venues and arXiv categories."""
    editions: Ints
    """Equal within a venue's year, or else a category's week; -1 when there is no date."""
    at_conference: Flags

    @classmethod
    def build(cls, papers: Sequence[Paper]) -> Self:
        """Of papers that share an id, the last counts. Their order makes no other difference."""
        papers = sorted({paper.id: paper for paper in papers}.values(), key=lambda p: p.id)
        terms = extract_terms(papers)
        people = identify([() if p.kind == PROCEEDINGS else p.authors for p in papers])
        years = np.array([_year(p.date) for p in papers], np.float32)
        cited = ([r for r in p.references or () if r != p.id] for p in papers)
        editions: defaultdict[Hashable, int] = defaultdict(count().__next__, {None: -1})
        return cls(
            ids=Strings.of(p.id for p in papers),
            titles=Strings.of(p.title for p in papers),
            abstracts=Strings.of(p.abstract for p in papers),
            years=years,
            recommendable=np.array(
                [p.kind != PROCEEDINGS and not p.withdrawn for p in papers], bool
            ),
            proceedings=np.array([p.kind == PROCEEDINGS for p in papers], bool),
            terms=Strings.of(terms.labels),
            stems=Strings.of(terms.stems),
            phrases=terms.phrases,
            rarity=terms.rarity,
            counts=terms.counts,
            title_counts=terms.title_counts,
            vectors=terms.vectors,
            references=_incidence(cited, first=(p.id for p in papers)),
            references_known=np.array([p.references is not None for p in papers], bool),
            author_keys=Strings.of(people.keys),
            author_names=Strings.of(people.names),
            authors=people.authors,
            person=people.person,
            certainty=certainty(people, years),
            works_by=people.as_listed.T.tocsr(),
            outlets=_incidence(map(_outlets, papers)),
            editions=np.array([editions[_edition(p)] for p in papers], np.int32),
            at_conference=np.array(
                [p.kind == "conference" and bool(p.venue) for p in papers], bool
            ),
        )

    def save(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        for field in fields(self):
            value = getattr(self, field.name)
            for part in _PARTS.get(type(value), ()):
                np.save(folder / f"{field.name}.{part}.npy", getattr(value, part))
            if isinstance(value, np.ndarray):
                np.save(folder / f"{field.name}.npy", value)

    @classmethod
    def load(cls, folder: Path) -> Self:
        def read(name: str) -> Any:
            return np.asarray(np.load(folder / f"{name}.npy", mmap_mode="r"))

        def assemble(name: str, kind: Any) -> Any:
            parts = [read(f"{name}.{part}") for part in _PARTS.get(kind, ())]
            if kind is csr_array:
                return csr_array(tuple(parts[:3]), shape=tuple(parts[3].tolist()))
            return Strings(*parts) if parts else read(name)

        return cls(**{field.name: assemble(field.name, field.type) for field in fields(cls)})

    def __len__(self) -> int:
        return len(self.ids)

    def __contains__(self, paper_id: str) -> bool:
        return paper_id in self.ids.positions

    def rows(self, paper_ids: Iterable[str]) -> Ints:
        """The rows of those papers that are in the index, each once, in order of id."""
        positions = self.ids.positions
        return np.array(sorted({positions[i] for i in paper_ids if i in positions}), np.int32)

    def vector_of(self, text: str) -> Sparse:
        """(1, terms), of unit length. It is empty if no paper uses any of the words."""
        return vector_of(text, self.stems.positions, self.phrases, self.rarity)

    def papers_by(self, author_key: str) -> list[str]:
        person = self.author_keys.positions.get(author_key)
        if person is None:
            return []
        return [self.ids[row] for row in matrices.columns_of(self.works_by, person)]


def _incidence(rows: Iterable[Iterable[str]], first: Iterable[str] = ()) -> Sparse:
    """A column for each name: those in `first`, then the others as they are met."""
    columns: defaultdict[str, int] = defaultdict(count().__next__)
    numbered = [[columns[name] for name in row] for row in (first, *rows)]
    return matrices.incidence(numbered[1:], len(columns))


def _year(date: str) -> float:
    if len(date) > len("YYYY"):
        day = datetime.date.fromisoformat(date).timetuple()
        return day.tm_year + (day.tm_yday - 1) / 366
    return float(date or "nan")


def _outlets(paper: Paper) -> list[str]:
    return [name for name in (paper.stream or paper.venue, *paper.categories) if name]


def _edition(paper: Paper) -> Hashable:
    if not paper.date:
        return None
    if paper.venue and not paper.categories:
        return paper.stream or paper.venue, paper.year
    return paper.categories[:1], paper.year, int(_year(paper.date) % 1 * 366 / 7)
