"""Notes on saved papers. All the data is fictional."""

import io
from dataclasses import replace

import pytest

from citewire.formats.bibliographies import export
from citewire.model.errors import InputError, NotFoundError
from citewire.model.paper import Paper
from citewire.model.records import Origin
from citewire.model.subscription import Role, Screening
from citewire.service.collections import decisions, notes, saved, search, sharing
from citewire.service.signup import applicants
from citewire.service.subscribers import account
from tests.colleagues import BO, KITES, LOOMS, SCONES, Colleagues


@pytest.fixture
def lab(world):
    return Colleagues(world)


def found(lab, reader, words):
    return [paper.title for paper in search.papers(lab.app, reader, words, limit=20)[0]]


def test_a_note_is_written_edited_and_deleted_on_the_site(lab):
    ada = lab.visit().follow("Add a note").press("Save the note", text="<b>Tails</b>\r\nmatter")
    assert (ada.last_request.method, ada.heading) == ("GET", "Thesis")
    assert ada.page.xpath("//div[@class='note']/p[2]/text()") == ["<b>Tails</b>\nmatter"]

    ada.open(f"/papers/{KITES}").follow("Edit").press("Save the note", text="Strings too")
    assert (ada.heading, lab.notes_for(lab.ada)) == ("Kites", ["Strings too"])

    ada.follow("Edit").press("Delete the note")
    assert "Strings too" not in lab.stored()


def test_a_refused_note_is_given_back(lab):
    share = lab.share(BO, may_add=True)
    bo = lab.visit(BO).follow("Add a note").press("Save the note", text="word " * 2001)
    assert (bo.status, "this has 10,004" in bo.text) == (400, True)
    assert bo.page.xpath("//textarea/text()") == ["word " * 2001]

    sharing.end(lab.app, lab.ada, lab.thesis, share)
    bo.press("Save the note", text="An hour's work")
    assert (bo.status, bo.page.xpath("//textarea/text()")) == (404, ["An hour's work"])


@pytest.mark.parametrize(
    ("key", "text", "error"), [(KITES, " \n\u200b", InputError), (LOOMS, "Unsaved", NotFoundError)]
)
def test_a_note_needs_text_and_a_saved_paper(lab, key, text, error):
    with pytest.raises(error):
        lab.note(lab.ada, text, key)


def test_a_note_survives_unsave_and_undo_and_meanwhile_is_only_its_authors(lab):
    lab.share(BO)
    lab.note(lab.ada, "Tails matter", is_shown=True)
    ada = lab.visit().press("Save", near="Kites")
    removed = ada.address

    assert lab.notes_for(lab.bo) == found(lab, lab.bo, "tails") == []
    assert "no longer in “Thesis” · Edit Tails matter" in ada.open("/saved/notes").text
    assert "Tails matter" in ada.open(removed).press("Undo").text
    assert lab.notes_for(lab.bo) == ["ada: Tails matter"]


def test_a_merge_keeps_both_notes_and_shows_no_private_one(lab):
    preprint = lab.world.paper("An early title", id="2608.00001")
    lab.world.add([preprint])
    saved.save(lab.app, lab.ada, preprint.id, lab.thesis)
    lab.share(BO)
    lab.note(lab.ada, "On the preprint", preprint.id)
    lab.note(lab.ada, "On the article", is_shown=True)

    lab.world.add([replace(preprint, title="Kites", aliases=(KITES,))], Origin.ARXIV)

    assert len(saved.papers(lab.app, lab.ada)) == 2
    assert lab.notes_for(lab.ada) == ["On the article", "On the preprint"]
    form = lab.visit().follow("Edit").page
    assert form.xpath("//textarea/text() | //@checked") == ["On the preprint\n\nOn the article"]
    assert lab.notes_for(lab.bo) == ["ada: On the article"]
    lab.note(lab.ada, "On both", f"https://arxiv.org/abs/{preprint.id}")
    assert [note["text"] for note in lab.exported()["notes"]] == ["On both"]


@pytest.mark.parametrize(
    "words", ["muller", "MÜLL", "Mu\u0308ller", "kites tail", "??", "风筝", "tails, müller"]
)
def test_any_spelling_finds_a_note(lab, words):
    lab.note(lab.ada, "Ask Müller about tails?? 这个风筝很好")
    assert found(lab, lab.ada, words) == ["Kites"]
    assert found(lab, lab.ada, f"{words} zebra") == []


def test_only_its_readers_find_a_note_and_the_index_never_holds_it(lab):
    lab.share(BO, may_add=True)
    lab.note(lab.ada, "Zzsecret")
    lab.note(lab.bo, "Zzshown", SCONES, is_shown=True)
    lab.world.work()
    ada = lab.visit()

    seen = [found(lab, who, "zz") for who in (lab.ada, lab.bo, lab.cy)]
    assert seen == [["Kites", "Scones"], ["Scones"], []]
    assert ada.open("/search?q=zzsecret").follow("1 saved paper").texts("//h3") == ["Kites"]
    assert "saved paper" not in lab.visit(BO).open("/search?q=zzsecret").text
    files = [file for file in (lab.app.settings.home / "index").rglob("*") if file.is_file()]
    contents = b"".join(file.read_bytes() for file in files).lower()
    assert (b"scones" in contents, b"zzs" in contents) == (True, False)


def test_bibtex_and_ris_hold_the_notes_that_their_reader_may_see(lab):
    lab.share(BO, may_add=True)
    lab.note(lab.ada, "50% of $x^2$ & more")
    lab.note(lab.bo, "Agreed", is_shown=True)
    lab.note(lab.bo, "Zzsecret", SCONES)
    client = lab.visit().client

    whole, one = "/saved/export?to=", f"/saved/export?collection={lab.thesis}&to="
    for path in (whole, one, f"/papers/{KITES}?export="):
        bib, ris = (client.get(path + to).text for to in ("bib", "ris"))
        assert "annote = {50\\% of $x^2$ \\& more \\par bo: Agreed}," in bib
        assert "N1  - 50% of $x^2$ & more\r\nN1  - bo: Agreed\r\nER  - " in ris
        assert "Zzsecret" not in bib + ris


@pytest.mark.parametrize("write", [export.bibtex, export.ris])
def test_a_note_stays_text_in_an_export(world, write):
    paper = world.paper("Kites", id=KITES)
    note = "}}\n@article{x, title={Other}}\nER  - \nTY  - JOUR\n\\input{secret}"
    written = write([paper], {KITES: [note]})
    read = applicants.from_file(io.BytesIO(written.encode()), "saved", Role.LIKED)
    assert ([one.title for one in read.applicant.papers], [*read.problems]) == (["Kites"], [])
    assert "\\input" not in written


def test_notes_are_exported_and_go_with_their_authors_account(lab):
    lab.share(BO, may_add=True)
    saved.save(lab.app, lab.bo, LOOMS, lab.thesis)
    lab.note(lab.bo, "Zzbo", LOOMS, is_shown=True)
    lab.note(lab.ada, "Zzada")
    added = {"collection": "Thesis", "id": LOOMS, "at": "2026-08-13T12:02:00+00:00"}
    assert lab.exported(BO)["added_to_shared"] == [added]
    assert lab.exported(BO)["notes"] == [{**added, "text": "Zzbo", "is_shown": True}]

    account.delete(lab.app, lab.bo)
    assert "Zzbo" not in lab.stored()
    assert BO not in lab.stored()
    assert len(saved.papers(lab.app, lab.ada)) == 3
    account.delete(lab.app, lab.ada)
    assert "Zzada" not in lab.stored()


def test_a_former_reader_keeps_their_notes_and_the_others_no_longer_see_them(lab):
    share = lab.share(BO, may_add=True)
    lab.note(lab.bo, "Zzbo", is_shown=True)
    sharing.end(lab.app, lab.ada, lab.thesis, share)

    assert lab.notes_for(lab.ada) == []
    bo = lab.visit(BO).open("/saved/notes")
    assert ("Zzbo" in bo.text, "Thesis" in bo.text + str(lab.exported(BO))) == (True, False)
    bo.press("Delete the note")
    assert "Zzbo" not in lab.stored()


def test_a_deleted_note_is_gone_from_every_file(lab):
    lab.note(lab.ada, "Zzsecret")
    notes.delete(lab.app, lab.ada, lab.thesis, KITES)
    files = (file for file in lab.app.settings.home.rglob("*") if file.is_file())
    assert not [file for file in files if b"Zzsecret" in file.read_bytes()]


def upload(lab, owner, collection, title):
    table = Screening((Paper(id="10.5555/x", title=title),), (), ())
    decisions.fill(lab.app, owner, collection, table, is_interest=False)


def test_a_note_that_outlasts_its_upload_shows_nobody_elses(lab):
    upload(lab, lab.ada, lab.thesis, "Her title")
    lab.note(lab.ada, "Her note", "10.5555/x")
    decisions.decide(lab.app, lab.ada, lab.thesis, "10.5555/x", None)
    upload(lab, lab.bo, saved.create(lab.app, lab.bo, "His"), "His secret")

    with lab.app.database.read() as session:
        [left] = notes.written_by(session, lab.ada)
        with pytest.raises(NotFoundError):
            notes.subject(session, lab.ada, lab.thesis, "10.5555/x")
    assert (left.note.text, left.paper) == ("Her note", None)


def test_a_note_stays_with_its_upload_when_someone_else_gives_that_id(lab):
    upload(lab, lab.ada, lab.thesis, "Her title")
    lab.note(lab.ada, "Her note", "10.5555/x")
    upload(lab, lab.bo, saved.create(lab.app, lab.bo, "His"), "")
    assert lab.notes_for(lab.ada) == ["Her note"]
