"""PDFs as a library. All the papers are fictional."""

import io

import pytest

from citewire.formats.bibliographies import pdfs
from citewire.formats.drafts import first_page as reader
from citewire.formats.files import open_file
from citewire.formats.limits import UPLOAD
from citewire.model.errors import InputError
from tests.formats.documents import (
    ABSTRACT,
    INTRODUCTION,
    PICTURE,
    TITLE,
    first_page,
    pdf,
    stamp,
    text,
    zipped,
)

OWN, OTHER = "10.1000/moth.1", "10.1000/other.2"
CITING = {
    "abstract": first_page(abstract=f"{ABSTRACT} It answers arXiv:2301.00002."),
    "text": first_page(introduction=f"{INTRODUCTION} They disagree (doi:{OTHER})."),
    "short sentence": first_page() + text("We build on arXiv:2301.00002.", 400),
    "footnote": first_page() + text(f"1 https://doi.org/{OTHER}", 90, size=8),
    "earlier version": first_page() + text(f"An earlier version: doi:{OTHER}", 90, size=8),
    "citation": first_page() + text(f"C. Reed, Moth Lett. 4 (2020), doi:{OTHER}", 90, size=8),
    "list": first_page() + text("References", 300, bold=True) + text(f"doi:{OTHER}", 280),
    "template": first_page() + text("https://doi.org/10.1145/nnnnnnn.nnnnnnn", 90, size=8),
}


def records(data):
    return list(open_file(io.BytesIO(data), "papers", UPLOAD).records)


def paper_of(page):
    [paper] = reader.papers([("", pdf(page))], UPLOAD)
    return paper


@pytest.mark.parametrize(
    ("mark", "identifier"),
    [
        (stamp("arXiv:2401.00001v2 [cs.CV] 1 Jan 2024"), "2401.00001"),
        (text("arXiv:2401.00001v2 [cs.CV] 1 Jan 2024", 760), "2401.00001"),
        (text(f"Moth Letters (2021) 4:1–9 https://doi.org/{OWN}", 760, size=8), OWN),
        (text(f"DOI: {OWN}", 50, size=8), OWN),
        (text(f"Manuscript received 1 May. Digital Object Identifier {OWN}", 50, size=8), OWN),
        (text(f"Citation: Quill A, et al. (2021) {TITLE}. doi:{OWN}", 50, size=8), OWN),
        (text(f"© 2021 The Authors. All rights reserved. https://doi.org/{OWN}", 50, size=8), OWN),
    ],
)
def test_a_pdf_is_known_by_its_own_identifier_among_those_that_it_cites(mark, identifier):
    for page in (first_page(), CITING["text"], CITING["footnote"]):
        assert paper_of(page + mark).identifiers == {identifier}


@pytest.mark.parametrize("place", CITING)
def test_a_cited_papers_identifier_is_never_taken(place):
    paper = paper_of(CITING[place])
    assert (paper.id[:5], paper.title) == ("text:", TITLE)
    assert paper.abstract.startswith(ABSTRACT)


def test_a_zip_gives_its_papers_and_names_each_file_that_gives_none():
    files = {"a/b.pdf": pdf(first_page()), "scan.pdf": pdf(PICTURE), "c.txt": "", ".DS_Store": ""}
    note, paper, scan = records(zipped(files))
    assert (paper.title, [a.name for a in paper.authors]) == (TITLE, ["Ada Quill", "Bo Marsh"])
    assert str(note).startswith("papers: c.txt was left out")
    assert str(scan).startswith("papers: scan.pdf: This PDF has no text")


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"main.tex": "", "figure.pdf": pdf(first_page())}, "holds TeX"),
        ({"[Content_Types].xml": ""}, "Word or other office file"),
        ({"../a.pdf": pdf(first_page())}, "leaves the archive"),
        ({"a.pdf": bytes(10_000_000)}, "zip bomb"),
        ({f"{n}.pdf": "" for n in range(1001)}, "limit of 1,000 PDFs"),
        ({}, "has no papers"),
    ],
)
def test_a_zip_that_is_no_library_is_refused_with_the_cause(files, cause):
    with pytest.raises(InputError, match=cause):
        records(zipped(files))


def test_many_small_archives_cannot_fill_the_disk():
    small = zipped({"a.pdf": b"%PDF-" + bytes(4_000_000)})
    with pytest.raises(InputError, match="bytes once it is unpacked"):
        pdfs.as_one([(io.BytesIO(small), f"{n}.zip") for n in range(20)])
