"""Interests of a fictional reader who works on dragon flight, and a little on dreams."""

from collections import Counter

import pytest

from citewire.index.index import Index
from citewire.model.interests import Interest
from citewire.ranking.profile import Profile
from citewire.ranking.ranker import Request
from citewire.ranking.reader.interests import interests_of
from tests.fictional import NEW, paper, ranker_of


@pytest.fixture
def digest(ranker, field):
    """Counts a digest's papers by field."""
    return lambda profile, size=10: Counter(
        field[r.id] for r in ranker.select([Request(profile, size)])[0].items
    )


@pytest.fixture
def dreams(reader, field):
    return tuple(id for id in reader().own if field[id] == "dream")


def test_papers_fall_into_their_fields_and_are_named_in_their_words(
    index, reader, field, literature
):
    found = interests_of(index, reader())
    assert [{field[id] for id in interest.papers} for interest in found] == [{"dragon"}, {"dream"}]
    for interest in found:
        text = " ".join(p.abstract.lower() for p in literature if p.id in interest.papers)
        assert all(term in text for term in interest.name.lower().split(", "))


def test_a_selection_is_grouped_by_those_interests(index, ranker, reader):
    [selection] = ranker.select([Request(reader(), 5)])
    names = {interest.name for interest in interests_of(index, reader())}
    assert set() < {item.interest for item in selection.items} - {None} <= names


def test_new_arrivals_and_clicks_leave_the_interests_alone(index, literature, reader, arrivals):
    earlier = Index.build([p for p in literature if p.id not in arrivals[-30:]])
    before, after = interests_of(earlier, reader()), interests_of(index, reader(relevant=arrivals))
    assert [(i.name, set(i.papers)) for i in before] == [(i.name, set(i.papers)) for i in after]


def test_a_stated_interest_is_kept_as_it_is_and_names_stay_distinct():
    index = Index.build([paper("a", "Fog"), paper("b", "Fog"), paper("c", "")])
    stated = Interest("Fog", ("a", "gone"), strength=0)
    found = interests_of(index, Profile(None, "abc", interests=[stated]))
    assert found == [stated, Interest("Fog 2", ("b",))]


def test_a_small_interest_is_not_drowned(ranker, digest, known, field):
    profile = Profile(None, known("dragon")[-40:] + known("ghost")[:1])
    assert {field[id] for id in ranker.order([profile])[0][:5]} == {"dragon"}
    assert digest(profile, 5) == {"dragon": 4, "ghost": 1}


def test_papers_that_fit_no_interest_earn_one_place_and_no_heading():
    dragons = "Dragon flight over mountain ridges in thermal updrafts"
    strays = {"a": "Rye bread crust", "b": "Violin varnish cracks", "c": "Tidal clock gears"}
    papers = [
        *(paper(f"own{n}", f"{dragons} {n}x") for n in range(60)),
        *(paper(id, title) for id, title in strays.items()),
        *(paper(f"new{n}", f"{dragons} {n}y", date=NEW) for n in range(12)),
        *(paper(f"far{n}", f"Unrelated{n} matter{n}", date=NEW) for n in range(60)),
        paper("bread", strays["a"], date=NEW),
    ]
    ranker = ranker_of(papers)
    profile = Profile(None, [p.id for p in papers if p.date != NEW])

    [selection] = ranker.select([Request(profile, 5)])

    assert "bread" not in ranker.order([profile])[0][:5]
    assert [(r.id, r.interest) for r in selection.items][-1] == ("bread", None)


def test_papers_are_labelled_only_where_there_are_several_interests(ranker, reader, dreams, field):
    profile = reader(interests=[Interest("Sleep", dreams)])
    [several], [single] = ranker.rank([profile], 25), ranker.rank([reader(own=dreams)], 5)
    assert {field[r.id] for r in several if r.interest == "Sleep"} == {"dream"}
    assert {r.interest for r in single} == {None}


def test_strength_moves_an_interests_share_of_the_digest(digest, reader, dreams):
    muted, usual, strong = (
        digest(reader(interests=[Interest("Sleep", dreams, strength=s)]))["dream"]
        for s in (0, 1, 2)
    )
    assert muted == 0 < usual <= strong - 2


def test_muted_words_keep_their_papers_out(ranker, reader, literature):
    muted = Interest("No drakes", words="migrating drakes", strength=0)
    drakes = {paper.id for paper in literature if "drakes" in paper.abstract}
    usual, without = ranker.select([Request(reader(), 15), Request(reader(interests=[muted]), 15)])
    assert drakes & {r.id for r in usual.items}
    assert not drakes & {r.id for r in without.items}


def test_the_papers_of_an_added_interest_count_as_liked(digest, reader, known):
    assert digest(reader(interests=[Interest("Ghosts", tuple(known("ghost")[-2:]))]))["ghost"]


def test_words_alone_are_a_profile(ranker, field):
    profile = Profile(None, [], interests=[Interest("Mine", words="Seance handshake")])
    [chosen] = ranker.select([Request(profile, 5)])
    assert {field[r.id] for r in chosen.items} == {"ghost"}
    assert "Matches “seance handshakes”, which you asked for." in chosen.items[0].why


def test_words_beside_papers_get_a_place(digest, reader):
    assert digest(reader(interests=[Interest("Fog", words="coastal fog")]))["weather"]


def library(*titles):
    """The interests of a reader of fictional titles, as their names and sizes."""
    papers = [paper(str(n), title) for n, title in enumerate(titles)]
    others = [paper(f"other{n}", f"Snow{n} and Rain{n}") for n in range(40 + 3 * len(titles))]
    found = interests_of(Index.build(papers + others), Profile(None, (), [p.id for p in papers]))
    return [(interest.name, len(interest.papers)) for interest in found]


def about(subject, count):
    return [f"Sys{subject[:2]}{n}: {subject} with Trick{subject[:2]}{n}" for n in range(count)]


def test_interests_of_very_different_sizes_each_get_their_heading():
    titles = about("Tide Table Generation", 20) + about("Rogue Waves", 6) + about("Sea Ice", 2)
    assert library(*titles) == [("Tide table generation", 20), ("Rogue waves", 6), ("Sea ice", 2)]


def test_a_stray_paper_and_editorials_are_no_interest():
    editorials = [f"Guest Editorial: Special Issue {n}" for n in range(3)]
    assert library(*about("Rogue Waves", 5), "Sourdough Bread", *editorials) == [("Rogue waves", 5)]


def test_kinds_of_one_subject_are_one_interest():
    titles = about("Arctic Sea Ice", 5) + about("Baltic Sea Ice", 4) + about("Sea Ice", 3)
    assert library(*titles) == [("Sea ice", 12)]


def test_a_reader_whose_papers_share_no_subject_has_one_interest():
    assert library("Rogue Waves", "Sea Ice", "Sourdough Bread") == [("Your papers", 3)]
    assert library("Rogue Waves") == [("Rogue waves", 1)]


def test_a_small_interest_is_found_in_a_library_too_large_to_cluster_whole():
    titles = about("Sea Ice", 25) + about("Rogue Waves", 75) + about("Tide Tables", 250)
    assert library(*titles) == [("Tide tables", 250), ("Rogue waves", 75), ("Sea ice", 25)]
