"""Clicks on fictional papers."""

from dataclasses import replace
from datetime import date

import pytest

from citewire.daemon.demo import fiction
from citewire.ranking.profile import Profile
from citewire.ranking.reader.readers import Readers
from citewire.ranking.signals import subject
from tests.fictional import NEW, paper, ranker_of, scored, window_of

PAPERS = [
    paper("own", "dragon wings and dragon tails"),
    paper("clicked", "dragon wings folding"),
    paper("neighbour", "folding dragon wings", date=NEW),
    paper("same subject", "tails of lizards", date=NEW),
    paper("far", "coastal fog", date=NEW),
]


def test_an_irrelevant_click_lowers_its_close_neighbours_most():
    before, after = (
        scored(subject.prepare, PAPERS, Profile(None, ["own"], irrelevant=rejected))
        for rejected in ([], ["clicked"])
    )
    assert before["neighbour"] - after["neighbour"] > before["same subject"] - after["same subject"]
    assert after["neighbour"] < before["neighbour"]
    assert after["same subject"] > after["far"]


def test_irrelevant_clicks_teach_what_tells_wanted_papers_from_others_on_their_subject():
    def study(kind, number, date="2025"):
        return paper(f"{kind} {number}", f"Dragon migraine {kind} {number}x", date=date)

    rated = {kind: [study(kind, n) for n in range(6)] for kind in ("trial", "survey")}
    new = [study(kind, 9, NEW) for kind in ("trial", "survey", "essay")]
    trials, surveys = ([p.id for p in papers] for papers in rated.values())
    papers = [*rated["trial"], *rated["survey"], *new, *PAPERS]

    found = scored(subject.prepare, papers, Profile(None, [], [], trials, surveys))

    assert found["trial 9"] > found["essay 9"] > found["survey 9"]


def test_papers_given_as_clicks_rank_as_the_same_papers_in_a_library(ranker, known):
    papers = known("ghost")[-8:] + known("weather")[-4:]
    library = Profile(None, [], papers)
    clicks = Profile(None, [], papers[:3], relevant=papers[3:])
    as_library, as_clicks = ranker.rank([library, clicks], 20)
    assert [r.id for r in as_clicks] == [r.id for r in as_library]
    assert [r.score for r in as_clicks] == pytest.approx([r.score for r in as_library], abs=1e-3)


def test_more_clicks_move_the_ranking_further(ranker, reader, known, field):
    profiles = [reader(relevant=known("ghost")[::-1][:count]) for count in (0, 1, 6)]
    none, one, six = (
        sum(place for place, id in enumerate(order) if field[id] == "ghost")
        for order in ranker.order(profiles)
    )
    assert none > one > six


@pytest.mark.parametrize(("unwanted", "wanted"), [("dragon", "dream"), ("dream", "dragon")])
def test_irrelevant_clicks_push_their_like_off_the_top(ranker, reader, field, unwanted, wanted):
    shown = [id for id in ranker.order([reader()])[0] if field[id] == unwanted][:7]
    assert field[ranker.order([reader(irrelevant=shown)])[0][0]] == wanted


@pytest.mark.parametrize("seed", range(1, 6))
def test_a_rejected_subject_loses_the_first_place_however_much_the_reader_cites_it(seed):
    papers = fiction.invent(date(2026, 12, 31), seed)
    papers = [replace(p, references=None) if p.date >= "2026-12-24" else p for p in papers]
    dreams = {p.id for p in papers if "dream compression" in p.abstract}
    own = [p.id for p in papers if fiction.READER in [author.name for author in p.authors]]
    earlier = ranker_of([p for p in papers if p.date < "2026-12-24"], "2026-12-17")
    shown = set(earlier.order([Profile(None, own)])[0][:10])
    rated = Profile(None, own, relevant=shown & dreams, irrelevant=shown - dreams)

    assert ranker_of(papers, "2026-12-24").order([rated])[0][0] in dreams


def test_a_relevant_click_among_irrelevant_ones_counts_less_than_one_on_a_new_subject():
    wings = [paper(f"wing{n}", "dragon wings") for n in range(4)]
    window = window_of([*wings, paper("kite", "paper kites"), paper("new", "fog", date=NEW)])
    profile = Profile(None, [], relevant=["wing0", "kite"], irrelevant=["wing1", "wing2", "wing3"])
    readers = Readers(window, [profile])
    slip, new_subject = (
        readers.model.papers[0, window.index.ids.positions[i]] for i in profile.relevant
    )
    assert 0 < 5 * slip < new_subject


def test_one_slip_leaves_most_of_the_top_ten(ranker, reader, known):
    [before] = ranker.order([reader()])
    [after] = ranker.order([reader(irrelevant=[before[0]])])
    assert len(set(before[1:11]) & set(after[:10])) >= 8
