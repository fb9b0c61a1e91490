"""The catalog as immutable arrays, which processes share by memory-mapping them."""

from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, Self

import numpy as np

from citewire.index import matrices
from citewire.index.arrays import Arrays
from citewire.index.builder import write
from citewire.index.matrices import Flags, Floats, Ints, Sparse
from citewire.index.postings import Postings
from citewire.index.search_engine import SearchEngine
from citewire.index.strings import ABSENT, Names, Positions, Strings, hashed
from citewire.index.subjects.subjects import Subjects, Vocabulary
from citewire.index.terms import Terms
from citewire.model.paper import Paper

FORMAT = 12
"""Changes with the saved layout. A folder in another format has to be built again."""


@dataclass(frozen=True, eq=False, repr=False)
class Index:
    """Row r of every array is paper r. The *works* are the papers, then whatever else they cite."""

    live: Flags
    """False for the old row of a paper that has changed or left. It has only its text."""
    ids: Names
    titles: Strings
    abstracts: Strings
    years: Floats
    """With the day as a fraction; NaN when unknown."""
    recommendable: Flags
    uploaded: Flags
    """Known from uploads alone, and so to be named to nobody but its uploader."""
    upload_marks: Ints
    """A number that stands for an upload's text, also in its old row; 0 for other papers."""
    vector_keys: Ints
    """The key under which each paper's embedding is kept in a `VectorFile`."""
    proceedings: Flags
    """Not research: an edited volume, a retraction, an erratum, an editorial or front matter."""
    terms: Terms
    counts: Sparse
    """(papers, stems), in title and abstract."""
    title_counts: Sparse
    """(papers, stems)."""
    vectors: Sparse
    """(papers, terms): TF-IDF rows of unit length."""
    references: Sparse
    """(papers, works)."""
    cited_by: Sparse
    """(works, papers)."""
    aliases: Positions
    """From a paper's other identifiers to its row."""
    outside: Ints
    """The hashes of the ids of the works that are not papers, ascending, as those works are."""
    references_known: Flags
    author_keys: Names
    author_names: Strings
    authors: Sparse
    """(papers, people). A volume's editors are not its authors."""
    written: Sparse
    """(people, papers): the same, transposed."""
    person: Ints
    """(people,): the column of `authors` that holds each key's papers."""
    certainty: Floats
    """(people,): from 1 for one person towards 0 for a name that many share."""
    works_by: Sparse
    """(people, papers), under the key that each paper lists or that its coauthors point to."""
    outlets: Sparse
    """(papers, outlets): venues and arXiv categories."""
    editions: Ints
    """Equal within a venue's year, or else a category's week; -1 when there is no date."""
    at_conference: Flags
    votes: Ints
    """On Hugging Face's Daily Papers; 0 for a paper that is not there."""
    search_engine: SearchEngine
    vocabulary: Vocabulary = field(default_factory=lambda: Vocabulary(Arrays(), "vocabulary"))
    """The phrases that name subjects, learned from the papers of the first build."""
    postings: Postings = field(default_factory=lambda: Postings(Arrays(), "postings"))
    """For finding papers with similar wording. Search uses the engine."""

    @classmethod
    def build(cls, papers: Iterable[Paper]) -> Self:
        """In memory. Of papers that share an id, the last counts; no other order matters."""
        arrays = Arrays()
        write(arrays, sorted({paper.id: paper for paper in papers}.values(), key=lambda p: p.id))
        return cls.on(arrays)

    @classmethod
    def on(cls, arrays: Arrays) -> Self:
        def read(name: str, kind: Any) -> Any:
            if kind in (Names, Strings, Terms, Vocabulary, Postings):
                return kind(arrays, name)
            if kind is SearchEngine:
                return SearchEngine(arrays)
            if kind is Positions:
                return Positions.on(arrays, name)
            return arrays.matrix(name) if kind is Sparse else arrays[name]

        return cls(**{part.name: read(part.name, part.type) for part in fields(cls)})

    @cached_property
    def public(self) -> Flags:
        """(papers,): those that may be recommended to anyone."""
        public = self.recommendable & ~self.uploaded
        public.flags.writeable = False
        return public

    @cached_property
    def searchable(self) -> Flags:
        """(papers,): the `public` ones, and those that are withdrawn or are not research."""
        return self.live & ~self.uploaded

    @cached_property
    def cache(self) -> dict[str, Any]:
        """For values that other modules compute from this index. None may refer back to it."""
        return {}

    @cached_property
    def subjects(self) -> Subjects:
        """What each paper is about, in phrases for headings and reasons."""
        return Subjects(self.vocabulary, self.titles, self.abstracts)

    def __len__(self) -> int:
        return len(self.ids)

    def __contains__(self, paper_id: str) -> bool:
        return paper_id in self.ids.positions

    def rows(self, paper_ids: Iterable[str]) -> Ints:
        """The rows of those papers that are in the index, each once, ascending."""
        return self.ids.positions.among(paper_ids)

    def works(self, identifiers: Iterable[str]) -> Ints:
        """Returns the works that have any of these ids or aliases, each once, ascending."""
        hashes = hashed(identifiers)
        found = self.ids.positions.find(hashes)
        found[found == ABSENT] = self.aliases.find(hashes[found == ABSENT])
        others = hashes[found == ABSENT]
        places = self.outside.searchsorted(others)
        cited = places[places < self.outside.searchsorted(others, "right")]
        return np.union1d(found[found != ABSENT], len(self) + cited)

    def vector_of(self, text: str) -> Sparse:
        """(1, terms), of unit length. It is empty if no paper uses any of the words."""
        return self.terms.vector_of(text)

    def papers_by(self, author_key: str) -> list[str]:
        person = self.author_keys.positions.get(author_key)
        if person is None:
            return []
        return [self.ids[row] for row in matrices.columns_of(self.works_by, person)]
