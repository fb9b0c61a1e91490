"""In a large catalog, a query sees only the papers near it. The papers are fictional."""

import numpy as np
import pytest

from benchmarks import generated
from citewire.discovery import nearby
from citewire.discovery.query import Query
from citewire.discovery.suggestions import suggest
from citewire.index import matrices
from citewire.ranking.profile import Profile
from citewire.service.discovery.people import introductions
from citewire.service.discovery.search_scope import Corpus


@pytest.fixture(scope="module")
def corpus():
    return Corpus(generated.papers(3000))


@pytest.fixture
def as_large(monkeypatch):
    """Returns what makes the catalog count as large."""

    def switch():
        limits = {"_SCORED_WHOLE": 0, "_PEOPLE_WHOLE": 0, "_COMPARED_WHOLE": 0}
        for name, value in {**limits, "_EACH": 200, "_RESCORED": 100}.items():
            monkeypatch.setattr(nearby, name, value)

    return switch


def bibliography(literature):
    cited = matrices.columns_of(literature.cites, literature.lengths.argmax())
    return tuple(literature.index.ids[row] for row in cited)


def test_related_work_is_nearly_that_of_the_whole_catalog(corpus, as_large):
    literature = corpus.literature
    query = Query(papers=bibliography(literature), draft=True)
    whole = {found.id for found in suggest(literature, query)}
    as_large()
    assert len(nearby._around_papers(literature, literature.index.rows(query.seeds))) < 1500
    assert len(whole & {found.id for found in suggest(literature, query)}) >= 8


def test_an_irrelevant_paper_is_left_out(corpus, as_large):
    as_large()
    papers = bibliography(corpus.literature)
    best = suggest(corpus.literature, Query(papers=papers, draft=True))[0].id
    found = suggest(corpus.literature, Query(papers=papers, draft=True, irrelevant=(best,)))
    assert (len(found), best in {one.id for one in found}) == (10, False)


def test_the_closest_in_wording_are_found_through_their_words(corpus, as_large):
    index, among = corpus.literature.index, corpus.literature.offered
    vector = index.vectors[[matrices.row_sizes(index.vectors).argmax()]]
    rows, cosines = nearby.by_wording(index, vector, among)
    as_large()
    few, their_cosines = nearby.by_wording(index, vector, among)
    assert len(few) == 100
    assert list(few[np.argsort(-their_cosines)[:5]]) == list(rows[np.argsort(-cosines)[:5]])


def test_people_are_mostly_those_of_the_whole_catalog(corpus, as_large):
    index = corpus.literature.index
    keys = [index.author_keys[n] for n in np.flatnonzero(matrices.row_sizes(index.works_by) == 6)]
    profiles = [Profile(key, index.papers_by(key)) for key in keys[:8]]

    def people():
        return [{one.author.key for one in introductions(corpus, p, 10)} for p in profiles]

    whole = people()
    as_large()
    pairs = list(zip(whole, people(), strict=True))

    assert np.mean([len(expected & found) for expected, found in pairs]) > 6
    for expected, found in pairs:  # Another member may stand for the same team.
        written = {paper for key in expected for paper in index.papers_by(key)}
        assert sum(not written.isdisjoint(index.papers_by(key)) for key in found) > 5


def test_a_researcher_without_papers_meets_nobody(corpus, as_large):
    as_large()
    assert introductions(corpus, Profile(None, ()), 10) == []


def test_a_much_cited_paper_is_read_only_in_part(monkeypatch):
    monkeypatch.setattr(nearby, "_LINKS_READ", 6)
    links = matrices.incidence([[0, 1], range(2, 50)], 50)
    assert sorted(nearby._linked(links, np.array([0, 1]))) == [0, 1, 46, 47, 48, 49]
