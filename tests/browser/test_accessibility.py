import pytest
from axe_playwright_python.sync_playwright import Axe

from citewire.daemon.demo.fiction import READER
from tests.browser.tour import tour


@pytest.mark.parametrize(("width", "scheme"), [(360, "light"), (1200, "dark")])
def test_every_page_and_mail_passes_axe_and_fits_the_screen(
    world, literature, new_page, width, scheme
):
    world.add(literature)
    page = new_page(viewport={"width": width, "height": 800}, color_scheme=scheme)
    faults = {}

    for name in tour(world, page, READER):
        violations = Axe().run(page).response["violations"]
        faults[name] = [(v["id"], v["nodes"][0]["html"]) for v in violations]
        if page.evaluate("document.documentElement.scrollWidth") > width:
            faults[name].append("wider than the screen")

    assert len(faults) > 30
    assert {name: found for name, found in faults.items() if found} == {}
