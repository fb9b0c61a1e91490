"""An index that is updated, against what its fictional papers say."""

from dataclasses import replace

import pytest

from citewire.index import builder
from citewire.index.arrays import Arrays
from citewire.index.builder import write
from citewire.index.index import Index
from citewire.index.matrices import columns_of
from citewire.index.postings import IN_TITLE
from citewire.model.people import Author
from citewire.ranking.profile import Profile
from citewire.ranking.ranker import Ranker
from tests.fictional import paper

PAPERS = [
    paper("a", "Thermal soaring", "Ada, Bo", cites="b later"),
    paper("b", "Tail rudders", "Bo"),
    paper("c", "Fog", "Cy", cites="a b"),
]


def updated(*changed, uploaded=(), still_uploaded=()):
    arrays = Arrays()
    write(arrays, PAPERS, uploaded=dict.fromkeys(uploaded, 1))
    write(arrays, changed, uploaded=dict.fromkeys(still_uploaded, 1))
    return Index.on(arrays)


def cited(index, key):
    works = columns_of(index.references, index.ids.positions[key])
    return sorted(index.ids[work] if work < len(index) else "outside" for work in works)


def test_a_new_paper_gets_the_citations_that_were_waiting_for_it():
    assert cited(updated(), "a") == ["b", "outside"]
    index = updated(paper("new", "Zeppelins", "Ada, Dov", cites="c", aliases=("later",)))
    assert (cited(index, "a"), cited(index, "new")) == (["b", "new"], ["c"])
    assert (index.papers_by("name:ada"), index.papers_by("name:dov")) == (["a", "new"], ["new"])


def test_a_new_word_is_a_term_at_once():
    index = updated(paper("new", "Zeppelins in fog"))
    cosines = (index.vectors @ index.vector_of("zeppelin").T).toarray().ravel()
    assert (cosines > 0).tolist() == [False, False, False, True]
    assert {index.terms[term] for term in columns_of(index.vectors, 3)} == {"zeppelins", "fog"}


def test_an_altered_paper_keeps_its_citations_and_counts_once():
    index = updated(paper("b", "Tail rudders", "Dov", abstract="Fog", cites="c"))
    [row] = index.rows(["b"])
    assert index.abstracts[row] == "Fog"
    assert (cited(index, "b"), index.cited_by[[row]].nnz) == (["c"], 2)
    assert (index.papers_by("name:bo"), index.recommendable.sum()) == (["a"], 3)


def test_merged_papers_become_one_with_the_citations_of_both():
    index = updated(replace(PAPERS[0], id="both", aliases=("a", "b")))
    assert [key in index for key in ("a", "b", "both")] == [False, False, True]
    assert (cited(index, "c"), cited(index, "both")) == (["both"], ["outside"])


def test_a_dropped_upload_leaves():
    index = updated(uploaded={"b", "c"}, still_uploaded={"c"})
    assert ("b" in index, index.papers_by("name:bo")) == (False, ["a"])
    assert cited(index, "c") == ["a", "outside"]


def test_a_later_record_tells_whose_an_earlier_preprint_is():
    record = replace(paper("d", "Lift"), authors=(Author("Ada", "1/1"), Author("Bo", "1/2")))
    assert updated(record).papers_by("1/1") == ["a", "d"]


def test_a_name_grows_uncertain_as_teams_arrive():
    index = updated(*(paper(str(n), "Fog", f"Ada, Partner{n}") for n in range(19)))
    assert index.certainty[index.author_keys.positions["name:ada"]] == pytest.approx((2 / 20) ** 2)


def test_the_size_of_the_batches_makes_no_difference(
    literature, arrivals, ranker, reader, monkeypatch
):
    monkeypatch.setattr(builder, "_BATCH", 37)
    assert Ranker(Index.build(literature), arrivals).rank([reader()], 20) == ranker.rank(
        [reader()], 20
    )


def test_an_updated_index_ranks_much_as_a_new_one_does(literature, arrivals, ranker, reader):
    arrays = Arrays()
    write(arrays, literature[:-20])
    write(arrays, literature[-40:])
    [ours], [anew] = Ranker(Index.on(arrays), arrivals).order([reader()]), ranker.order([reader()])
    assert sorted(ours) == sorted(anew)
    assert len(set(ours[:10]) & set(anew[:10])) >= 9


def test_ties_go_to_the_lowest_id_whichever_came_first():
    index = updated(paper("z", "Kites", date="2026"), paper("y", "Kites", date="2026"))
    assert Ranker(index, ["z", "y"]).order([Profile(None, ["a"])]) == [["y", "z"]]


def test_postings_cover_the_first_build_and_the_updates():
    index = updated(paper("new", "Zeppelins", abstract="Fog, more fog."))
    [stem] = index.terms.stems_of(index.vector_of("fog").indices.item())
    rows, uses = index.postings.of(stem)
    assert (rows.tolist(), uses.tolist()) == ([2, 3], [IN_TITLE, 2])
    assert index.postings.of(stem, latest=1)[0].tolist() == [3]
