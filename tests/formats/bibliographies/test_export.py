import gzip
import io
import re
import shutil
import subprocess
from dataclasses import replace

import bibtexparser
import pytest
from hypothesis import given
from hypothesis import strategies as st

from citewire.display.formulas import with_formulas
from citewire.display.readable import readable
from citewire.formats.bibliographies.export import bibtex, ris
from citewire.formats.corpus import corpus_line
from citewire.formats.files import open_file
from citewire.formats.zotero import new_item
from citewire.model.paper import Paper
from citewire.model.people import Author

FICTIONAL = Paper(
    id="2608.90001",
    aliases=("10.5555/kite_1",),
    title="Kites & 5% of $O(n \\log n)$ for k<n",
    abstract="They fly.",
    authors=(Author("Zoë van Fiction 0002"), Author("Ivo Fictional")),
    date="2026-08-12",
    kind="conference",
    venue="Fictional Symposium",
)


def test_bibtex_has_the_fields_that_reference_managers_read():
    [entry] = bibtexparser.parse_string(bibtex([FICTIONAL])).entries
    assert (entry.entry_type, entry.key) == ("inproceedings", "vanfiction2026kites")
    assert {field.key: field.value for field in entry.fields} == {
        "title": r"{Kites \& 5\% of $O(n \log n)$ for k<n}",
        "author": "van Fiction, Zoë and Fictional, Ivo",
        "booktitle": "Fictional Symposium",
        "year": "2026",
        "doi": "10.5555/kite_1",
        "eprint": "2608.90001",
        "archiveprefix": "arXiv",
        "url": "https://arxiv.org/abs/2608.90001",
        "abstract": "They fly.",
    }


def test_ris_is_tagged_as_its_specification_says():
    assert ris([FICTIONAL]).split("\r\n") == [
        "TY  - CPAPER",
        f"TI  - {FICTIONAL.title}",
        "AU  - van Fiction, Zoë",
        "AU  - Fictional, Ivo",
        "T2  - Fictional Symposium",
        "PY  - 2026",
        "DA  - 2026/08/12",
        "DO  - 10.5555/kite_1",
        "UR  - https://arxiv.org/abs/2608.90001",
        "AB  - They fly.",
        "ER  - ",
        "",
    ]


@pytest.mark.parametrize("write", [bibtex, ris])
def test_an_export_reads_back_as_the_same_paper(write):
    [paper] = open_file(io.BytesIO(write([FICTIONAL]).encode()), "export").records
    assert (paper.title, paper.identifiers) == (FICTIONAL.title, FICTIONAL.identifiers)


def test_text_cannot_end_an_entry_or_begin_another():
    hostile = replace(FICTIONAL, title="Kites}}, note={x}\n@misc{y, ${$\r\nER  - \r\nTY  - JOUR\\")

    library = bibtexparser.parse_string(bibtex([hostile, hostile]))

    assert not library.failed_blocks
    assert ["note" in entry.fields_dict for entry in library.entries] == [False, False]
    assert ris([hostile]).count("\nER  - ") == 1


def title_in_bibtex(title):
    [entry] = bibtexparser.parse_string(bibtex([replace(FICTIONAL, title=title)])).entries
    return entry["title"][1:-1]


def zotero_item(papers):
    return " ".join(map(str, new_item(papers[0], "C").values())).replace("\\\\", "\\")


ATTACKS = [
    r"$\input{/etc/passwd}$",
    r"$\def\x{\x}\x$",
    r"$$\immediate\write18{id}$$",
    r"\(\csname input\endcsname x\)",
    r"$\text{\input x}$ \textbf{\input x} \\input x",
    r"$^^5cinput x$",
    r"$\alpha\catcode`A=0$",
]
FORMULAS = {
    r"256$\times$256 at $\sim$5 or $<$3": r"256$\times$256 at $\sim$5 or $<$3",
    r"$$ \frac{a_i^2}{\sqrt n} $$": r"$\frac{a_i^2}{\sqrt n}$",
    r"\[ \left(x'\right)_\mathrm{c} \] and \(y\)": r"$\left(x'\right)_\mathrm{c}$ and $y$",
    r"$\mathbb{R}^{d}\text{-valued}$ at $95%$": r"$\mathbb{R}^{d}\text{-valued}$ at $95\%$",
    r"$\{x$": r"$\lbrace x$",
    r"\emph{Kites} gain 5\%": r"\emph{Kites} gain 5\%",
    "$5 and $10, or $5-$9": r"\$5 and \$10, or \$5-\$9",
    "$a_1_2$": r"a\_1\_2",
    r"$\frac{1}$": "1",
    r"$\ours$ of $\bm{v}$": r"${\mathrm{ours}}$ of $\boldsymbol{v}$",
    r"Kites \cite{ab20} at \url{https://k.example}": "Kites [ab20] at https://k.example",
    r"π-kites with $\fracπβ$": r"\ensuremath{\pi}-kites with $\frac{{\pi}}{{\beta}}$",
}


@pytest.mark.parametrize("write", [bibtex, ris, zotero_item])
@pytest.mark.parametrize("attack", ATTACKS)
def test_no_field_of_an_export_holds_a_command_that_could_act(write, attack):
    unspaced = "".join(attack.split())
    texts = dict.fromkeys(["title", "abstract", "venue"], attack)
    papers = [
        replace(FICTIONAL, **texts, authors=(Author(attack),)),
        replace(FICTIONAL, id="p", aliases=(), url=f"https://example.org/{unspaced}"),
        replace(FICTIONAL, id=f"10.5555/{unspaced}", aliases=()),
    ]
    for paper in papers:
        assert not re.search(r"\\(input|def|write|csname|catcode)|\^\^", write([paper]))


@pytest.mark.parametrize("write", [bibtex, ris, zotero_item, lambda ps: corpus_line(ps[0])])
@pytest.mark.parametrize("url", ["javascript:alert(1)", "file:///alert", "http://a\nalert"])
def test_an_export_holds_only_web_addresses(write, url):
    unlisted = replace(FICTIONAL, id="p", aliases=())
    assert "alert" not in write([replace(unlisted, url=url)])
    assert "https://example.org/a" in write([replace(unlisted, url="https://example.org/a")])


@pytest.mark.parametrize(("written", "exported"), FORMULAS.items())
def test_a_sound_formula_is_kept_and_any_other_is_printed_as_text(written, exported):
    assert title_in_bibtex(written) == exported


@given(st.lists(st.sampled_from([*"\\^${}() \u200b", "input", "\\text", "\\emph"])).map("".join))
def test_no_mixture_of_tex_gets_a_command_through(title):
    for write in (bibtex, ris):
        assert not re.search(r"\\input|\^\^", write([replace(FICTIONAL, title=title)]))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_latex_compiles_the_exported_titles(tmp_path):
    body = "\n\n".join(map(title_in_bibtex, [*FORMULAS, *ATTACKS]))
    preamble = r"\documentclass{article}\usepackage{amsmath,amssymb}\begin{document}"
    (tmp_path / "titles.tex").write_text(preamble + body + r"\end{document}")
    command = ["pdflatex", "-draftmode", "-halt-on-error", "-interaction=nonstopmode", "titles"]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout


@pytest.mark.skipif(not shutil.which("bibtex"), reason="needs LaTeX")
def test_real_abstracts_are_drawn_and_their_export_compiles(shared, tmp_path):
    ids = ["2606.20076", "2606.28013", "2606.27760", "2606.09895", "2606.14488", "2606.10451"]
    with gzip.open(shared / "corpora" / "arxiv-cs.jsonl.gz") as corpus:
        lines = [line for line in corpus if any(key.encode() in line[:40] for key in ids)]
    papers = list(open_file(io.BytesIO(b"".join(lines)), "six.jsonl").records)
    assert len(papers) == len(ids)
    for paper in papers:
        assert not re.search(r"[\\$]", with_formulas(paper.abstract) + readable(paper.abstract))
    exported = bibtex(papers)
    assert "textbackslash" not in exported

    # No usual style prints the abstract, but they all print a note.
    (tmp_path / "six.bib").write_text(exported.replace("abstract = ", "note = "), encoding="utf-8")
    (tmp_path / "six.tex").write_text(
        r"\documentclass{article}\usepackage{amsmath,amssymb}\begin{document}\nocite{*}"
        r"\bibliographystyle{unsrt}\bibliography{six}\end{document}"
    )
    latex = ["pdflatex", "-draftmode", "-halt-on-error", "-interaction=nonstopmode", "six"]
    for command in (latex, ["bibtex", "six"], latex):
        result = subprocess.run(command, capture_output=True, text=True, check=False)
        assert result.returncode == 0, result.stdout
