"""Fictional records, stored as earlier readers gave them."""

import pytest

from citewire.model.paper import Paper
from citewire.model.people import Author
from citewire.model.records import Origin
from citewire.service.catalog.reread import Reread, reread
from citewire.store import catalog
from citewire.store.merge import merge
from citewire.store.tables.catalog import PaperRow


def store(world, origin, *names, **fields):
    fields = {"id": "10.5555/m", "title": "Moths", "fresh": True} | fields
    paper = Paper(authors=tuple(map(Author, names)), **fields)
    with world.app.database.write() as session:
        merge.add(session, [paper], origin, world.app.clock.now())


def stored(world):
    with world.app.database.read() as session:
        return catalog.papers(session, ["10.5555/m"])["10.5555/m"], session.get(PaperRow, 1)


@pytest.mark.parametrize(
    ("names", "abstract", "expected"),
    [
        (["Lee AB", "Chen B."], "Moth Letters, EarlyView.", ["A. B. Lee", "B. Chen"]),
        (["Ada Lee & Bo Chen", "III", "et al."], "Moths fly...", ["Ada Lee", "Bo Chen III"]),
        (["van der Lee", "Ada"], "", ["Ada van der Lee"]),
        ([], "Publication date: 2021 Source: Moth Letters Author(s): Ada Lee", ["Ada Lee"]),
    ],
)
def test_a_record_is_corrected_once_and_does_not_arrive_again(world, names, abstract, expected):
    store(world, Origin.FEED, *names, abstract=abstract)
    _, before = stored(world)

    assert [reread(world.app), reread(world.app)] == [Reread(corrected=1), Reread()]

    paper, after = stored(world)
    assert ([author.name for author in paper.authors], paper.abstract) == (expected, "")
    assert after.arrived_in == before.arrived_in
    assert after.changed_in > before.changed_in


def test_duplicates_that_a_misread_name_kept_apart_are_merged(world):
    title = "Why moths circle a flame"
    store(world, Origin.IMPORT, "Lee AB", title=title)
    store(world, Origin.ARXIV, "Ada B. Lee", title=title, id="2101.00001", kind="preprint")
    assert reread(world.app) == Reread(corrected=1, merged=1)
    assert stored(world)[0].identifiers == {"10.5555/m", "2101.00001"}
    with world.app.database.read() as session:
        assert session.get(PaperRow, 2) is None


def test_a_corpus_keeps_its_names(world):
    store(world, Origin.IMPORT, "Anand K", categories=("cs.CL",))
    assert reread(world.app) == Reread()
