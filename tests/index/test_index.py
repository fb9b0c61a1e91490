"""The index, on fictional papers."""

import numpy as np
import pytest

from citewire.index.arrays import ArrayFolder
from citewire.index.builder import write
from citewire.index.index import Index
from citewire.model.people import Author
from citewire.ranking.ranker import Ranker
from tests.fictional import paper


def test_a_saved_index_ranks_as_the_built_one_does(literature, arrivals, ranker, reader, tmp_path):
    write(arrays := ArrayFolder(tmp_path), sorted(literature, key=lambda paper: paper.id))
    arrays.seal()
    loaded = Ranker(Index.on(ArrayFolder.open(tmp_path)), arrivals)
    assert loaded.rank([reader()], 10) == ranker.rank([reader()], 10)


def test_the_order_of_the_papers_makes_no_difference(literature, arrivals, ranker, reader):
    backwards = Ranker(Index.build(literature[::-1]), arrivals[::-1])
    assert backwards.rank([reader()], 50) == ranker.rank([reader()], 50)


def test_an_empty_catalog_has_an_index():
    index = Index.build([])
    assert (len(index), "a" in index, index.papers_by("name:ada")) == (0, False, [])


def test_free_text_is_held_as_a_paper_would_be():
    papers = [paper(str(n), "", abstract="Thermal soaring of dragons") for n in range(3)]
    index = Index.build([*papers, paper("3", "Fog")])
    vector = index.vector_of("THERMALS soar, and a Dragon; zeppelins").toarray()
    assert vector == pytest.approx(index.vectors[[0]].toarray())
    assert index.vector_of("the zeppelins").nnz == 0


def test_a_name_in_many_unconnected_teams_is_uncertain():
    teams = [paper(str(n), "Fog", f"Wei Moss, Partner{n}") for n in range(20)]
    teams += [paper(f"b{n}", "Fog", f"Bo, Cy, Guest{n}") for n in range(20)]
    index = Index.build(teams)
    columns = [index.author_keys.positions[Author(name).key] for name in ("Wei Moss", "Bo")]
    assert np.asarray(index.certainty)[columns] == pytest.approx([(2 / 20) ** 2, 1])
