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


def reasons(world):
    return [one["correction"] and one["correction"]["reason"] for one in held(world)["feedback"]]


def test_a_card_asks_why_and_shows_what_moved_without_leaving_the_page(ada, today):
    ada.add([ada.paper(f"Thermal soaring for {goal}") for goal in ("kites", "gliders")])
    today.reload()
    today.evaluate("window.sameDocument = true")
    card, titles = (
        today.locator(".paper", has_text="for kites"),
        today.locator("h3").all_inner_texts(),
    )
    press(card, "Irrelevant")

    card.get_by_role("button", name="Not this subject: thermal soaring").dblclick()

    expect(card.get_by_role("list", name="Papers that left")).to_contain_text("for gliders")
    expect(today.locator("[aria-busy]")).to_have_count(0)
    expect(today.locator("#toast")).to_have_text("The reason is saved.")
    expect(card.locator(".correction > p").first).to_be_focused()
    assert (reasons(ada), list(ada.alerts_of().values())) == (["subject"], ["mute"])
    press(card, "Take back only the reason")
    press(card, "Known already")
    expect(card).to_contain_text("None of your best")
    assert (reasons(ada), ada.alerts_of()) == (["known"], {})
    press(card, "Undo")
    expect(card.locator(".correction")).to_be_empty()
    assert (reasons(ada), today.evaluate("window.sameDocument")) == ([], True)
    assert today.locator("h3").all_inner_texts() == titles


def test_a_reload_keeps_the_reason_and_the_key_u_undoes_it_with_its_rating(ada, today):
    for number in (1, 2):
        card = today.locator(f"#paper-{number}")
        press(card, "Irrelevant")
        card.get_by_role("button", name="Not this author").last.click()
        expect(card).to_contain_text("are muted")

    today.keyboard.press("u")
    expect(card.locator(".correction")).to_be_empty()
    today.reload()

    expect(today.locator("#paper-1")).to_contain_text("Not this author.")
    assert (reasons(ada), len(ada.alerts_of())) == (["author"], 1)


def test_the_page_of_a_digest_asks_why_without_signing_in(ada, new_page):
    page = new_page()
    page.goto(ada.first.link("/digests/"))

    press(page, "Irrelevant")
    press(page, "Known already")

    expect(page.get_by_text("None of your best")).to_be_visible()
    assert reasons(ada) == ["known"]


def test_the_question_does_not_push_the_next_card_away_from_the_keys(today):
    today.set_viewport_size({"width": 390, "height": 700})
    today.keyboard.type("jx")
    expect(today.get_by_role("button", name="Known already")).to_have_count(1)

    expect(today.locator("#paper-2")).to_be_focused()
    expect(today.locator("#paper-2")).to_be_in_viewport(ratio=0.95)
