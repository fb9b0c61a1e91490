"""A fictional draft is added, corrected and removed by keyboard, with and without scripts."""

import pytest
from playwright.sync_api import expect

from citewire.model.subscription import Applicant
from citewire.service.collections import saved
from citewire.service.subscribers import login
from citewire.service.subscribers.subscribe import subscribe
from tests.drafts import AS_UPLOADS, CLOSE, OTHERS, PAPERS, TITLE
from tests.world import ADA


@pytest.mark.parametrize("scripts", [True, False])
def test_a_draft_by_keyboard(world, new_page, scripts):
    def press(label, role="button"):
        with page.expect_navigation():
            page.get_by_role(role, name=label).first.press("Enter")

    def unfold(summary):
        page.locator("summary", has_text=summary).first.press("Enter")

    world.add(PAPERS)
    ada = subscribe(world.app, Applicant(papers=(OTHERS[0],)), ADA)
    collection = saved.create(world.app, ada.id, "Thesis")
    page = new_page(java_script_enabled=scripts)
    cookie = {"name": "citewire_session", "value": login.open_session(world.app, ada)}
    page.context.add_cookies([cookie | {"url": world.app.settings.site}])
    page.goto(f"/saved?collection={collection}")
    press("Draft", "link")

    page.get_by_label("Its files").set_input_files(AS_UPLOADS)
    press("Read the draft")
    expect(page.get_by_role("heading", name=TITLE)).to_be_visible()
    card = page.locator(f"[data-paper='{CLOSE.id}']")
    card.locator("summary", has_text="BibTeX").press("Enter")
    expect(card.locator("pre")).to_be_visible()
    card.get_by_role("button", name="Relevant", exact=True).press("Enter")
    expect(card.get_by_role("button", name="Relevant", exact=True, pressed=True)).to_be_visible()

    page.wait_for_load_state()  # A page that is still loading takes the focus to its anchor.
    unfold("4 references")
    last = page.get_by_role("checkbox").last
    last.press("Space")
    expect(last).not_to_be_checked()
    press("Save the references")
    unfold("Correct the text")
    page.get_by_label("Title", exact=True).fill("Rudders")
    press("Save the text")
    page.reload()
    expect(page.get_by_role("heading", name="Rudders", exact=True)).to_be_visible()
    expect(page.get_by_text("3 references, 3 found in the catalog")).to_be_visible()

    unfold("Upload a newer version")
    unfold("Remove the draft")
    press("Remove the draft")
    page.go_back()
    expect(page.get_by_role("button", name="Read the draft")).to_be_visible()
    assert [paper.id for paper in saved.papers(world.app, ada.id, collection)] == [CLOSE.id]
