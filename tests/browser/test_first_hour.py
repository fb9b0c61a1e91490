"""A new installation's first operator and first topic. The papers are fictional."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from citewire.model import fields
from citewire.service.subscribers import login
from tests.browser.test_journey import press
from tests.journals import article
from tests.standins import StandIns


@pytest.fixture
def services(time):
    with StandIns(time) as services:
        journals = {**fields.named("ecology").journals, **fields.named("infections").journals}
        services.publish(
            article(n, -2, venue=name, issns=(issn,))
            for n, (issn, name) in enumerate(journals.items(), 1)
        )
        yield services


def test_the_operator_sees_the_catalog_fill_without_reloading(world, new_page):
    page = new_page()
    page.goto(login.operator_link(world.app))
    press(page, "Sign in for twelve hours")
    page.get_by_role("link", name="Pick your fields").click()
    page.get_by_label("Ecology and conservation").check()
    press(page, "Watch these fields")
    expect(page.get_by_role("status")).to_contain_text("0 of 6 sources are read")
    assert Axe().run(page).violations_count == 0

    world.work()

    expect(page.get_by_role("status")).to_have_text(
        "All 6 sources are read. The catalog has 5 papers."
    )


def test_a_topic_without_papers_is_told_what_happens_next(world, new_page):
    page = new_page()
    page.goto("/")
    page.get_by_label("A topic, your name").fill("long covid")
    press(page, "Continue")
    expect(page.get_by_text("Not watched until now: The Lancet Infectious")).to_be_visible()
    page.get_by_label("Also search PubMed").click()

    world.work()

    expect(page.get_by_text("No paper matches “Long covid” well so far.")).to_be_visible()
    expect(page.get_by_text("Not watched until now")).to_have_count(0)
    assert Axe().run(page).violations_count == 0
