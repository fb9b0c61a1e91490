"""Joining a site for members in a real browser, through a real provider. People are fictional."""

import socket
from contextlib import closing

import pytest
from axe_playwright_python.sync_playwright import Axe

from citewire.formats.members import Member
from citewire.service.signup.member_import import import_members
from tests.browser.conftest import serving
from tests.standins.provider import PASSWORD, running_provider
from tests.world import ADA, World

BO = "bo@example.org"


@pytest.fixture
def provider():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
        with running_provider(f"http://127.0.0.1:{port}", with_pages=True) as provider:
            provider.listener, provider.settings["port"] = listener, port
            yield provider


@pytest.fixture
def world(time, provider):
    world = World(time, members_only=True, operators=ADA, **provider.settings)
    with closing(world.app), serving(world, provider.listener):
        yield world


def steps(world, provider, page):
    """Yields a name at each page of the site."""

    def press(label):
        with page.expect_navigation():
            page.get_by_role("button", name=label).first.click()

    list(import_members(world.app, [Member(1, BO, "", ()), Member(2, "cy@example.org", "", ())]))
    page.goto(world.later()[0].link("/join/"))
    yield "invitation"
    press(f"Join as {BO}")
    yield "first-steps"
    page.locator("#who").fill("haunted routers")
    press("Continue")
    yield "preview"
    page.context.clear_cookies()

    provider.describe("ada", ADA)
    provider.grant("ada")
    page.goto("/operator/invitations")
    yield "sign-in"
    page.get_by_role("link", name="Sign in with Fictional University").click()
    page.locator("#username").fill("ada")
    page.locator("#password").fill(PASSWORD)
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Continue").click()
    page.wait_for_url("**/notice/*")
    yield "check-mail"
    page.goto(world.later()[0].link("/oidc/confirm/"))
    yield "confirm"
    press("Confirm")
    assert "1 of 2 accepted" in page.inner_text("main")
    yield "invitations"
    page.goto("/operator/subscribers")
    yield "import"

    provider.describe("ada", "lovelace@example.org", email_verified=True)
    page.goto("/oidc")
    page.get_by_role("button", name="Continue").click()
    page.wait_for_url("**/oidc/new-address/*")
    yield "new-address"


def test_each_page_of_joining_passes_axe_and_fits_the_screen(world, provider, chromium, literature):
    world.add(literature[-100:])
    site, faults = world.app.settings.site, {}
    with chromium.new_context(base_url=site, viewport={"width": 360, "height": 800}) as context:
        context.route(lambda url: not url.startswith((site, provider.address)), lambda r: r.abort())
        for name in steps(world, provider, page := context.new_page()):
            violations = Axe().run(page).response["violations"]
            faults[name] = [(v["id"], v["nodes"][0]["html"]) for v in violations]
            if page.evaluate("document.documentElement.scrollWidth") > 360:
                faults[name].append("wider than the screen")

    assert len(faults) == 9
    assert {name: found for name, found in faults.items() if found} == {}
