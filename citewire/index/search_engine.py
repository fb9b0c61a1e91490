"""The papers' words and labels in tantivy. It is made from the arrays, and holds no upload.

In a folder, its files lie among the arrays, so they are checked, shared between versions and
removed as those are. For arrays in memory, it is made in memory when it is first asked.
"""

import json
from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np
import tantivy

from citewire.index.arrays import ArrayFolder, Arrays
from citewire.index.matrices import Flags, Floats, Ints
from citewire.index.strings import Strings
from citewire.model import journals, names
from citewire.model.paper import Paper
from citewire.model.query import Field
from citewire.model.query.words import keys_of_author, singular, spellings, words
from citewire.model.text import one_line

ROW, AUTHOR_IDS, VENUE_NAMES = "row", "author_ids", "venue_names"
STEMS, TITLE_STEMS, NAME_WORDS = "stems", "title_stems", "name_words"
"""The fields for plain words. Those for exact queries are named after a `Field`."""
_FILES = ("meta.json", ".managed.json", f"{'[0-9a-f]' * 32}.*")
_HEAP_BYTES = 24_000_000
_USUAL_HITS = 1000


def _schema() -> tantivy.Schema:
    builder = tantivy.SchemaBuilder().add_unsigned_field(ROW, indexed=True, fast=True)
    for fields, tokenizer, detail in (
        ((Field.TITLE, Field.ABSTRACT, Field.VENUE), "whitespace", "position"),
        ((Field.AUTHOR, Field.CATEGORY, Field.ISSN), "raw", "basic"),
        ((AUTHOR_IDS, VENUE_NAMES, NAME_WORDS), "raw", "basic"),
        ((STEMS, TITLE_STEMS), STEMS, "freq"),
    ):
        for field in fields:
            builder.add_text_field(field, tokenizer_name=tokenizer, index_option=detail)
    return builder.build()


SCHEMA = _schema()


class SearchEngine:
    def __init__(self, arrays: Arrays) -> None:
        self._arrays = arrays
        if isinstance(arrays, ArrayFolder):  # The folder may be removed while it is in use.
            self.searcher = _searcher(tantivy.Index.open(str(arrays.folder)))

    @cached_property
    def searcher(self) -> tantivy.Searcher:
        engine = tantivy.Index(SCHEMA)
        _add(engine, self._arrays, range(self._arrays.size("years")))
        return _searcher(engine)

    def best(self, query: tantivy.Query, most: int, among: Flags) -> tuple[Ints, Floats]:
        """Returns up to `most` hits among the marked rows, the best first, and their scores."""
        # The engine knows nothing of `among`, nor that a row is old, so it is asked for more.
        asked = min(most + most // 4, _USUAL_HITS)
        while True:
            found = self.searcher.search(query, max(asked, 1))
            hits = found.hits
            addresses = [address for _, address in hits]
            rows = np.array(self.searcher.fast_field_values(ROW, addresses), np.int32)
            kept = np.flatnonzero(among[rows])[:most]
            if len(kept) == most or len(rows) == found.count:
                return rows[kept], np.array([score for score, _ in hits], np.float32)[kept]
            asked = min(2 * asked * most // max(len(kept), 1), found.count)

    def venues_abbreviated_as(self, short: str) -> list[str]:
        """Returns the terms of `VENUE_NAMES` for the venues whose name this shortens."""
        alike = self.searcher.terms_with_prefix(VENUE_NAMES, f"{_initials(short)} ")
        return [term for term, _ in alike if journals.abbreviates(short, term.partition(" ")[2])]


def stemmer() -> tantivy.TextAnalyzer:
    builder = tantivy.TextAnalyzerBuilder(tantivy.Tokenizer.whitespace())
    return builder.filter(tantivy.Filter.stemmer("english")).build()


def labels_of(paper: Paper) -> str:
    """Returns what the engine needs of a paper besides its text, to be kept in the arrays."""
    venues = [name for name in (paper.venue, paper.stream) if name]
    authors = [author.name for author in paper.authors]
    return json.dumps([authors, paper.openalex_authors, venues, paper.categories, paper.issns])


def write_search_engine(arrays: Arrays, first_row: int) -> None:
    """Adds the papers from this row on to the engine in the arrays' folder, if they have one."""
    if isinstance(arrays, ArrayFolder):
        with arrays.written_by_others(_FILES):
            engine = tantivy.Index(SCHEMA, str(arrays.folder))
            _add(engine, arrays, range(first_row, arrays.size("years")))


def _searcher(engine: tantivy.Index) -> tantivy.Searcher:
    engine.config_reader("manual")
    return engine.searcher()


def _add(engine: tantivy.Index, arrays: Arrays, rows: Iterable[int]) -> None:
    engine.config_reader("manual")
    engine.register_tokenizer(STEMS, stemmer())
    with engine.writer(_HEAP_BYTES, num_threads=1) as writer:
        for document in _documents(arrays, rows):
            writer.add_document(document)


def _documents(arrays: Arrays, rows: Iterable[int]) -> Iterator[tantivy.Document]:
    titles, abstracts, labels = (Strings(arrays, n) for n in ("titles", "abstracts", "labels"))
    uploads = arrays["upload_marks"]
    for row in (row for row in rows if not uploads[row]):
        title, abstract = words(titles[row]), words(abstracts[row])
        authors, author_ids, venues, categories, issns = json.loads(labels[row])
        categories = [one_line(code).lower() for code in categories]
        document = tantivy.Document()
        document.add_unsigned(ROW, row)
        for field, values in {
            Field.TITLE: [_singulars(title)],
            Field.ABSTRACT: [_singulars(abstract)],
            Field.VENUE: [_singulars(words(venue)) for venue in venues],
            Field.AUTHOR: {key for name in authors for key in keys_of_author(name)},
            AUTHOR_IDS: author_ids,
            VENUE_NAMES: [f"{_initials(venue)} {names.fold(venue)}" for venue in venues],
            Field.CATEGORY: {*categories, *(code.partition(".")[0] for code in categories)},
            Field.ISSN: issns,
            STEMS: [" ".join(title + abstract)],
            TITLE_STEMS: [" ".join(title)],
            NAME_WORDS: {w for name in authors for s in spellings(name) for w in s.split()},
        }.items():
            for value in values:
                document.add_text(field, value)
        yield document


def _initials(venue: str) -> str:
    return "".join(word[0] for word in journals.main_words(venue))


def _singulars(run: list[str]) -> str:
    return " ".join(map(singular, run))
