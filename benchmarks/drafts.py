"""How much of a draft is read from its TeX with `.bib`, its TeX with `.bbl`, and its PDF.

python -m benchmarks.drafts arxiv-cs.jsonl.gz

Each draft is one paper of the corpus that cites 30 others, with invented venues. It is compiled in
one of the layouts below, which needs pdfLaTeX, Biber and the publishers' classes.
"""

import random
import re
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

from citewire.formats.bibliographies.tex import escaped
from citewire.formats.corpus import read_corpus
from citewire.formats.drafts import read_draft
from citewire.model import names, titles
from citewire.model.drafts import Draft
from citewire.model.paper import Paper

_CITED = 30
_NATBIB, _LINE_NUMBERS = r"\usepackage{natbib}", r"\usepackage{lineno}\linenumbers"
# Each has a class, its options, a preamble and a style of BibTeX. Without one, it uses biblatex.
_LAYOUTS = {
    "with titles": [
        ("article", "", "", "plain"),
        ("article", "twocolumn", _NATBIB + _LINE_NUMBERS, "plainnat"),
        ("article", "12pt", _NATBIB + r"\linespread{1.6}", "apalike"),
        ("article", "twocolumn", r"\usepackage{url}", "naturemag"),
        ("article", "", r"\usepackage{url}", "vancouver"),
        ("article", "twocolumn", r"\usepackage{biblatex}", ""),
        ("article", "", r"\usepackage[style=authoryear]{biblatex}", ""),
        ("scrartcl", "abstract=true", r"\usepackage[style=apa]{biblatex}", ""),
        ("amsart", "", "", "amsalpha"),
        ("IEEEtran", "conference", "", "IEEEtran"),
        ("IEEEtran", "journal,onecolumn,draftcls", "", "IEEEtran"),
        ("acmart", "sigconf", "", "ACM-Reference-Format"),
        ("acmart", "acmsmall,review", r"\citestyle{acmauthoryear}", "ACM-Reference-Format"),
        ("llncs", "", "", "splncs04"),
        ("elsarticle", "preprint", "", "elsarticle-num"),
        ("elsarticle", "5p,authoryear", "", "elsarticle-harv"),
        ("revtex4-2", "aps,twocolumn,longbibliography", "", "apsrev4-2"),
    ],
    "without titles": [
        ("revtex4-2", "aip,reprint", "", "aipnum4-2"),
        ("revtex4-2", "aps,rmp,twocolumn", "", "apsrmp4-2"),
        ("article", "", r"\usepackage[numbers]{natbib}", "apsrev"),
        ("mnras", "usenatbib", "", "mnras"),
        ("article", "twocolumn", r"\usepackage[numbers]{natbib}", "rsc"),
    ],
}
_ABSTRACT_AFTER_TITLE = ("article", "scrartcl", "IEEEtran", "llncs", "mnras")
_JOURNALS = ("Phys. Rev. D", "J. Chem. Phys.", "Nature", "IEEE Transactions on Computers")
_ROUTES = {".bib": ("a.tex", "a.bib"), ".bbl": ("a.tex", "a.bbl"), "PDF": ("a.pdf",)}


def is_typeset_as_written(paper: Paper) -> bool:
    """The truth is known only for texts without TeX, in the letters that pdfLaTeX has."""
    text = "".join([paper.title, paper.abstract, *(author.name for author in paper.authors)])
    is_whole = 0 < len(paper.authors) < 12 and len(paper.abstract) > 400 and paper.year
    return bool(is_whole) and not re.search(r"[\\$^{}~<>]|[^ -~À-ÿ]", text)


def entry(number: int, paper: Paper) -> str:
    """Half are articles, and half are in proceedings. None has an identifier to be known by."""
    fields = {
        "title": escaped(paper.title),
        "author": " and ".join(escaped(author.name) for author in paper.authors),
        "year": paper.year,
        "pages": f"{101 + 60 * number}--{110 + 60 * number}",
    }
    if number % 2:
        kind, venue = "article", {"journal": _JOURNALS[number // 2 % 4], "volume": number}
    else:
        kind, venue = "inproceedings", {"booktitle": "Proceedings of the Conference on Learning"}
    written = ", ".join(f"{name} = {{{value}}}" for name, value in (fields | venue).items())
    return f"@{kind}{{k{number}, {written}}}\n"


def compile_in(folder: Path, layout: tuple[str, ...], paper: Paper, cited: list[Paper]) -> None:
    name, options, preamble, style = layout
    front = [rf"\begin{{abstract}}{escaped(paper.abstract)}\end{{abstract}}", r"\maketitle"]
    text = [rf"{escaped(other.abstract)} \cite{{k{n}}}" for n, other in enumerate(cited)]
    parts = [
        rf"\documentclass[{options}]{{{name}}}{preamble}",
        "" if style else r"\addbibresource{a.bib}",
        rf"\begin{{document}}\title{{{escaped(paper.title)}}}\author{{Ada Quill}}",
        *(reversed(front) if name in _ABSTRACT_AFTER_TITLE else front),
        *(r"\section{Introduction}", *text[:3], r"\section{Method}", *text[3:]),
        rf"\bibliographystyle{{{style}}}\bibliography{{a}}" if style else r"\printbibliography",
        rf"\appendix\section{{Details}}{escaped(cited[0].abstract)}\end{{document}}",
    ]
    (folder / "a.tex").write_text("\n\n".join(parts))
    (folder / "a.bib").write_text("".join(entry(n, other) for n, other in enumerate(cited)))
    latex = ["pdflatex", "-interaction=batchmode", "-no-shell-escape", "a"]
    for command in (latex, ["bibtex" if style else "biber", "a"], latex, latex):
        subprocess.run(command, cwd=folder, capture_output=True)  # A warning sets the status too.
    if not (folder / "a.pdf").exists():
        sys.exit(f"{name} with {style or 'biblatex'} could not be compiled. Is it installed?")


def score(draft: Draft, paper: Paper, cited: list[Paper]) -> Counter[str]:
    def letters(text: str) -> str:
        return titles.comparable(text).replace(" ", "")

    def is_it(read: Paper, true: Paper) -> bool:
        """Without a title, it needs a venue, the year and the first author's family name."""
        if read.title:
            return letters(read.title) == letters(true.title)
        if not (read.venue and read.authors and read.year == true.year):
            return False
        return letters(names.family_key(true.authors[0].name)) in letters(read.authors[0].name)

    return Counter(
        drafts=1,
        titles=letters(draft.title) == letters(paper.title),
        abstracts=letters(draft.abstract) == letters(paper.abstract),
        right=sum(any(is_it(read, true) for read in draft.references) for true in cited),
        wrong=sum(not any(is_it(read, true) for true in cited) for read in draft.references),
    )


def measure(corpus: Path) -> None:
    papers = list(filter(is_typeset_as_written, read_corpus(corpus)[0]))
    totals: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    sample = random.Random(0).sample
    for kind, layouts in _LAYOUTS.items():
        for layout in layouts:
            paper, *cited = sample(papers, 1 + _CITED)
            with tempfile.TemporaryDirectory() as folder:
                compile_in(Path(folder), layout, paper, cited)
                for route, files in _ROUTES.items():
                    draft = read_draft([(f, Path(folder, f).read_bytes()) for f in files])
                    totals[kind, route].update(score(draft, paper, cited))
    for (kind, route), total in totals.items():
        print(
            f"{total['drafts']} drafts in styles {kind}, from {route}: {total['titles']} titles, "
            f"{total['abstracts']} abstracts and {total['right'] / total['drafts'] / _CITED:.1%} "
            f"of references right; {total['wrong']} references wrong"
        )


if __name__ == "__main__":
    measure(Path(sys.argv[1]))
