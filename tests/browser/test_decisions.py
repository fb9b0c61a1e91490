"""Rating fictional papers for a collection by keyboard, in a real browser."""

from playwright.sync_api import expect

from tests.browser.watching import held
from tests.projects import Projects


def rejected(world):
    data = held(world)
    assert data["feedback"] == []
    ghosts, weather = (one["decisions"] for one in data["collections"])
    assert all(one["relevant"] for one in weather)
    return [one["title"] for one in ghosts if not one["relevant"]]


def test_keys_rate_for_the_collection_and_undo(ada, literature, today):
    lab = Projects(ada, literature)
    today.reload()
    today.get_by_role("link", name="Ghosts", exact=True).press("Enter")
    expect(today.get_by_role("heading", level=1)).to_have_text("Today for “Ghosts”")
    today.wait_for_load_state()
    title, toast = today.locator("h3").first.inner_text(), today.locator("#toast")

    today.keyboard.press("j")
    today.keyboard.press("x")
    expect(toast).to_contain_text("Marked irrelevant.")
    assert rejected(ada) == [title]
    today.keyboard.press("u")
    expect(toast).to_have_text("Undone.")
    assert rejected(ada) == []

    today.goto(f"/saved?collection={lab.ghosts}")
    card = today.locator(".paper").first
    states = card.locator(".actions > [aria-pressed=true]")
    expect(states).to_have_text(["Relevant", "Save"])
    card.get_by_role("button", name="Irrelevant", exact=True).press("Enter")
    expect(states).to_have_text(["Irrelevant"])
    card.get_by_role("button", name="Save", exact=True).press("Enter")
    expect(states).to_have_text(["Relevant", "Save"])
    assert rejected(ada) == []
