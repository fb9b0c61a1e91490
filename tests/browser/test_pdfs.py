"""Several fictional PDFs are chosen at once in a file field."""

import pytest
from playwright.sync_api import expect

from tests.drafts import CITED, CITING, PAPERS, PREPRINT
from tests.formats.documents import PICTURE, first_page, pdf, stamp

FILES = {
    "tails.pdf": pdf(stamp(f"arXiv:{CITED.id}v1 [cs.CV] 1 Jan 2024") + first_page()),
    "Winde (Kopie) ü.PDF": pdf(first_page(PREPRINT.title, authors=PREPRINT.authors[0].name)),
    "scan.pdf": pdf(PICTURE),
}
CHOSEN = [{"name": n, "mimeType": "application/pdf", "buffer": data} for n, data in FILES.items()]


@pytest.fixture
def page(world, new_page):
    world.add(PAPERS)
    return new_page(java_script_enabled=False)


def test_at_sign_up_each_is_a_paper_and_a_scan_is_named(page):
    page.goto("/")
    page.locator("summary", has_text="With a file").press("Enter")
    page.get_by_label("several PDFs").set_input_files(CHOSEN)
    page.get_by_role("button", name="Use these papers").press("Enter")
    for text in (CITED.title, PREPRINT.title, "scan.pdf: This PDF has no text"):
        expect(page.locator("main")).to_contain_text(text)


def test_related_work_starts_from_all_of_them(page):
    page.goto("/related")
    page.get_by_label("several PDFs").set_input_files(CHOSEN)
    page.locator("button.main").press("Enter")
    expect(page.locator("ol .title").first).to_have_text(CITING.title)
    expect(page.locator("main")).to_contain_text("scan.pdf: This PDF has no text")
