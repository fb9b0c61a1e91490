"""The subjects of fictional titles."""

import pytest

from citewire.index.arrays import Arrays
from citewire.index.builder import write
from citewire.index.index import Index
from tests.fictional import paper

ABSTRACT = "We study tide table generation for Baltic harbours with NOAA data."
CATALOG = [
    paper("0", "EbbNet: A Unified Framework for Tide Table Generation", abstract=ABSTRACT),
    paper("1", "Improving Tide Table Generation in Baltic Harbours", abstract=ABSTRACT),
    paper("2", "Sparse Tide-Table Generation with NOAA Data", abstract=ABSTRACT),
    paper("3", "Detecting Rogue Waves"),
    paper("4", "Detecting Rogue Waves at Night"),
    paper("5", "A Benchmark of Rogue Waves"),
    paper("6", "On the Rogue Wave"),
]


def subjects(title, catalog=CATALOG):
    index = Index.build([*catalog, paper("x", title)])
    return [subject.spelling for subject in index.subjects.of(index.ids.positions["x"]).named]


def test_a_subject_is_a_whole_phrase_and_none_of_its_fragments():
    assert subjects("Nightly Tide Table Generation") == [
        "nightly tide table generation",
        "tide table generation",
    ]


def test_a_verb_is_no_part_of_a_subject_which_is_named_in_its_usual_number():
    assert subjects("Detecting Rogue Wave") == ["rogue waves"]


def test_names_and_abbreviations_keep_their_capitals():
    assert subjects("NOAA Buoys In Baltic Winters") == ["NOAA buoys", "Baltic winters"]
    assert subjects("ROGUE WAVES AND SEA ICE") == ["rogue waves", "sea ice"]


@pytest.mark.parametrize(
    "title",
    [
        "Guest Editorial: Special Issue on Rogue Waves",
        "FloodCrafter: A Novel Framework",
        r"See https://example.org/sea-ice or $\alpha \beta$ in \textbf{Flood Crafter}",
        "",
    ],
)
def test_boilerplate_system_names_addresses_and_tex_are_no_subjects(title):
    assert subjects(title) == []


def test_a_subject_is_shared_however_it_is_written_but_not_across_punctuation():
    written = paper("written", "Knots", abstract="Rogue-wave damage is rare.")
    apart = paper("apart", "Ropes", abstract="The captain went rogue. Waves rose.")
    index = Index.build([*CATALOG, written, apart])
    row = index.ids.positions

    assert index.subjects.shared_by(row["5"], row["written"])[0].spelling == "rogue waves"
    assert index.subjects.shared_by(row["5"], row["apart"]) == (None, 0)


def test_a_name_that_opens_many_titles_is_no_subject():
    entries = [paper(f"e{n}", f"Ebb-Team at Contest {n}") for n in range(5)]
    assert subjects("Ebb-Team at Sea", [*CATALOG, *entries]) == []


def test_papers_added_later_have_subjects_too():
    arrays = Arrays()
    write(arrays, CATALOG)
    write(arrays, [paper("later", "Sea Ice and Huge Rogue Waves")])
    index = Index.on(arrays)
    found = {subject.spelling for subject in index.subjects.of(len(CATALOG)).named}
    assert found == {"sea ice", "huge rogue waves", "rogue waves"}
