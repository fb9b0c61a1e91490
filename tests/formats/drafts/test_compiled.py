"""A fictional draft that LaTeX compiles reads the same from its source and from its PDF."""

import subprocess

import pytest

from citewire.formats.drafts import upload
from citewire.formats.limits import DOCUMENT
from tests.formats.documents import ABSTRACT, CITED, INTRODUCTION, TITLE
from tests.servers import lacking, program

pytestmark = pytest.mark.slow

_ABSTRACT = rf"\begin{{abstract}}{ABSTRACT}\end{{abstract}}"
# Each has its options, what follows the authors, and the style of its references.
CLASSES = {
    "article": ("twocolumn", rf"\maketitle{_ABSTRACT}", "apalike"),
    "IEEEtran": ("conference", rf"\maketitle{_ABSTRACT}", "IEEEtran"),
    "llncs": ("", rf"\institute{{Lampeter University}}\maketitle{_ABSTRACT}", "splncs04"),
    "elsarticle": ("preprint", rf"{_ABSTRACT}\maketitle", "elsarticle-num"),
    "amsart": ("", rf"{_ABSTRACT}\maketitle", "amsalpha"),
}


@pytest.mark.parametrize("name", CLASSES)
def test_source_and_pdf_give_the_title_the_abstract_and_the_references(name, tmp_path):
    if subprocess.run([program("kpsewhich"), f"{name}.cls"], capture_output=True).returncode:
        lacking(f"the class {name}")
    options, front, style = CLASSES[name]
    (tmp_path / "a.tex").write_text(
        rf"\documentclass[{options}]{{{name}}}\begin{{document}}\title{{{TITLE}}}"
        rf"\author{{Ada M\"uller}}{front}\section{{Introduction}}{INTRODUCTION}\section{{Method}}"
        rf"See \cite{{k0,k1,k2}}.\bibliographystyle{{{style}}}\bibliography{{a}}\end{{document}}"
    )
    fields = r"author={Cy R\'eed and Di Fen}, journal={Moth Letters}, volume=4, pages={1--9}"
    entries = (
        f"@article{{k{n}, title={{{title}}}, year={2020 + n}, {fields}}}\n"
        for n, title in enumerate([*CITED, "Never cited"])
    )
    (tmp_path / "a.bib").write_text("".join(entries))
    latex = ["pdflatex", "-interaction=batchmode", "a"]
    for command in (latex, ["bibtex", "a"], latex, latex):
        subprocess.run(command, cwd=tmp_path, capture_output=True, check=True)

    for files in (["a.tex", "a.bib"], ["a.tex", "a.bbl"], ["a.pdf"]):
        [draft] = upload.read([(file, (tmp_path / file).read_bytes()) for file in files], DOCUMENT)
        assert (draft.title.lower(), draft.abstract) == (TITLE.lower(), ABSTRACT)
        assert draft.introduction == INTRODUCTION
        assert [author.name.title() for author in draft.authors] == ["Ada Müller"]
        assert [paper.title for paper in draft.references] == CITED
