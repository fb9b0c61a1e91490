"""From a topic to an exported paper, and the paper card's keys."""

import pytest
from playwright.sync_api import expect

from tests.browser.watching import held, wait
from tests.world import ADA


class Mouse:
    def __init__(self, page):
        self.page = page

    def press(self, control):
        control.click()

    def fill(self, field, text):
        field.fill(text)


class Keyboard(Mouse):
    """Reaches everything with Tab."""

    def press(self, control):
        self._reach(control)
        self.page.keyboard.press("Enter")

    def fill(self, field, text):
        self._reach(field)
        self.page.keyboard.type(text)

    def _reach(self, control):
        element = control.element_handle()
        for _ in range(200):
            if element.evaluate("element => element === document.activeElement"):
                return
            self.page.keyboard.press("Tab")
        raise AssertionError(f"Tab does not reach {control}")


@pytest.mark.parametrize(("hands", "scripts"), [(Keyboard, True), (Mouse, False)])
def test_from_a_topic_to_an_exported_paper(world, literature, new_page, hands, scripts):
    world.add(literature)
    page = new_page(java_script_enabled=scripts)
    user, titles = hands(page), page.locator("h3")

    def press(role, name, loads=True):
        control = page.get_by_role(role, name=name, exact=True).first
        with page.expect_navigation() if loads else page.expect_response("**/actions/**"):
            user.press(control)

    page.goto("/")
    user.fill(page.get_by_label("A topic, your name"), "ghost networking")
    press("button", "Continue")
    rated = []
    for count in range(1, 6):
        rated.append(titles.first.inner_text())
        page.keyboard.press("r") if scripts else press("button", "Relevant")
        expect(page.get_by_text(f"Ranked again with your {count} rating")).to_be_visible()
        assert not set(rated) & set(titles.all_inner_texts())
    user.fill(page.get_by_label("Get the digest by e-mail"), ADA)
    press("button", "Subscribe")
    page.goto(world.later()[0].link("/confirm/"))
    press("button", "Confirm")

    press("link", "See today’s papers")
    assert titles.count() > 10
    assert sorted(rating["title"] for rating in held(world)["feedback"]) == sorted(rated)
    press("link", "Search")
    wanted = literature[0].title
    user.fill(page.get_by_role("searchbox"), wanted)
    press("button", "Search")
    press("link", wanted)
    press("button", "Save", loads=not scripts)
    expect(page.get_by_role("button", name="Save", pressed=True)).to_have_count(1)
    press("link", "Saved")
    with page.expect_download() as download:
        user.press(page.get_by_role("link", name="Export BibTeX"))
    assert wanted in download.value.path().read_text(encoding="utf-8")


def test_ten_keys_rate_ten_papers_without_loading_a_page(ada, today):
    titles, keys = today.locator("h3").all_inner_texts(), "rrxrxxrrrx"

    today.keyboard.type(keys)

    wait(today, lambda: len(held(ada)["feedback"]) == 10)
    ratings = {rating["title"]: rating["relevant"] for rating in held(ada)["feedback"]}
    assert ratings == {title: key == "r" for title, key in zip(titles, keys, strict=False)}
    expect(today.get_by_role("button", pressed=True)).to_have_count(10)
    assert today.evaluate("window.sameDocument")


def test_each_key_acts_on_the_current_card_and_can_be_undone(ada, today):
    card = today.locator("#paper-2")
    author = card.locator(".byline a").first.inner_text()

    today.keyboard.type("jjjkasfrkx")

    expect(card.get_by_text("This paper is fictional")).to_be_visible()
    expect(card.get_by_role("button", pressed=True)).to_have_text(["Irrelevant", "Save"])
    wait(today, lambda: [rating["relevant"] for rating in held(ada)["feedback"]] == [False])
    assert ada.alerts_of() == {f'author:"{author}"': "digest"}

    today.keyboard.press("u")
    expect(card.get_by_role("button", pressed=True)).to_have_text(["Relevant", "Save"])
    today.keyboard.type("uuu")
    wait(today, lambda: held(ada)["collections"][0]["papers"] == [])
    assert (held(ada)["feedback"], ada.alerts_of()) == ([], {})


def test_a_press_that_was_not_stored_says_so_and_shows_the_old_state(today):
    today.context.clear_cookies()
    today.keyboard.press("s")
    expect(today.locator("#toast")).to_contain_text("You are signed out")
    expect(today.get_by_role("button", pressed=True)).to_have_count(0)


def test_following_suggests_while_typing(today):
    today.goto("/account/alerts")
    today.get_by_label("Kind").select_option("category")
    today.get_by_label("Name or words").press_sequentially("robot")
    expect(today.locator("datalist option")).to_have_attribute("value", "cs.RO")


def test_a_printed_plan_has_papers_and_people_and_no_controls(today):
    today.goto("/planner?q=dragon")
    today.locator(".editions a").first.click()
    today.emulate_media(media="print")
    expect(today.get_by_text("People to meet there")).to_be_visible()
    expect(today.locator("h3").first).to_be_visible()
    expect(today.locator("button:visible, nav:visible")).to_have_count(0)
