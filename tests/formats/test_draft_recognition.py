"""A draft is told from a list of papers by its content. The texts are fictional."""

import io
import textwrap
import zipfile

import pytest

from citewire.formats.bibliographies import export
from citewire.formats.drafts.recognition import are_draft
from tests.drafts import ABSTRACT, BIB, ITSELF, PAPERS, TEX, TITLE

LISTED = "\n".join(
    f"[{n}] A. Lee and B. Wu. We fit {p.title}. Wings, 2020." for n, p in enumerate(PAPERS)
)
IMPERSONAL = "Tails are short. A rudder was fitted to each. Crashes fell by half. Nobody was hurt."


def zipped(*names):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name in names:
            archive.writestr(name, "")
    return data.getvalue()


def is_draft(*contents):
    return are_draft([io.BytesIO(c if isinstance(c, bytes) else c.encode()) for c in contents])


@pytest.mark.parametrize(
    "contents",
    [
        [TEX],
        [TEX.encode("utf-16")],
        [BIB, TEX],
        [TEX + BIB],
        [ABSTRACT],
        [IMPERSONAL],
        [textwrap.fill(ABSTRACT, 50)],
        [f"{TITLE}\n\n{ABSTRACT}\n\nReferences\n{LISTED}"],
        [f"{TITLE}\n\nAbstract\nTails are short.\n\nReferences\n{LISTED}"],
        [b"%PDF-1.5"],
        [zipped("paper/Main.TEX")],
        [zipped("word/document.xml")],
    ],
)
def test_these_are_drafts(contents):
    assert is_draft(*contents)


@pytest.mark.parametrize(
    "contents",
    [
        [],
        [""],
        [export.bibtex([ITSELF])],
        [export.ris([ITSELF])],
        [f'title,abstract,doi\n{TITLE},"{ABSTRACT}",10.5555/1'],
        [LISTED],
        ["\n".join(f"{paper.title}." for paper in PAPERS)],
        ["\n".join(paper.id for paper in PAPERS)],
        [r"\begin{thebibliography}{9}\bibitem{a} A. Lee. Wings. 2020.\end{thebibliography}"],
        [f"<html><body><p>{IMPERSONAL}</p></body></html>"],
        [b"%PDF-1.5", b"%PDF-1.7"],
        [zipped("a.pdf", "b.pdf")],
        [b"PK\x03\x04 damaged"],
        [b"\x1f\x8b damaged"],
    ],
)
def test_these_are_not(contents):
    assert not is_draft(*contents)
