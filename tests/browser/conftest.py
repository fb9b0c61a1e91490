"""A real Chromium on the real site. The test plays the worker, so that it can move the clock."""

import socket
import threading
from contextlib import closing, contextmanager

import pytest
import uvicorn
from playwright.sync_api import expect, sync_playwright

from citewire.daemon.web.site import create_site
from citewire.service.subscribers import login
from tests.servers import program, until
from tests.world import World

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def chromium():
    path = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=QUIET)
        yield browser
        browser.close()


@pytest.fixture
def services():
    """None, so the installation is offline. A test file that needs stand-ins overrides this."""


@pytest.fixture
def world(time, services):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        world = World(time, services, port=listener.getsockname()[1])
        with closing(world.app), serving(world, listener):
            yield world


@contextmanager
def serving(world, listener):
    config = uvicorn.Config(create_site(world.app, wake=lambda: None), log_config=None)
    server = uvicorn.Server(config)
    thread = threading.Thread(target=server.run, args=[[listener]])
    thread.start()
    until(lambda: server.started)
    yield
    server.should_exit = True
    thread.join()


@pytest.fixture
def new_page(chromium, world):
    """Opens a page in a browser of its own. It may load from the site alone, and log no error."""
    contexts, faults, site = [], [], world.app.settings.site

    def stay_home(route):
        if route.request.url.startswith(site):
            route.continue_()
        else:
            faults.append(route.request.url)
            route.abort()

    def open_page(**options):
        contexts.append(context := chromium.new_context(base_url=site, **options))
        context.route("**/*", stay_home)
        context.on("weberror", lambda error: faults.append(error.error))
        context.on(
            "console", lambda said: "Security Policy" in said.text and faults.append(said.text)
        )
        return context.new_page()

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def today(ada, new_page):
    """Today, with Ada signed in."""
    page, site = new_page(), ada.app.settings.site
    session = login.open_session(ada.app, ada.subscriber())
    page.context.add_cookies([{"name": "citewire_session", "value": session, "url": site}])
    page.goto("/")
    page.evaluate("window.sameDocument = true")
    return page
