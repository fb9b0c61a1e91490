"""Finding the right namesake. People who are not from a recorded page are fictional."""

import unicodedata

import pytest

from citewire.model.errors import InputError
from citewire.model.people import Author, Person
from citewire.service.catalog import importing
from citewire.service.polling import lookup
from citewire.store import catalog
from tests.catalogs import published

PEOPLE = [
    Person("Zoë Müller-Łuk", "11/1", aliases=("Zoe Kitewright",)),
    Person("Wei Quill 0001", "22/1-1", affiliation="Wing College"),
    Person("Wei Quill 0002", "22/1-2"),
    Person("Wei Quill", "22/1", ambiguous=True),
    Person("Bo O'Neil", "33/1"),
]


@pytest.fixture
def dblp(online):
    online.services.add_people(PEOPLE)
    online.services.publish(
        published(number, -9, authors=(Author(person.name, person.pid),))
        for number, person in enumerate(PEOPLE)
    )
    return online


def pids(found):
    return [person.pid for person in found.people]


def test_any_spelling_finds_the_person_and_does_so_again_with_dblp_closed(dblp):
    spellings = ["zoe mueller luk", "Muller-Luk, Zoë", "\xa0Zoe  Kitewright ", "11/1"]
    for closed in (False, True):
        for typed in spellings:
            found = lookup.find(dblp.app, typed)
            assert (found.certain, found.people[0].name) == (True, "Zoë Müller-Łuk")
            assert bool(found.trouble) == (closed and typed != "11/1")
        dblp.services.fail("dblp", "challenge", times=None)
        dblp.time.advance(days=2)  # The results of searches are kept for a day.


def test_namesakes_are_a_choice_and_a_number_settles_it(dblp):
    found = lookup.find(dblp.app, "Wei Quill")
    assert (found.certain, pids(found)) == (False, ["22/1-1", "22/1-2", "22/1"])
    assert found.people[0].affiliation == "Wing College"
    assert found.people[0].recent_titles == (published(1).title,)

    found = lookup.find(dblp.app, "Wei Quill 0002")
    assert (found.certain, pids(found)) == (True, ["22/1-2"])


def test_a_misspelt_name_gets_near_matches(dblp):
    found = lookup.find(dblp.app, "Zoe Kitewrihgt")
    assert (found.near, found.certain, pids(found)) == (True, False, ["11/1"])


def test_punctuation_in_a_name_is_only_text(dblp):
    assert pids(lookup.find(dblp.app, "Bo \"O'Neil\\<}%")) == ["33/1"]


@pytest.mark.parametrize("who", ["Nobody Atall", "99/9"])
def test_with_dblp_unreachable_nobody_is_said_not_to_exist(dblp, who):
    with pytest.raises(InputError, match=r"^(Nobody is known|DBLP and OpenAlex have nobody)"):
        lookup.find(dblp.app, who)
    dblp.time.advance(minutes=11)
    dblp.services.fail("dblp", "challenge", times=None)
    with pytest.raises(InputError, match=r"^DBLP is unavailable"):
        lookup.find(dblp.app, who)


def load(world, shared, *pages):
    for page in pages:
        [file] = (shared / "replies/dblp").glob(f"person_*{page}*.xml")
        importing.import_file(world.app, file, lambda _: None, pytest.fail)


def test_real_pages_are_found_however_people_type_them(world, shared):
    load(world, shared, "camara", "wei_dong", "tianwei", "shangwei")
    typed = {
        "99/9766": [
            *["Eugenio Martínez-Cámara", "eugenio martinez camara", "Martínez-Cámara, Eugenio"],
            unicodedata.normalize("NFD", " Eugenio\xa0Martínez-Cámara"),
        ],
        "92/748-7": [
            *["Wei Dong 0007", "92/748-7", "https://dblp.org/pid/92/748-7.html"],
            "https://dblp.uni-trier.de/pid/92/748-7.xml?view=by-year#top",
        ],
    }
    for pid, spellings in typed.items():
        for found in (lookup.find(world.app, spelling) for spelling in spellings):
            assert (found.certain, pids(found)) == (True, [pid])
    namesakes = lookup.find(world.app, "Wei Dong")
    assert not namesakes.certain
    assert "92/748-7" in pids(namesakes)
    assert lookup.find(world.app, "77/7902").people[0].ambiguous
    assert lookup.find(world.app, "Shang-Wei Lin 0001").people[0].name == "Shangwei Lin 0001"


def test_on_a_real_page_a_corr_record_and_its_published_version_count_once(world, shared):
    load(world, shared, "wei_dong")
    with world.app.database.read() as session:
        papers = catalog.papers(session, catalog.written_by(session, ["92/748-7"])).values()
    keys = [[i for i in paper.identifiers if i.startswith("dblp:")] for paper in papers]
    twins = [pair for pair in keys if len(pair) > 1]
    assert sum(map(len, keys)) == 24
    assert twins
    assert all(sum("journals/corr/" in key for key in pair) == 1 for pair in twins)
