"""Knowing more about fictional papers never makes a ranking worse, and nothing jumps."""

from dataclasses import replace
from itertools import pairwise

import pytest

from citewire.ranking.profile import Profile
from tests.fictional import NEW, paper, ranker_of

SINCE = "2026-07-01"


def scores(papers, profile, since=SINCE):
    return {found.id: found.score for found in ranker_of(papers, since).rank([profile], 1000)[0]}


def citing(papers, references):
    """The papers, of which those that `references` names also cite these works."""
    return [
        replace(p, references=(*(p.references or ()), *references[p.id]))
        if p.id in references
        else p
        for p in papers
    ]


@pytest.fixture(scope="module", params=["with references", "without"])
def papers(request, literature):
    return [replace(p, references=None) if request.param == "without" else p for p in literature]


def test_references_that_lead_nowhere_change_no_score(papers, reader):
    idle = citing(papers, {p.id: [f"idle:{p.id}"] for p in papers})
    assert scores(idle, reader()) == pytest.approx(scores(papers, reader()), abs=1e-4)


@pytest.mark.parametrize("place", [0, 4, -1])
def test_citing_the_reader_raises_that_paper_and_moves_no_other(papers, reader, place):
    before, oldest = scores(papers, reader()), reader().own[0]
    uncited = {p.id for p in papers if oldest not in (p.references or ())}
    citer = [key for key in before if key in uncited][place]

    after = scores(citing(papers, {citer: [oldest]}), reader())

    assert after.pop(citer) > before.pop(citer)
    assert after == pytest.approx(before, abs=1e-4)


def test_each_further_known_reference_can_only_raise_a_paper(literature, reader):
    best = next(iter(scores(literature, reader())))
    [new] = [p for p in literature if p.id == best]
    foreign = [p.id for p in literature[:30]]
    lists = [None, (), foreign[:1], foreign, (*foreign, *(new.references or ()))]
    versions = [replace(new, id=f"v{n}", references=cited) for n, cited in enumerate(lists)]

    found = scores(literature + versions, reader())

    values = [found[version.id] for version in versions]
    assert all(later >= earlier - 1e-4 for earlier, later in pairwise(values))


def test_the_first_citation_of_a_long_list_moves_the_scores_little(literature, reader, known):
    papers = [replace(p, references=None) for p in literature]
    cited = citing(papers, {known("ghost")[-1]: [reader().own[-1]]})
    before, after = scores(papers, reader()), scores(cited, reader())
    assert (
        0
        < max(abs(after[key] - before[key]) for key in before)
        < 0.2 * (max(before.values()) - min(before.values()))
    )
    assert len({*list(before)[:10]} & {*list(after)[:10]}) >= 9


def test_each_further_paper_on_a_subject_raises_it_by_less_than_the_one_before():
    library = [paper(f"p{n}", f"Coastal fog {n}x {n}y {n}z") for n in range(9)]
    papers = [*library, paper("new", "Coastal fog at night", date=NEW)]
    papers += [paper(f"other{n}", f"Snow{n}", date=NEW) for n in range(100)]
    ranker = ranker_of(papers)
    profiles = [Profile(None, [p.id for p in library[:count]]) for count in range(2, 10)]
    values = [found[0].score for found in ranker.rank(profiles, 1)]
    steps = [later - earlier for earlier, later in pairwise(values)]
    assert steps == sorted(steps, reverse=True)
    assert steps[-1] > 0
