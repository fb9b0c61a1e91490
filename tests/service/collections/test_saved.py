from dataclasses import replace

import pytest

from citewire.model.errors import InputError
from citewire.model.records import Origin
from citewire.service.collections import saved
from citewire.service.subscribers import account, export
from citewire.store import dump


@pytest.fixture
def reader(world):
    world.add([world.paper(title, id=f"10.5555/{title.lower()}") for title in ("Ab", "Cd", "Ef")])
    return world.subscribe().id


def titles(world, reader, *collection, **page):
    return [paper.title for paper in saved.papers(world.app, reader, *collection, **page)]


def test_papers_are_listed_latest_first_and_once_however_often_they_are_saved(world, reader):
    thesis = saved.create(world.app, reader, " My  thesis ")
    for paper, collection in [("ab", None), ("cd", thesis), ("AB", None), ("cd", None)]:
        saved.save(world.app, reader, f"doi:10.5555/{paper}", collection)
        world.time.advance(minutes=1)

    assert titles(world, reader) == ["Cd", "Ab"]
    assert titles(world, reader, offset=1, limit=1) == ["Ab"]
    sizes = [(c.name, c.size) for c in saved.collections(world.app, reader)]
    assert sizes == [("My thesis", 1), ("Read later", 2)]

    saved.unsave(world.app, reader, "10.5555/cd", thesis)
    assert (titles(world, reader, thesis), titles(world, reader)) == ([], ["Cd", "Ab"])
    saved.unsave(world.app, reader, "10.5555/cd")
    assert titles(world, reader) == ["Ab"]


def test_a_saved_paper_is_still_saved_after_it_gains_another_id(world, reader):
    saved.save(world.app, reader, "10.5555/ab")
    world.add([replace(world.paper("Ab"), id="2608.00001", aliases=("10.5555/ab",))], Origin.ARXIV)
    saved.save(world.app, reader, "2608.00001")

    assert [paper.id for paper in saved.papers(world.app, reader)] == ["2608.00001"]
    saved.unsave(world.app, reader, "2608.00001")
    assert titles(world, reader) == []


def test_an_upload_cannot_be_saved_and_so_read_by_someone_else(world, reader):
    world.add([secret := world.paper("Secret draft")], Origin.UPLOAD)
    with pytest.raises(InputError, match="has no paper with the id"):
        saved.save(world.app, reader, secret.id)


def test_nobody_reaches_anothers_collection(world, reader):
    hers, eve = saved.create(world.app, reader, "Hers"), world.subscribe(email="e@example.org").id
    for attempt in (
        lambda: saved.papers(world.app, eve, hers),
        lambda: saved.save(world.app, eve, "10.5555/ab", hers),
        lambda: saved.unsave(world.app, eve, "10.5555/ab", hers),
        lambda: saved.change(world.app, eve, hers, name="Mine", is_interest=True),
        lambda: saved.delete(world.app, eve, hers),
    ):
        with pytest.raises(InputError, match="no such collection"):
            attempt()


@pytest.mark.parametrize(("name", "message"), [(" ", "a name"), ("x" * 81, "80"), ("HERS", "alre")])
def test_a_collection_needs_a_name_of_its_own(world, reader, name, message):
    saved.create(world.app, reader, "Hers")
    with pytest.raises(InputError, match=message):
        saved.create(world.app, reader, name)


def test_saved_papers_are_exported_and_go_with_the_account(world, reader):
    saved.save(world.app, reader, "10.5555/ab")
    assert export.export(world.app, world.subscriber())["collections"] == [
        {
            "name": "Read later",
            "is_interest": False,
            "papers": [{"id": "10.5555/ab", "at": "2026-08-13T12:00:00+00:00"}],
            "draft": None,
            "decisions": [
                {
                    "id": "10.5555/ab",
                    "title": "Ab",
                    "relevant": True,
                    "at": "2026-08-13T12:00:00+00:00",
                }
            ],
        }
    ]
    account.delete(world.app, reader)
    with world.app.database.read() as session:
        rows = {name: list(rows) for name, rows in dump.tables(session)}
    assert rows["collection"] == rows["saved_paper"] == []


def test_a_collection_that_is_an_interest_brings_papers_like_its_own(ada, literature):
    reader = ada.subscriber().id
    ghosts = saved.create(ada.app, reader, "Ghosts")
    for paper in [paper for paper in literature if "haunted routers" in paper.title][:3]:
        saved.save(ada.app, reader, paper.id, ghosts)
    saved.change(ada.app, reader, ghosts, name="Ghosts", is_interest=True)
    ada.add([ada.paper(title := "Seance handshakes in haunted routers, once more")])

    [letter] = ada.later(weeks=1)

    assert letter.titles == [title]
    assert "-- Collection: Ghosts --" in letter.text
