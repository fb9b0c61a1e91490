"""What holds for both of DBLP's interfaces. All papers and people here are fictional."""

import unicodedata
from dataclasses import replace

import pytest

from citewire.model.errors import InputError
from citewire.model.paper import Paper
from citewire.model.people import Author, Person

INES = Person("Inés Quiñones-Bárcena", "11/1", aliases=("Nessa Quill",), affiliation="Atlantis")
PEOPLE = [
    INES,
    Person("Wen Dao", "22/2", ambiguous=True),
    Person("Wen Dao 0001", "22/2-1", affiliation="Lilliput"),
    Person("Wen Dao 0007", "22/2-7", affiliation="Laputa"),
    Person("Wen Daoming", "23/3"),
    Person("Udo Müller", "33/1"),
    Person("Udo Mueller", "33/2"),
    Person("Udo Muller", "33/3"),
    Person("Łukasz Groß", "44/1"),
    Person("Lukasz Gross", "44/2"),
    Person("Orla O'Neil", "o/OrlaONeil"),
]
AUTHORS = (Author(INES.name, INES.pid), *(Author(f"Ada {c}", f"55/{ord(c)}") for c in "KJIHGFEDCB"))
PUBLISHED = Paper(
    id="10.5555/moths",
    aliases=("dblp:conf/moth/Q25",),
    title="Counting Moths when k<n",
    authors=AUTHORS,
    date="2025",
    kind="conference",
    venue="MOTH",
    url="https://moth.example/paper",
    stream="conf/moth",
)


@pytest.fixture(params=["sparql", "classic"])
def dblp(request, services, clients):
    services.add_people(PEOPLE)
    return getattr(clients, request.param)


def pids(people):
    return [person.pid for person in people]


def without_links(papers):
    return {replace(paper, url=None) for paper in papers}


@pytest.mark.parametrize(
    "typed",
    [
        INES.name,
        "ines quinones barcena",
        "Quiñones-Bárcena, Inés",
        unicodedata.normalize("NFD", INES.name),
        " INÉS\u00a0 QUIÑONES-BÁRCENA ",
        "Nessa Quill",
    ],
)
def test_any_spelling_finds_the_person_in_one_request(services, dblp, typed):
    assert dblp.find_people(typed) == [INES]
    assert len(services.requests) == 1


@pytest.mark.parametrize("group", [PEOPLE[5:8], PEOPLE[8:10]])
def test_transliterations_find_each_other(dblp, group):
    for person in group:
        assert sorted(pids(dblp.find_people(person.name))) == pids(group)


def test_namesakes_come_with_affiliations_and_the_page_that_mixes_them(dblp):
    assert dblp.find_people("Wen Dao") == PEOPLE[1:4]


@pytest.mark.parametrize("typed", ["Wen Dao 0007", "dao, wen 0007"])
def test_a_number_picks_one_namesake(dblp, typed):
    assert pids(dblp.find_people(typed)) == ["22/2-7"]


def test_a_wrong_number_offers_the_namesakes(dblp):
    assert pids(dblp.find_people("Wen Dao 0099")) == ["22/2", "22/2-1", "22/2-7"]


@pytest.mark.parametrize("typed", ["Ines Quinnones Barcena", "Ines Quinones Barcnea", "Nesa Quill"])
def test_a_misspelt_name_gives_near_matches(dblp, typed):
    assert dblp.find_people(typed) == [INES]


@pytest.mark.parametrize("typed", ["Orla O'Neil", 'Orla O"Neil', "Orla} <O\\Neil", "Orla O’Neil.*"])
def test_punctuation_in_a_name_is_only_text(dblp, typed):
    assert pids(dblp.find_people(typed)) == ["o/OrlaONeil"]


@pytest.mark.parametrize("typed", ["Nobody Atall", "王伟", "X", '") || true || ("', "aeou " * 19])
def test_an_unknown_name_finds_nobody(dblp, typed):
    assert dblp.find_people(typed) == []


def test_unusable_input_is_refused_before_any_request(services, dblp):
    for ask in (
        lambda: dblp.find_people(" .* "),
        lambda: dblp.find_people("x" * 101),
        lambda: dblp.person("11/1> ?p ?o"),
        lambda: dblp.publications("../../x"),
        lambda: dblp.venue("conf/x> } #", 2025, ()),
    ):
        with pytest.raises(InputError):
            ask()
    assert not services.requests


def test_a_person_comes_with_their_three_latest_titles(services, dblp):
    services.publish(
        replace(PUBLISHED, id=f"dblp:conf/moth/Q{y}", aliases=(), title=f"In {y}", date=str(y))
        for y in (2023, 2025, 2020, 2024)
    )
    assert dblp.person("11/1") == replace(INES, recent_titles=("In 2025", "In 2024", "In 2023"))
    assert dblp.person("99/99") is None
    assert len(services.requests) == 2


def test_a_publication_list_keeps_kinds_venues_and_the_order_of_authors(services, dblp):
    preprint = replace(
        PUBLISHED,
        id="2501.00001",
        aliases=("dblp:journals/corr/QKJ25",),
        kind="preprint",
        venue="CoRR",
        stream=None,
    )
    volume = replace(PUBLISHED, id="dblp:conf/moth/2025", aliases=(), kind="proceedings")
    services.publish([PUBLISHED, preprint, volume])
    assert without_links(dblp.publications("11/1")) == without_links([PUBLISHED, preprint, volume])
    assert dblp.publications("22/2-1") == []


def test_a_withdrawn_record_is_flagged(services, dblp):
    services.publish([replace(PUBLISHED, withdrawn=True)])
    assert [paper.withdrawn for paper in dblp.publications("11/1")] == [True]
    assert [paper.withdrawn for paper in dblp.venue("conf/moth", 2025, ())] == [True]


def test_a_venue_gives_only_recent_papers_that_are_not_known(services, dblp):
    old = replace(PUBLISHED, id="dblp:conf/moth/Q24", aliases=(), date="2024")
    elsewhere = replace(PUBLISHED, id="dblp:conf/bee/Q25", aliases=(), stream="conf/bee")
    services.publish([PUBLISHED, old, elsewhere])
    assert dblp.venue("conf/moth", 2025, {"dblp:conf/moth/Q25"}) == []
    assert len(services.requests) == 1
    assert without_links(dblp.venue("conf/moth", 2025, ())) == without_links([PUBLISHED])


def test_long_lists_are_paged_to_their_end(services, dblp):
    papers = [
        replace(PUBLISHED, id=f"dblp:conf/moth/Q{n}", aliases=(), authors=AUTHORS[:1])
        for n in range(1001)
    ]
    services.publish(papers)
    expected = sorted(paper.id for paper in papers)
    assert sorted(paper.id for paper in dblp.publications("11/1")) == expected
    assert sorted(paper.id for paper in dblp.venue("conf/moth", 2025, ())) == expected
