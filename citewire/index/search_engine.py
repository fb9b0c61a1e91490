"""The papers' words and labels in tantivy. It is made from the arrays, and holds no upload.

In a folder, its files lie among the arrays, so they are checked, shared between versions and
removed as those are. For arrays in memory, it is made in memory when it is first asked.
"""

import json
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property

import tantivy

from citewire.index.arrays import ArrayFolder, Arrays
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
        # The files are opened now, since the folder may be removed while it is in use.
        self._documents = _Documents(arrays)
        if isinstance(arrays, ArrayFolder):
            self.searcher = _searcher(tantivy.Index.open(str(arrays.folder)))

    @cached_property
    def searcher(self) -> tantivy.Searcher:
        return self.in_memory(range(len(self._documents)))

    def in_memory(self, rows: Iterable[int]) -> tantivy.Searcher:
        """Indexes just these papers anew."""
        _add(engine := tantivy.Index(SCHEMA), self._documents.of(rows))
        return _searcher(engine)

    def venues_abbreviated_as(self, short: str) -> list[str]:
        """Returns the terms of `VENUE_NAMES` for the venues whose name this shortens."""
        alike = self.searcher.terms_with_prefix(VENUE_NAMES, f"{journals.initials(short)} ")
        return [term for term, _ in alike if journals.abbreviates(short, term.partition(" ")[2])]


def in_outlets(keys: Collection[str]) -> tantivy.Query:
    """Returns a query for the papers of venues or categories, given by their whole names."""
    venues = tantivy.Query.term_set_query(SCHEMA, VENUE_NAMES, list(map(_venue_name, keys)))
    codes = tantivy.Query.term_set_query(SCHEMA, Field.CATEGORY, list(map(_category, keys)))
    return venues.or_should_match(codes)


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
            added = _Documents(arrays).of(range(first_row, arrays.size("years")))
            _add(tantivy.Index(SCHEMA, str(arrays.folder)), added)


def _searcher(engine: tantivy.Index) -> tantivy.Searcher:
    engine.config_reader("manual")
    return engine.searcher()


def _add(engine: tantivy.Index, documents: Iterable[tantivy.Document]) -> None:
    engine.config_reader("manual")
    engine.register_tokenizer(STEMS, stemmer())
    with engine.writer(_HEAP_BYTES, num_threads=1) as writer:
        for document in documents:
            writer.add_document(document)


class _Documents:
    def __init__(self, arrays: Arrays) -> None:
        self._texts = [Strings(arrays, name) for name in ("titles", "abstracts", "labels")]
        self._uploads = arrays["upload_marks"]

    def __len__(self) -> int:
        return len(self._uploads)

    def of(self, rows: Iterable[int]) -> Iterator[tantivy.Document]:
        for row in rows:
            if not self._uploads[row]:
                yield _document(row, *(texts[row] for texts in self._texts))


def _document(row: int, title: str, abstract: str, labels: str) -> tantivy.Document:
    in_title, in_abstract = words(title), words(abstract)
    authors, author_ids, venues, categories, issns = json.loads(labels)
    categories = list(map(_category, categories))
    document = tantivy.Document()
    document.add_unsigned(ROW, row)
    for field, values in {
        Field.TITLE: [_singulars(in_title)],
        Field.ABSTRACT: [_singulars(in_abstract)],
        Field.VENUE: [_singulars(words(venue)) for venue in venues],
        Field.AUTHOR: {key for name in authors for key in keys_of_author(name)},
        Field.CATEGORY: {*categories, *(code.partition(".")[0] for code in categories)},
        Field.ISSN: issns,
        AUTHOR_IDS: author_ids,
        VENUE_NAMES: map(_venue_name, venues),
        STEMS: [" ".join(in_title + in_abstract)],
        TITLE_STEMS: [" ".join(in_title)],
        NAME_WORDS: {w for name in authors for s in spellings(name) for w in s.split()},
    }.items():
        for value in values:
            document.add_text(field, value)
    return document


def _category(code: str) -> str:
    return one_line(code).lower()


def _venue_name(venue: str) -> str:
    return f"{journals.initials(venue)} {names.fold(venue)}"


def _singulars(run: list[str]) -> str:
    return " ".join(map(singular, run))
