import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.servers import until
from tests.world import ADA


@pytest.fixture
def ids(ada, literature):
    return [paper.id for paper in literature if "dragon flight" in paper.abstract]


def search(page, ids, path="/related"):
    page.goto(path)
    page.get_by_label("DOIs, PMIDs, arXiv ids or whole titles").fill("\n".join(ids))
    page.locator("button.main").click()
    page.wait_for_load_state()
    return page.locator("ol .title")


def sign_in(world, page):
    page.goto("/login")
    page.locator("input[name=email]").fill(ADA)
    page.get_by_role("button", name="Send the link").click()
    page.goto(until(world.later)[-1].link("/login/"))
    page.get_by_role("button", name=f"Continue as {ADA}").click()


def test_marks_and_the_slider_refine_the_list_in_place(ada, ids, new_page):
    page = new_page()
    sign_in(ada, page)
    titles = search(page, ids[10:14])
    page.evaluate("window.sameDocument = true")
    first = titles.first.inner_text()

    page.locator("#paper-1-relevant").press("Enter")
    expect(titles.first).not_to_have_text(first)
    expect(page.locator("#paper-1-relevant")).to_be_focused()
    expect(page.locator(".line")).to_contain_text(first)

    before = titles.all_inner_texts()
    page.get_by_role("slider").press("End")
    expect(titles).not_to_have_text(before)
    assert page.evaluate("window.sameDocument")
    assert "kappa=1" in page.url

    with page.expect_download() as download:
        page.get_by_role("button", name="Export BibTeX").click()
    assert download.value.path().read_text(encoding="utf-8").count("title = {{") == 11

    page.get_by_label("A name for this interest").fill("My draft")
    page.keyboard.press("Enter")
    expect(page.get_by_role("status")).to_have_text("Saved.")
    assert len(ada.subscriber().preferences.interests[0].papers) == 5


def test_the_map_has_hover_zoom_and_marks(ids, new_page):
    page = new_page()
    titles = search(page, ids[10:14], "/reading-list")
    second, node = titles.nth(1).inner_text(), page.locator("[href='#paper-2'] circle")

    node.hover()
    expect(page.locator(".peek")).to_contain_text(second)
    assert 0 < page.locator("path.near").count() < page.locator("#map path").count()

    size = node.bounding_box()["width"]
    page.get_by_role("button", name="Zoom in").click()
    assert node.bounding_box()["width"] == pytest.approx(1.5 * size, rel=0.05)
    page.locator("#map svg").hover()
    left, canvas = node.bounding_box()["x"], page.locator("#map svg").bounding_box()
    page.mouse.down()
    page.mouse.move(canvas["x"] + canvas["width"] / 2 + 40, canvas["y"] + canvas["height"] / 2)
    page.mouse.up()
    assert node.bounding_box()["x"] == pytest.approx(left + 40, abs=2)
    page.get_by_role("button", name="Zoom out").click()

    node.click()
    page.locator(".peek").get_by_role("button", name="Irrelevant").click()
    expect(page.locator(".line")).to_contain_text(second)
    assert second not in titles.all_inner_texts()


def test_no_label_touches_another_node_among_a_hundred(ada, literature, new_page):
    page = new_page()
    search(page, [paper.id for paper in literature[100:200]])
    boxes = page.eval_on_selector_all(".node", "all => all.map(n => n.getBoundingClientRect())")
    assert len(boxes) == 100
    assert not [
        (a, b)
        for n, a in enumerate(boxes)
        for b in boxes[:n]
        if min(a["right"], b["right"]) > max(a["left"], b["left"])
        and min(a["bottom"], b["bottom"]) > max(a["top"], b["top"])
    ]


@pytest.mark.parametrize(("width", "scheme"), [(375, "light"), (1280, "dark")])
def test_the_pages_pass_axe_and_fit_the_screen(ada, ids, new_page, width, scheme):
    page = new_page(viewport={"width": width, "height": 800}, color_scheme=scheme)

    def check():
        violations = Axe().run(page).response["violations"]
        assert [(v["id"], v["nodes"][0]["html"]) for v in violations] == []
        assert page.evaluate("document.documentElement.scrollWidth") <= width

    sign_in(ada, page)
    page.get_by_role("link", name="Discover").click()
    check()
    search(page, [*ids[10:14], "10.5555/none"])
    page.locator("[href='#paper-1'] circle").click()
    check()
    page.get_by_role("link", name="People").click()
    name = page.locator("#person-2 h2").inner_text()
    page.get_by_role("button", name=f"Follow {name}").click()
    expect(page.locator("#person-2")).to_contain_text("Followed")
    assert ada.alerts_of() == {f'author:"{name}"': "digest"}
    check()


def test_the_results_survive_a_reload_and_their_link_can_be_copied(ids, new_page):
    page = new_page(permissions=["clipboard-read", "clipboard-write"])
    titles = search(page, ["Seance handshakes for haunted routers", *ids[10:14]])
    first = titles.first.inner_text()
    page.locator("#paper-1-irrelevant").click()
    expect(titles.first).not_to_have_text(first)
    shown = titles.all_inner_texts()

    page.get_by_role("button", name="Copy the link").click()
    expect(page.locator("#toast")).to_have_text("The link is copied.")
    assert page.evaluate("navigator.clipboard.readText()") == page.url
    page.reload()
    expect(titles).to_have_text(shown)
