"""People and papers that neither DBLP nor the catalog has. All of them are fictional."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from citewire.model.paper import Paper
from citewire.model.people import Author
from citewire.model.subscription import Applicant
from citewire.service.subscribers import login
from citewire.service.subscribers.subscribe import subscribe
from tests.catalogs import published
from tests.standins import StandIns
from tests.world import ADA

NEUROLOGIST, ECOLOGIST = Author("Nora Vale", "neurologist"), Author("Nora Vale", "ecologist")
MIGRAINE = Paper(id="10.5555/a", title="Migraine in divers", authors=(NEUROLOGIST,), date="2026")
MOSSES = Paper(id="10.5555/b", title="Mosses of railway tunnels", authors=(ECOLOGIST,), date="2025")


@pytest.fixture
def services(time):
    with StandIns(time) as services:
        services.publish([MIGRAINE, MOSSES])
        services.openalex.describe(NEUROLOGIST, "Harbour Hospital")
        services.openalex.describe(ECOLOGIST, "Moor College")
        yield services


def test_a_clinician_gets_past_her_namesakes_in_dblp(world, new_page):
    for n in (1, 2):
        namesake = Author(f"Nora Vale 000{n}", f"11/1-{n}")
        world.services.publish([published(n, -9, authors=(namesake,))])
    page = new_page()
    page.goto("/")
    page.locator("#who").fill("Nora Vale")
    page.get_by_role("button", name="Continue").click()
    page.get_by_role("button", name="None of these is me").click()
    hers = page.get_by_role("listitem").filter(has_text="Harbour Hospital")
    expect(hers).to_contain_text(MIGRAINE.title)
    assert Axe().run(page).violations_count == 0
    hers.get_by_role("button").click()
    page.wait_for_url("**/start/*")
    world.work()
    expect(page.get_by_text("1 paper in your profile")).to_be_visible()


@pytest.mark.parametrize("scripts", [True, False])
def test_the_page_of_an_awaited_paper_moves_on_by_itself(world, new_page, scripts):
    session = login.open_session(world.app, subscribe(world.app, Applicant(), ADA))
    page, site = new_page(java_script_enabled=scripts), world.app.settings.site
    page.context.add_cookies([{"name": "citewire_session", "value": session, "url": site}])
    page.goto("/search")
    page.get_by_role("searchbox").fill("https://doi.org/10.5555/a")
    page.keyboard.press("Enter")
    expect(page.get_by_role("status")).to_contain_text("is being fetched")
    world.work()
    expect(page.get_by_role("heading", level=1)).to_have_text(MIGRAINE.title)
