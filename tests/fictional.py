"""Tiny fictional literatures, for examples that can be worked on paper."""

import zlib

import numpy as np

from citewire.index.index import Index
from citewire.model import identifiers
from citewire.model.paper import Paper, dated_from
from citewire.model.people import Author
from citewire.ranking.arrivals.nearest import Nearest
from citewire.ranking.arrivals.window import Window
from citewire.ranking.ranker import Ranker
from citewire.ranking.reader.readers import Readers

NEW = "2026"


def paper(id, title, by="", date="2025", cites=None, **fields):
    """Authors are parted by commas, and references by spaces."""
    authors = tuple(Author(name.strip()) for name in by.split(",") if name)
    references = None if cites is None else tuple(cites.split())
    return Paper(id=id, title=title, authors=authors, date=date, references=references, **fields)


def arrivals_of(papers, since=NEW):
    return [paper.id for paper in papers if dated_from(paper.date, since)]


def ranker_of(papers, since=NEW, **options):
    return Ranker(Index.build(papers), arrivals_of(papers, since), **options)


def window_of(papers, since=NEW, embeddings=None):
    index = Index.build(papers)
    return Window(index, index.rows(arrivals_of(papers, since)), embeddings)


def scored(prepare, papers, profile, **options):
    """Each arrival's score by id."""
    window = window_of(papers)
    [scores] = prepare(window, **options)(Readers(window, [profile]))
    return {window.index.ids[row]: s for row, s in zip(window.arrivals, scores, strict=True)}


def count_preparations(monkeypatch):
    """Returns a list that grows whenever the costly part of a ranker is computed."""
    made, search = [], Nearest._latest_with
    monkeypatch.setattr(Nearest, "_latest_with", lambda *a: made.append(1) or search(*a))
    return made


def bag_of_words(text):
    """Stands in for a sentence model."""
    vector = np.full(64, 0.01)
    for word in text.lower().split():
        vector[zlib.crc32(word.encode()) % len(vector)] += 1
    return vector


def issn(number):
    """A valid ISSN. They sort as their numbers do."""
    start = f"{9_990_000 + number}"
    return next(filter(None, (identifiers.issn(start + check) for check in "0123456789X")))
