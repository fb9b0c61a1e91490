"""Without scripts, what one press deletes can be undone, or is asked about first."""

import re

import pytest

from citewire.model.chat import Service
from citewire.model.people import Person
from citewire.model.subscription import Applicant
from citewire.service.collections import saved
from citewire.service.delivery import chat
from citewire.service.groups import membership
from citewire.service.subscribers import export, subscribe, zotero
from tests.standins.zotero import KEY
from tests.visitors import Visitor
from tests.world import ADA

DELETES = re.compile(r"(delete|remove|leave|revoke|hand-over|calendar|disconnect|/account/feed)$")


@pytest.fixture
def reader(online):
    """Someone who has saved Kites in two collections, and later Scones in one of them."""
    app = online.app
    online.add(
        [online.paper(title, id=f"10.5555/{title.lower()}") for title in ("Kites", "Scones")]
    )
    number = subscribe.subscribe(app, Applicant(), ADA).id
    thesis, course = (saved.create(app, number, name) for name in ("Thesis", "Course"))
    for paper, collection in [("kites", thesis), ("kites", course), ("scones", thesis)]:
        saved.save(app, number, f"10.5555/{paper}", collection)
        online.time.advance(minutes=1, microseconds=7)
    online.later()
    return Visitor(online).log_in()


def held(visitor):
    return export.export(visitor.world.app, visitor.world.subscriber())


def test_undo_puts_a_paper_back_in_its_collections_with_its_dates(reader):
    before = held(reader)["collections"]

    reader.open("/saved").press("Save", near="Kites")
    assert "removed from “Thesis”, “Course”" in reader.open(reader.address).text
    assert [len(one["papers"]) for one in held(reader)["collections"]] == [1, 0]

    assert reader.press("Undo").texts("//h3") == ["Scones", "Kites"]
    assert held(reader)["collections"] == before


def test_on_a_collections_page_save_removes_from_that_collection_alone(reader):
    reader.open("/saved").follow("Course").press("Save")
    assert [len(one["papers"]) for one in held(reader)["collections"]] == [2, 0]


def test_undo_skips_a_collection_that_has_been_deleted_since(reader):
    removed = reader.open("/saved").press("Save", near="Kites").address
    reader.open("/saved").follow("Course").follow("Settings").press("Delete this collection")
    reader.open(removed).press("Undo")
    assert [len(one["papers"]) for one in held(reader)["collections"]] == [2]


def test_a_rating_that_is_removed_from_the_list_of_ratings_can_be_brought_back(reader):
    reader.open("/papers/10.5555/kites").press("Irrelevant")
    reader.open("/account/feedback").press("Irrelevant")
    assert held(reader)["feedback"] == []
    assert reader.press("Undo").texts("//button[@aria-pressed='true']")[0] == "Irrelevant"


def test_every_button_that_deletes_for_good_asks_first(reader):
    world = reader.world
    app, number = world.app, world.subscriber().id
    zotero.connect(app, number, KEY)
    bo = subscribe.subscribe(app, Applicant(), "bo@example.org")
    lab = membership.save(app, "Lab", [bo], owner=world.subscriber(), topics=["kites"])
    reader.open(f"/account/groups/{lab.id}/alerts").press("Save alert", query="kites")
    reader.open("/account/alerts").press("Follow", kind="keyword", value="kites")
    reader.open("/account/interests").press("Add it", papers="10.5555/kites", name="Flying")
    reader.open("/account/tokens").press("Make a token", name="Script")
    chat.connect(app, world.subscriber(), Service.JSON, world.services.url, allow_private=True)
    subscribe.extend(app, number, Applicant(person=Person("Nobody Inparticular")))
    reader.open("/saved").follow("Add a note").press("Save the note", text="Windy")
    pages = reader.open("/account").page.xpath("//nav[@aria-label='Account']/a/@href")
    pages += reader.open(f"/account/groups/{lab.id}").page.xpath("//*[@aria-label='Group']/a/@href")
    pages += reader.open("/saved").page.xpath("//nav[@aria-label='Collections']//a/@href")
    pages += reader.follow("Thesis").page.xpath("//nav[@aria-label='This collection']/a/@href")

    asks = {}
    for page in pages:
        for button in reader.open(page).page.xpath("//form[@method='post']//button"):
            action = button.get("formaction") or button.xpath("string(ancestor::form/@action)")
            if DELETES.search(action):
                asks[action] = button.xpath(
                    "boolean(ancestor::details[@class='ask-first'][not(@open)]"
                    " | ancestor::form//input[@type='checkbox'][@required])"
                )

    assert len(asks) >= 10
    assert [action for action, is_asked in asks.items() if not is_asked] == []


def test_a_name_that_is_taken_is_refused_in_its_form(reader):
    reader.open("/saved").press("Add", name="thesis")
    assert "already have a collection" in reader.texts("//p[@role='alert']")[0]
    assert reader.page.xpath("//input[@id='new']/@value") == ["thesis"]

    reader.follow("Course").follow("Settings").press(
        "Save changes", name="Thesis", is_interest="true"
    )
    assert (reader.status, reader.heading) == (400, "Course")
    assert reader.page.xpath("//input[@id='name']/@value") == ["Thesis"]
    assert reader.press("Save changes", name="Seminar").heading == "Seminar"
    assert "its own section in your digest" in reader.text
