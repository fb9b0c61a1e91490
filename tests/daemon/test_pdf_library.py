"""Several PDFs are papers on the site and in commands. All of them are fictional."""

import json
from pathlib import Path

import pytest

from citewire.formats.corpus import corpus_line
from citewire.model.paper import Paper
from citewire.model.people import Author
from tests.formats.documents import PICTURE, TITLE, first_page, pdf, stamp, zipped
from tests.visitors import Visitor
from tests.world import ADA

FILES = {
    "stamped.pdf": pdf(first_page("An Early Title of It") + stamp("arXiv:2401.00001v1")),
    "titled.pdf": pdf(first_page()),
    "private.pdf": pdf(first_page("Notes on Zebrawood Moths")),
    "scan.pdf": pdf(PICTURE),
}
KNOWN = [
    Paper(id="2401.00001", title="Wings of Dust", date="2024"),
    Paper(id="10.1000/moth", title=TITLE, authors=(Author("A. Quill"),), date="2021"),
]


@pytest.fixture
def stocked(cli):
    for name, content in (FILES | {"all.zip": zipped(FILES)}).items():
        Path(name).write_bytes(content)
    Path("known.jsonl").write_text("\n".join(map(corpus_line, KNOWN)))
    assert cli("import", "known.jsonl").status == 0
    return cli


@pytest.mark.parametrize("files", [list(FILES), ["all.zip"]])
def test_subscribing_matches_pdfs_by_identifier_or_title_and_keeps_the_rest_private(stocked, files):
    run = stocked("subscribe", *files, "--like", "--email", ADA, "--json")
    assert {(p["title"], p["matched"]) for p in json.loads(run.out)["papers"]} == {
        ("Wings of Dust", True),
        (TITLE, True),
        ("Notes on Zebrawood Moths", False),
    }
    assert "scan.pdf: This PDF has no text" in run.err
    assert "Zebrawood" not in stocked("search", "zebrawood").out


def test_convert_related_and_import_take_several_pdfs(stocked):
    assert len(stocked("convert", *FILES).out.splitlines()) == 3
    related = json.loads(stocked("related", *FILES, "--json").out)
    assert related["query"] == ["2401.00001", "10.1000/moth"]
    assert json.loads(stocked("import", "all.zip", "--json").out)["added"] == 1


def test_only_pdfs_can_be_several(stocked):
    assert "known.jsonl: Only PDFs" in stocked("convert", "titled.pdf", "known.jsonl").err
    assert "in quotes" in stocked("preview", "Ada", "Quill").err


def test_a_visitor_signs_up_with_several_pdfs_even_of_one_name(world):
    files = [("file", ("paper.pdf", content)) for content in FILES.values()]
    visitor = Visitor(world).open("/").press("Use these papers", files=files)
    assert visitor.status == 200
    for shown in (TITLE, "Notes on Zebrawood Moths", "probably scanned"):
        assert shown in visitor.text
