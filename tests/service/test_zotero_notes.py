"""Notes follow their papers to Zotero, against the stand-in. All the data is fictional."""

import pytest

from citewire.model.subscription import Applicant
from citewire.model.zotero import Choices
from citewire.service.collections import notes, saved, sharing
from citewire.service.subscribers import subscribe, zotero
from tests.service.test_zotero import SAVING, Reader
from tests.standins.zotero import KEY

KITES = "fictional:Kites"


class Writer(Reader):
    def __init__(self, world):
        self.remote = world.services.zotero
        self.remote.add_collection("INBOX", "Inbox")
        super().__init__(world)
        self.choose(SAVING)
        self.save("Kites")
        [self.collection] = (one.id for one in saved.collections(self.app, self.id))

    def write(self, text, paper=KITES):
        """Write a note, or delete it, and sync a minute later."""
        if text:
            notes.write(self.app, self.id, self.collection, paper, text)
        else:
            notes.delete(self.app, self.id, self.collection, paper)
        self.sync(hours=1 / 60)
        return self.copies

    @property
    def copies(self):
        """The title of each note's parent and its HTML, by key. The trash is left out."""
        items = self.remote.items
        return {
            key: (items[item["parentItem"]]["title"], item["note"])
            for key, item in items.items()
            if item["itemType"] == "note" and not item["deleted"]
        }


@pytest.fixture
def ada(online):
    return Writer(online)


def test_a_note_is_added_changed_in_place_and_trashed_within_a_minute(ada):
    [(key, copy)] = ada.write("a < b & <i>c</i>\nnext line\n\nNext paragraph").items()
    assert copy == (
        "Kites",
        "<p>a &lt; b &amp; &lt;i&gt;c&lt;/i&gt;<br>next line</p><p>Next paragraph</p>",
    )
    assert ada.write("Second thoughts") == {key: ("Kites", "<p>Second thoughts</p>")}
    assert ada.write(None) == {}
    assert ada.write("Once more") == {key: ("Kites", "<p>Once more</p>")}
    ada.sync()
    assert ada.sync() == 1


def test_an_edit_made_in_zotero_is_neither_overwritten_nor_trashed(ada):
    [key] = ada.write("First")
    ada.remote.put(key, note="<p>Edited there</p>")

    assert ada.write("Edited here") == {key: ("Kites", "<p>Edited there</p>")}
    assert "1 note: It was changed in Zotero" in ada.on_site("/account/zotero").text
    assert ada.write(None) == {key: ("Kites", "<p>Edited there</p>")}
    assert not ada.connection.refused_notes


def test_a_copy_that_was_deleted_in_zotero_returns_only_with_an_edit(ada):
    [key] = ada.write("First")
    ada.remote.delete(key)
    ada.sync()
    assert ada.copies == {}
    assert ada.write("Second") == {key: ("Kites", "<p>Second</p>")}


def test_connecting_anew_makes_no_second_copy_and_edits_still_arrive(ada):
    before = ada.write("First")
    zotero.disconnect(ada.app, ada.id)
    zotero.connect(ada.app, ada.id, KEY)
    ada.choose(SAVING)
    assert ada.copies == before
    assert ada.write("Second") == dict.fromkeys(before, ("Kites", "<p>Second</p>"))


@pytest.mark.parametrize(("code", "is_reported"), [(413, True), (503, False)])
def test_a_refusal_is_reported_and_a_passing_fault_is_tried_again(ada, code, is_reported):
    ada.remote.refusals["<p>First</p>"] = code
    assert ada.write("First") == {}
    assert bool(ada.connection.refused_notes) == is_reported
    ada.remote.refusals.clear()
    ada.sync()
    assert bool(ada.copies) != is_reported
    ada.choose(SAVING)
    assert (len(ada.copies), ada.connection.refused_notes) == (1, {})


def test_a_note_goes_under_the_item_that_the_library_had(ada):
    ada.remote.put("HADALLNG", title="Knots", DOI="10.5555/knots")
    ada.world.add([ada.world.paper("Knots", id="10.5555/knots")])
    ada.choose(Choices(whole_library=True, save_to="INBOX"))
    saved.save(ada.app, ada.id, "10.5555/knots")
    [key] = ada.write("Tight", "10.5555/knots")
    assert ada.remote.items[key]["parentItem"] == "HADALLNG"


def test_a_groups_library_gets_notes_only_by_a_choice(ada):
    ada.remote.library = "groups/5"
    ada.remote.keys[KEY]["groups"] = {"5": {"library": True, "write": True}}
    zotero.connect(ada.app, ada.id, KEY, "5")
    ada.choose(SAVING)
    assert ada.write("Between us") == {}

    ada.on_site("/account/zotero").press("Save and sync now", notes_to_group="yes")
    ada.sync(hours=0)
    assert list(ada.copies.values()) == [("Kites", "<p>Between us</p>")]


def test_a_colleague_cannot_write_to_the_owners_library(ada):
    app, scones = ada.app, ada.world.paper("Scones")
    ada.world.add([scones])
    bo = subscribe.subscribe(app, Applicant(), "bo@example.org")
    sharing.with_people(app, ada.id, ada.collection, [bo.email], may_add=True)
    saved.save(app, bo.id, scones.id, ada.collection)
    notes.write(app, bo.id, ada.collection, KITES, "By Bo", is_shown=True)
    ada.sync()
    assert [item["title"] for item in ada.remote.items.values()] == ["Kites"]

    assert list(ada.write("Mine", scones.id).values()) == [("Scones", "<p>Mine</p>")]
