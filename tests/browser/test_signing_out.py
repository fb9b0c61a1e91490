"""What the Back button shows after signing out."""

import pytest

from citewire.service.subscribers import login
from tests.world import ADA


@pytest.mark.parametrize("button", ["Sign out", "Sign out everywhere"])
def test_back_shows_nothing_of_the_account(world, chromium, button):
    feed_key = world.subscribe().feed_key
    login.request_login(world.app, ADA)
    link = next(letter for letter in world.later() if not letter.is_digest).link("/login/")
    # Not `new_page`: watching a page's requests turns the browser's cache off.
    with chromium.new_context(base_url=world.app.settings.site) as context:
        page = context.new_page()
        page.goto(link)
        page.get_by_role("button", name="Continue as").click()
        page.get_by_role("link", name="Your data").click()
        page.get_by_text(feed_key).wait_for()
        with page.expect_navigation():
            page.get_by_role("button", name=button, exact=True).click()

        for _ in range(2):
            page.go_back()
            assert feed_key not in page.content()
            assert page.locator("h1").inner_text() == "Open your account"
