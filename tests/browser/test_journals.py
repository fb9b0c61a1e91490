"""Following a journal, with suggestions as one types. All journals are fictional."""

import pytest
from playwright.sync_api import expect

from citewire.service.operations import maintenance
from citewire.service.subscribers import login
from tests.journals import MOSS, article, join
from tests.standins import StandIns


@pytest.fixture
def services(time):
    with StandIns(time) as services:
        yield services


def test_a_journal_is_suggested_while_its_name_is_typed(world, new_page):
    world.services.publish([article(1)])
    maintenance.probe_sources(world.app)
    join(world)
    world.work()
    page, session = new_page(), login.open_session(world.app, world.subscriber())
    cookie = {"name": "citewire_session", "value": session, "url": world.app.settings.site}
    page.context.add_cookies([cookie])
    page.goto("/account/alerts")

    page.get_by_label("Kind").select_option("venue")
    page.get_by_label("Name or words").press_sequentially("moss res")

    option = page.locator("datalist option")
    expect(option).to_have_text("The Journal of Moss Research (Fictional Press)")
    page.get_by_label("Name or words").fill(option.get_attribute("value"))
    page.get_by_role("button", name="Follow").click()
    expect(page.get_by_text("Moss Research was not watched until now")).to_be_visible()
    assert world.alerts_of() == {f"issn:{MOSS[0]}": "digest"}
