"""What a card shows as saved is stored, and no key or button erases anything by accident."""

import threading
import time

import pytest
from playwright.sync_api import expect

from citewire.model.errors import InputError
from citewire.service.collections import saved
from citewire.service.subscribers import feedback
from tests.browser.watching import held, wait


def ratings(world):
    return {rating["title"]: rating["relevant"] for rating in held(world)["feedback"]}


def lit(page):
    return page.get_by_role("button", pressed=True)


def settle(page):
    expect(page.locator("[aria-busy]")).to_have_count(0)


def before_each(monkeypatch, module, name, step):
    """Have the site take this step before it stores a press."""
    store = getattr(module, name)
    monkeypatch.setattr(module, name, lambda *given: (step(*given), store(*given))[1])


@pytest.mark.parametrize("address", ["/today?period=month", "/today?period=day"])
def test_keys_past_the_last_card_change_nothing(ada, today, address):
    today.goto(address)
    titles = today.locator("h3").all_inner_texts()

    today.keyboard.type("r" * len(titles) + "rxsrx", delay=20)

    settle(today)
    assert ratings(ada) == dict.fromkeys(titles, True)
    assert held(ada)["collections"] == []
    today.keyboard.type("kx")
    wait(today, lambda: ratings(ada)[titles[-1]] is False)


def test_a_key_does_not_take_a_rating_away(ada, today):
    today.keyboard.type("rkrr")
    expect(lit(today)).to_have_count(2)
    settle(today)
    assert list(ratings(ada).values()) == [True, True]


def test_nothing_shows_as_saved_before_it_is_stored(ada, today, monkeypatch):
    answer = threading.Event()
    before_each(monkeypatch, feedback, "rate", lambda *_: answer.wait(30))
    button = today.get_by_role("button", name="Relevant", exact=True).first

    button.dblclick()
    shown = lit(today).count(), today.locator("#toast").inner_text()
    answer.set()

    assert shown == (0, "Saving…")
    expect(today.locator("#toast")).to_contain_text("Marked relevant.")
    assert (lit(today).count(), len(ratings(ada))) == (1, 1)


@pytest.mark.parametrize("leave", ["reload", "link", "close"])
def test_with_600_ms_of_delay_every_press_survives_leaving(ada, today, monkeypatch, leave):
    for module, name in [(feedback, "rate"), (saved, "save")]:
        before_each(monkeypatch, module, name, lambda *_: time.sleep(0.6))
    other = today.context.new_page()

    today.keyboard.type("srrxrxxrrrx", delay=20)
    {"reload": today.reload, "link": lambda: today.goto("/saved"), "close": today.close}[leave]()

    wait(other, lambda: len(ratings(ada)) == 10)
    assert len(held(ada)["collections"][0]["papers"]) == 1


def test_the_browser_asks_before_a_press_that_is_not_yet_sent_is_dropped(ada, today, monkeypatch):
    answer = threading.Event()
    before_each(monkeypatch, feedback, "rate", lambda *_: answer.wait(30))
    today.keyboard.type("rkx")

    with today.expect_event("dialog") as asked:
        today.evaluate("setTimeout(() => location.reload())")
    asked.value.dismiss()
    answer.set()

    expect(lit(today)).to_have_text(["Irrelevant"])
    assert list(ratings(ada).values()) == [False]


def test_a_failure_among_successes_stays_on_its_card_until_it_is_mended(ada, today, monkeypatch):
    refused = [today.locator("#paper-2").get_attribute("data-paper")]

    def refuse(app, subscriber, paper, verdict):
        if paper in refused:
            raise InputError("The disk is full.")

    before_each(monkeypatch, feedback, "rate", refuse)
    today.keyboard.type("rrrr")

    expect(today.locator("#toast")).to_have_text("One change was not saved. The disk is full.")
    expect(today.locator("#paper-2 .error")).to_have_text("Not saved. The disk is full.")
    assert lit(today).count() == len(ratings(ada)) == 3
    refused.clear()
    today.keyboard.type("kkkr")
    expect(lit(today)).to_have_count(4)
    expect(today.locator(".error")).to_have_count(0)


def test_after_scrolling_a_key_rates_the_card_in_view(ada, today):
    today.keyboard.press("j")
    today.locator("#paper-8").evaluate("card => card.scrollIntoView()")
    today.keyboard.press("r")
    wait(today, lambda: ratings(ada))
    assert list(ratings(ada)) == [today.locator("#paper-8 h3").inner_text()]


def test_back_and_reload_keep_the_place_and_the_marks(ada, today):
    today.context.unroute("**/*")  # Playwright turns the browser's cache off while it routes.
    today.reload()
    titles = today.locator("h3").all_inner_texts()
    today.keyboard.type("rrxrr")
    expect(lit(today)).to_have_count(5)

    for irrelevant in (1, 2):
        expect(today.get_by_role("button", name="Known already")).to_have_count(irrelevant)
        place = today.evaluate("scrollY")
        with today.expect_navigation():
            today.keyboard.press("o")
        for come_back in (today.go_back, today.reload):
            come_back()
            assert today.locator("h3").all_inner_texts() == titles
            assert lit(today).count() == len(ratings(ada))
            wait(today, lambda: abs(today.evaluate("scrollY") - place) < 5)  # noqa: B023
        today.locator("#paper-9").get_by_role("button", name="Irrelevant").click()
        settle(today)


@pytest.mark.parametrize("way_back", ["Undo", "Save"])
def test_a_released_save_button_gives_back_the_same_collections(ada, today, way_back):
    number, card = ada.subscriber().id, today.locator("#paper-1")
    for name in ("Thesis", "Course"):
        collection = saved.create(ada.app, number, name)
        saved.save(ada.app, number, card.get_attribute("data-paper"), collection)
        ada.time.advance(minutes=1)
    before = held(ada)["collections"]
    today.reload()

    today.get_by_role("button", name="Save", exact=True).first.click()
    wait(today, lambda: not any(one["papers"] for one in held(ada)["collections"]))
    today.get_by_role("button", name=way_back, exact=True).first.click()

    wait(today, lambda: any(one["papers"] for one in held(ada)["collections"]))
    assert held(ada)["collections"] == before
    expect(card.locator("[aria-pressed=true]")).to_have_text(["Save", "Thesis", "Course"])


def test_a_collection_is_exported_under_its_name_and_deleted_only_after_a_question(ada, today):
    number, paper = ada.subscriber().id, today.locator("#paper-1").get_attribute("data-paper")
    collection = saved.create(ada.app, number, "Thèse; part 2")
    saved.save(ada.app, number, paper, collection)
    today.goto(f"/saved?collection={collection}")

    with today.expect_download() as download:
        today.get_by_role("link", name="Export BibTeX").click()
    assert download.value.suggested_filename == "Thèse; part 2.bib"

    today.get_by_role("link", name="Settings").click()
    today.get_by_text("Delete this collection").first.dblclick()
    today.get_by_text("Delete this collection").first.click()
    expect(today.get_by_text("has 1 paper")).to_be_visible()
    assert len(held(ada)["collections"]) == 1
    with today.expect_navigation():
        today.get_by_role("button", name="Delete this collection").click()
    assert held(ada)["collections"] == []
