"""Saying why a fictional paper is irrelevant, from the mail and on a card, in a real browser."""

import pytest
from playwright.sync_api import expect

from tests.browser.watching import held


def press(within, label):
    within.get_by_role("button", name=label, exact=True).first.click()


def heading(page):
    return page.get_by_role("heading", level=1)


@pytest.mark.parametrize("scripts", [True, False])
def test_a_rating_from_the_mail_stays_undone_after_back_and_reload(ada, new_page, scripts):
    page = new_page(java_script_enabled=scripts)
    page.context.unroute("**/*")  # Playwright turns the browser's cache off while it routes.
    page.goto(ada.first.feedback_link(ada.first.titles[0], "irrelevant"))
    press(page, "Mark irrelevant")
    press(page, "Undo")
    expect(heading(page)).to_have_text("Not marked")

    for step in (page.go_back, page.go_back, page.reload):
        step(wait_until="networkidle")
        assert held(ada)["feedback"] == []
    expect(heading(page)).to_have_text("Mark this paper irrelevant?")
