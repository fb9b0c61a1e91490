"""A collection's draft on the site and in the API. All papers are fictional."""

import base64

import pytest

from citewire.model.subscription import Applicant
from citewire.service.collections import saved
from citewire.service.operations import backup
from citewire.service.subscribers import export, tokens
from citewire.service.subscribers.subscribe import subscribe
from tests import drafts
from tests.drafts import ABSTRACT, CITED, CITING, CLOSE, INTRODUCTION, RETRACTED, TITLE, UNKNOWN
from tests.visitors import Visitor
from tests.world import ADA

FILES = [("file", item) for item in drafts.FILES.items()]


@pytest.fixture
def author(world):
    """Ada, on the page of a collection that has no draft yet."""
    world.add(drafts.PAPERS)
    ada = subscribe(world.app, Applicant(papers=(drafts.OTHERS[0],)), ADA)
    visitor = Visitor(world).log_in()
    visitor.collection = saved.create(world.app, ada.id, "Thesis")
    return visitor.open(f"/saved/{visitor.collection}/draft")


def listed(visitor):
    return visitor.texts("//li[@data-paper]/h3/a")


def references(visitor):
    rows = visitor.page.xpath("//ul[@class='boxes']//label/span")
    return [(row.xpath("string(a|text())").strip(), row[-1].text) for row in rows]


def under(visitor, heading):
    return visitor.texts(f"//h2[starts-with(., '{heading}')]/following-sibling::*[1]//li/a")


def stored(visitor):
    [collection] = export.export(visitor.world.app, visitor.world.subscriber())["collections"]
    return collection["draft"]


def test_an_upload_shows_what_was_read_and_what_it_misses(author):
    author.press("Read the draft", files=FILES)

    assert author.last_request.method == "GET"
    assert all(text in author.text for text in (TITLE, ABSTRACT, INTRODUCTION, "Ada Quill"))
    assert references(author) == [
        (CITED.title, "Found"),
        (drafts.PREPRINT.title, "Found"),
        (RETRACTED.title, "Withdrawn or retracted"),
        (UNKNOWN.title, "Not found"),
    ]
    assert set(listed(author)[:2]) == {CLOSE.title, CITING.title}
    assert not {TITLE, CITED.title, drafts.PREPRINT.title} & set(listed(author))
    assert f"{TITLE} seems to be this draft itself" in author.text
    reasons = dict(zip(listed(author), author.texts("//li/p[@class='why']"), strict=True))
    assert reasons[CLOSE.title].startswith("Close in wording to your draft.")
    assert reasons[CITING.title] == "Cites 2 of your references."
    assert f"eprint = {{{CLOSE.id}}}" in author.texts(f"//li[@data-paper='{CLOSE.id}']//pre")[0]
    assert under(author, "Cited, but withdrawn") == [RETRACTED.title]
    assert under(author, "Cited as a preprint") == [drafts.PREPRINT.title]
    assert "booktitle = {WING}" in author.text
    assert TITLE not in author.texts("//title")[0]
    exported = author.client.get(f"/saved/{author.collection}/draft/export").text
    assert exported.count("@") == len(listed(author))


def test_a_reference_without_a_title_is_shown_by_its_venue(author):
    listed = r"\begin{thebibliography}{9}\bibitem{a} C. Reed, Phys. Rev. D 55, 5112 (1997)."
    source = drafts.TEX.replace(r"\bibliography{cited}", listed)
    author.press("Read the draft", files=[("file", ("main.tex", source.encode()))])

    assert references(author) == [("Phys. Rev. D 55, 5112", "Not found")]
    assert "C. Reed, 1997" in author.text


def test_a_pasted_abstract_is_kept_whole_and_needs_no_reference(author):
    author.press("Read the draft", text=f"Rudders\n\n{ABSTRACT.replace('Young', 'Small')} Zebra.")

    assert stored(author)["abstract"].endswith("narrow chimneys. Zebra.")
    assert listed(author)[0] == CLOSE.title


def test_the_author_corrects_the_text_and_the_references(author):
    author.press("Read the draft", files=FILES)
    author.press(
        "Save the text",
        title=" On <b>snow11</b>\r\nand rain11 ",
        authors="Quill, Ada\r\nBob Wing",
        abstract="Hail11.",
        introduction="One.\r\n\r\nTwo\r\nlines.",
    )
    kept = [entry["id"] for entry in stored(author)["references"][:2]]
    author.press("Save the references", kept=kept, added=CLOSE.id)

    draft = stored(author)
    assert (draft["title"], draft["introduction"]) == (
        "On <b>snow11</b> and rain11",
        "One.\n\nTwo lines.",
    )
    assert draft["authors"] == ["Ada Quill", "Bob Wing"]
    assert [title for title, _ in references(author)][2:] == [CLOSE.title]
    assert "Snow11 and rain11" in listed(author)[:2]
    assert CLOSE.title not in listed(author)
    assert not author.page.xpath("//main//b")


@pytest.mark.parametrize(
    ("button", "field", "typed", "message"),
    [
        ("Save the text", "title", "x" * 1001, "can have 1,000 characters"),
        ("Save the references", "added", "2403.10116\nwhat", "Nothing was changed"),
        ("Read the newer version", "text", " ", "Choose the draft's files"),
    ],
)
def test_a_refusal_keeps_the_draft_and_what_was_typed(author, button, field, typed, message):
    before = stored(author.press("Read the draft", files=FILES))

    author.press(button, **{field: typed})

    assert (author.status, stored(author)) == (400, before)
    assert message in author.texts("//*[@role='alert']")[0]
    assert author.page.xpath(f"//details[@open]//textarea[@name='{field}']/text()") == [typed]


def test_a_newer_version_replaces_it_and_a_removal_outlasts_a_restore(author, tmp_path):
    app = author.world.app
    author.press("Read the draft", files=FILES).press("Stop watching")
    backup.back_up(app, tmp_path / "first.zip", on_table=str)
    author.press("Read the newer version", text="Kites\n\nWe wind strings on spools.")
    assert (stored(author)["title"], stored(author)["is_watched"]) == ("Kites", False)

    backup.restore(app, tmp_path / "first.zip", on_table=str, replace=True)
    assert stored(author)["title"] == TITLE
    author.open(author.address).press("Remove the draft")
    assert "The draft is deleted." in author.text

    backup.restore(app, tmp_path / "first.zip", on_table=str, replace=True)
    assert stored(author) is None


@pytest.mark.parametrize("given", [{"files": FILES}, {"papers": f"{'Dear me. ' * 60}{ABSTRACT}"}])
def test_related_work_takes_a_draft_and_puts_none_of_it_in_a_link(world, visitor, given):
    world.add([paper for paper in drafts.PAPERS if paper is not drafts.ITSELF])

    visitor.open("/related").press("Find related work", **given)

    assert ABSTRACT in visitor.text
    assert CLOSE.title in listed(visitor)[:2]
    assert "rudder" not in " ".join(visitor.page.xpath("//@href|//@value|//@action")).lower()


def test_an_abstract_at_sign_up_is_refused_with_a_remedy_and_not_cut(visitor):
    visitor.open("/").press("Continue", who=ABSTRACT * 8)

    assert "reads like an abstract" in visitor.text
    [field] = visitor.page.xpath("//input[@id='who']")
    assert (field.value, field.get("maxlength")) == (ABSTRACT * 8, None)


def test_the_api_stores_shows_and_removes_a_draft(author):
    token = tokens.create(author.world.app, author.world.subscriber().id, "A script")
    api, path = author.world.new_browser(), f"/api/v1/collections/{author.collection}/draft"
    api.headers["Authorization"] = f"Bearer {token}"
    files = {name: base64.b64encode(text.encode()).decode() for name, text in drafts.FILES.items()}

    read = api.put(path, json={"files": files}).json()

    assert (read["title"], read) == (TITLE, api.get(path).json())
    assert [bool(entry["found"]) for entry in read["references"]] == [True, True, True, False]
    missed = api.get(f"{path}/related", params={"limit": 10}).json()
    assert [one["paper"]["title"] for one in missed["papers"]] == listed(
        author.open(author.address)
    )
    assert all(one["why"] and one["bibtex"].startswith("@") for one in missed["papers"])
    assert [one["paper"]["venue"] for one in missed["published"]] == ["WING"]
    assert [one["id"] for one in missed["retracted"]] == [RETRACTED.id]
    assert api.put(path, json={"text": ""}).status_code == 422
    assert api.put(path, json={"text": ABSTRACT}).json()["abstract"] == ABSTRACT
    assert (api.delete(path).status_code, api.get(path).status_code) == (200, 404)
