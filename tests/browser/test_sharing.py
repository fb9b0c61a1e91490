"""From a note to a colleague who reads it, by keyboard, with and without scripts."""

import pytest
from playwright.sync_api import expect

from citewire.service.subscribers import login
from tests.browser.test_reading import Keyboard
from tests.colleagues import BO, LOOMS, Colleagues
from tests.world import ADA


class Person(Keyboard):
    def __init__(self, world, page, email):
        super().__init__(page)
        session = login.open_session(world.app, world.subscriber(email))
        cookie = {"name": "citewire_session", "value": session, "url": world.app.settings.site}
        page.context.add_cookies([cookie])
        page.goto("/saved")

    def go(self, role, name):
        with self.page.expect_navigation():
            self.press(self.page.get_by_role(role, name=name).first)


@pytest.mark.parametrize("scripts", [True, False])
def test_a_note_is_shared_found_and_taken_back(world, new_page, scripts):
    lab = Colleagues(world)
    ada, bo = (Person(world, new_page(java_script_enabled=scripts), email) for email in (ADA, BO))

    ada.go("link", "Add a note")
    ada.fill(ada.page.locator("#text"), "Tails matter, says Müller")
    ada.page.keyboard.press("Tab")
    ada.page.keyboard.press("Space")
    ada.go("button", "Save the note")
    ada.page.reload()
    expect(ada.page.locator(".paper:target .note")).to_contain_text("Your note, shown to others")
    ada.go("link", "Thesis")
    ada.go("link", "Sharing")
    ada.fill(ada.page.locator("#emails"), BO)
    ada.go("button", "Share")
    ada.go("button", "Allow adding")

    bo.page.reload()
    bo.go("link", "Thesis (ada)")
    bo.fill(bo.page.get_by_label("Words of a title or a note"), "muller")
    bo.go("button", "Find")
    expect(bo.page.locator("h3")).to_have_text(["Kites"])
    bo.page.goto(f"/papers/{LOOMS}")
    bo.press(bo.page.get_by_text("More", exact=True).first)
    bo.press(
        shared := bo.page.get_by_role("button", name="Thesis (ada)", include_hidden=True).first
    )
    expect(shared).to_have_attribute("aria-pressed", "true")
    expect(bo.page.locator("[data-key=s]").first).to_have_attribute("aria-pressed", "false")
    bo.page.goto(f"/saved?collection={lab.thesis}")
    expect(bo.page.locator("h3")).to_have_text(["Looms", "Kites", "Scones"])

    ada.go("button", "Stop sharing")
    bo.page.reload()
    expect(bo.page.locator("h1")).to_have_text("Not found")
