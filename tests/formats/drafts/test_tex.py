"""Drafts as TeX source. All the papers are fictional."""

import pytest

from citewire.formats.drafts import read_draft, read_draft_at, upload
from citewire.formats.limits import DOCUMENT
from citewire.model.errors import InputError
from tests.formats.documents import ABSTRACT, INTRODUCTION, TITLE, first_page, pdf, zipped

BIB = r"""
@string{moth = "Moth Letters"}
@article{shades, title={Lamp Shades}, author={Reed, Cy}, journal=moth, year=2020}
@inproceedings{Moon, title={Flight by Moonlight}, author={Fen, Di}, crossref={night}}
@proceedings{night, title={Night Conference}, year=2021}
@misc{unused, title={Never Cited}, author={Oak, Ed}, year=2019}
"""
BBL = r"""\begin{thebibliography}{9}
\bibitem{shades} Cy Reed. \newblock Lamp Shades. \newblock Moth Letters, 2020.
\bibitem[Fen(2021)]{Moon} D.~Fen, ``Flight by Moonlight,'' in \emph{Night}, 2021.
\end{thebibliography}"""


def document(body="", preamble="", title=TITLE, abstract=ABSTRACT):
    return (
        f"\\documentclass{{article}}\n{preamble}\n\\title{{{title}}}\n\\begin{{document}}\n"
        f"\\maketitle\n\\begin{{abstract}}\n{abstract}\n\\end{{abstract}}\n{body}\n\\end{{document}}"
    )


def read(*contents, names=("main.tex", "refs.bib")):
    files = [
        (n, c.encode() if isinstance(c, str) else c) for n, c in zip(names, contents, strict=False)
    ]
    [draft] = upload.read(files, DOCUMENT)
    return draft


def cited(draft):
    return sorted(paper.title for paper in draft.references)


def test_an_overleaf_project_is_read_through_its_files_and_macros():
    main = document(
        r"\input{parts/intro} \section{Method} \include{parts/method} \bibliography{bib/refs}",
        r"\usepackage{mine}\input macros \author{Ada Quill\thanks{Lampeter} \and Bo M\"arsh}",
        title=r"\name{}: Counting\\ \insects",
    )
    project = {
        "paper/article.tex": main,
        "paper/mine.sty": r"\newcommand{\name}{\textsc{MothNet}\xspace}\def\section{\@x}",
        "paper/macros.tex": r"\def\insects{Moths}\newcommand{\see}[2][see]{#1~\citep{#2}}",
        "paper/parts/intro.tex": "\\section{Introduction}\\label{a}\n\\name is new, \\see{shades}."
        "\n\n\\begin{figure}\\caption{A moth.}\\end{figure}It takes $O(n)$ steps.",
        "paper/parts/method.tex": r"\citet[p.~3]{ moon }",
        "paper/bib/refs.bib": BIB,
        "paper/response.tex": document(title="Reply to the Reviewers"),
        "paper/figure.pdf": pdf(first_page("A Figure")),
        "__MACOSX/paper/._article.tex": b"\0\5",
    }
    draft = read_draft([("project.zip", zipped(project))])
    assert (draft.title, draft.abstract) == ("MothNet: Counting Moths", ABSTRACT)
    assert draft.introduction == "MothNet is new, see.\n\nIt takes $O(n)$ steps."
    assert [author.name for author in draft.authors] == ["Ada Quill", "Bo Märsh"]
    assert [(p.title, p.venue, p.year) for p in draft.references] == [
        ("Lamp Shades", "Moth Letters", 2020),
        ("Flight by Moonlight", "Night Conference", 2021),
    ]
    assert draft.remarks == (
        "paper/article.tex was read as the draft, and not paper/response.tex. "
        "If that is the wrong file, leave it out.",
    )


@pytest.mark.parametrize(
    "hidden",
    [
        "% {}\n",
        r"\iffalse {} \ifx\a\b \fi \fi",
        r"\begin{{comment}} {} \end{{comment}}",
        r"\newif\ifnotes \ifnotes {} \else\fi",
        r"\newif\iffinal \finaltrue \iffinal\else {} \fi",
        r"\newcommand{{\hide}}[1]{{}}\hide{{{}}}",
        r"\newcommand{{\unused}}{{{}}}",
        r"\end{{document}} {}",
    ],
)
def test_what_tex_would_not_print_is_not_read(hidden):
    body = r"\section{Introduction} Up 50\% \cite{shades}. " + hidden.format(r"No \cite{unused}.")
    draft = read(document(body), BIB)
    assert (draft.introduction, cited(draft)) == ("Up 50%.", ["Lamp Shades"])


@pytest.mark.parametrize(
    "citation",
    [
        r"\cite{shades,Moon}",
        "\\citep[see][p.~{[3]}]{shades,%\n Moon}",
        r"\autocites[1]{shades}[2]{Moon}",
        r"\Textcite{shades}\nocite{Moon}",
        r"\let\c\cite \c{shades}\footnote{\citeauthor*{Moon}}",
    ],
)
def test_only_the_cited_entries_count(citation):
    assert cited(read(document(citation), BIB)) == ["Flight by Moonlight", "Lamp Shades"]


def test_references_come_from_a_bbl_or_from_the_text():
    both = ["Flight by Moonlight", "Lamp Shades"]
    assert cited(read(document(BBL))) == both
    assert cited(read(document(r"\cite{Moon}"), BBL, names=("a.tex", "a.bbl"))) == both[:1]
    assert "Never Cited" in cited(read(document(r"\nocite{*}"), BIB))


def test_what_is_missing_is_named():
    assert read(document(r"\cite{a,b}\input{results}")).remarks == (
        "No entry could be read for 2 cited keys: a, b. "
        "Upload the .bib or .bbl file with the draft.",
        "The upload lacks 1 file: results. Upload a zip of all.",
    )


@pytest.mark.parametrize(
    "source",
    [
        r"\icmltitle{TITLE}\begin{abstract}ABSTRACT\end{abstract}\section{Introduction}INTRO",
        r"\title[Short]{TITLE\thanks{A grant}}\abstract{ABSTRACT}\maketitle\section{Aim}INTRO",
        r"\title{TITLE}\section*{Abstract}ABSTRACT\section{\label{i}Introduction}INTRO\section{B}C",
        r"\title{TITLE}\begin{abstract}ABSTRACT\keywords{a \and b}\end{abstract}\maketitle INTRO",
        r"\begin{center}{\Large\bf TITLE}\end{center}\begin{abstract}ABSTRACT\end{abstract}INTRO",
        r"\title{TITLE}\chapter*{Abstract}ABSTRACT\chapter{Introduction}\section{Aim}INTRO",
    ],
)
def test_the_parts_are_found_however_a_class_marks_them(source):
    for mark, text in {"TITLE": TITLE, "ABSTRACT": ABSTRACT, "INTRO": INTRODUCTION}.items():
        source = source.replace(mark, text)
    draft = read(source, names=[""])
    assert (draft.title, draft.abstract, draft.introduction) == (TITLE, ABSTRACT, INTRODUCTION)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings_and_line_ends_do_not_matter(encoding):
    source = document(title="Motten überall % alt\n").replace("\n", "\r\n")
    assert read(source.encode(encoding)).title == "Motten überall"


DOUBLING = "".join(rf"\def\m{'x' * n}{{\m{'x' * (n + 1)}\m{'x' * (n + 1)}}}" for n in range(40))


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"a.tex": document(r"\input{b}"), "b.tex": r"\input{a}"}, "loop: a.tex → b.tex → a.tex"),
        ({"a.tex": document(r"\input{a}")}, "loop: a.tex → a.tex"),
        ({"a.tex": document(r"\a", r"\def\a{\b}\def\b{x\a}")}, r"macro \\a uses itself"),
        ({"a.tex": document(r"\m", DOUBLING)}, "limit of .* uses of macros"),
        ({"a.tex": document(r"\d{" * 40 + "x" + "}" * 40, r"\def\d#1{#1#1}")}, "limit of .* char"),
        ({"a.tex": document(), "../b.tex": ""}, "path ../b.tex leaves the archive"),
        ({"a.tex": document(), "/tmp/b.tex": ""}, "leaves the archive"),
        ({"a.tex": document(), "..\\b.tex": ""}, "leaves the archive"),
        ({"a.tex": document(), "b.png": bytes(10_000_000)}, "zip bomb"),
        ({"figure.png": "x"}, "holds no draft"),
    ],
)
def test_a_project_that_cannot_be_read_is_refused_with_the_cause(files, cause):
    with pytest.raises(InputError, match=cause):
        read(zipped(files), names=["project.zip"])


def test_nothing_outside_the_upload_or_the_drafts_folder_is_read(tmp_path):
    secret, folder = tmp_path / "secret.tex", tmp_path / "paper"
    secret.write_text("Leaked")
    folder.mkdir()
    (folder / "link.tex").symlink_to(secret)
    (folder / "intro.tex").write_text(r"Moths fly \cite{shades}.")
    (folder / "refs.bib").write_text(BIB)
    outside = rf"\input{{{secret}}}\input{{../secret}}\input{{link}}"
    source = document(rf"\section{{Introduction}}{outside}\input{{intro}}\bibliography{{refs}}")
    (folder / "main.tex").write_text(source)

    on_disk = read_draft_at(folder / "main.tex")

    assert (on_disk.introduction, cited(on_disk)) == ("Moths fly.", ["Lamp Shades"])
    assert read(source).introduction == ""


def test_a_part_that_is_cut_says_so():
    draft = read(document(abstract="Moths fly. " * 2000))
    assert draft.remarks == ("Only the first 10,000 characters of the abstract were read.",)


@pytest.mark.parametrize(
    ("entry", "is_preprint"),
    [
        ("Cy Reed. Lamp shades. In Proceedings of MOTH, 2024. arXiv:2401.00001.", False),
        ("Cy Reed. Lamp shades. arXiv preprint arXiv:2401.00001, 2024.", True),
        ("Cy Reed. 2024. Lamp shades. Preprint, arXiv:2401.00001.", True),
        ("C. Reed, Adv. Moth Phys. 2 (1998) 231 [hep-th/9711999].", False),
        ("C. Reed, hep-th/9711999.", True),
    ],
)
def test_a_printed_reference_is_a_preprint_only_if_it_names_no_other_venue(entry, is_preprint):
    inline = document(
        rf"\begin{{thebibliography}}{{9}}\bibitem{{a}} {entry}\end{{thebibliography}}"
    )
    for draft in (read(inline), read(f"{TITLE}\nReferences\n[1] {entry}", names=[""])):
        [paper] = draft.references
        assert paper.id in ("2401.00001", "hep-th/9711999")
        assert (paper.kind == "preprint") is is_preprint


def test_a_reference_keeps_the_words_which_say_that_it_is_unpublished():
    bib = "@unpublished{a, title={A}}\n@article{b, title={B}, journal={J}, note={submitted}}"
    from_bib = read(document(r"\cite{a,b}"), bib).references
    printed = read(f"{TITLE}\nReferences\nCy Reed. Lamp shades. In preparation, 2024.", names=[""])
    venues = [paper.venue for paper in (*from_bib, *printed.references)]
    assert venues == ["unpublished", "J, submitted", "In preparation"]


@pytest.mark.parametrize(
    ("name", "other", "its_text"),
    [
        ("diffusion.tex", "notes.tex", document(title="Notes")),
        ("moths.tex", "neurips_2024.tex", document("Use ten points. " * 99, title="Instructions")),
        ("sample-sigconf.tex", "plot.tex", r"\documentclass{article}\begin{document}\draw;"),
        ("main.tex", "main_old.tex", document(r"\cite{shades,Moon}", title="Older")),
    ],
    ids=["a word in its name", "a template", "a figure", "an older version"],
)
def test_the_draft_is_found_among_other_documents(name, other, its_text):
    draft = read(its_text, document(r"\cite{shades}"), BIB, names=(other, name, "refs.bib"))
    assert (draft.title, cited(draft)) == (TITLE, ["Lamp Shades"])


@pytest.mark.parametrize(
    ("preamble", "title"),
    [
        (r"\newtoggle{blind}", r"\iftoggle{blind}{Anonymous}{Moth} Flight"),
        (r"\setboolean{long}{true}", r"Moth \ifthenelse{\boolean{long}}{Flight}{Hops}"),
        (r"\newcommand{\stop}{\end{document}}", "Moth Flight"),
        ("", r"\parbox{5cm}{Moth} \replaced{Flight}{Hops}\st{ by Day}"),
        ("", r"Moth \cite{a}{ Flight}"),
    ],
)
def test_the_title_is_what_tex_would_print(preamble, title):
    assert read(document(preamble=preamble, title=title)).title == "Moth Flight"


@pytest.mark.parametrize(
    ("option", "codec", "word"),
    [("latin2", "latin2", "Ćmy"), ("cp1251", "cp1251", "Моль"), ("applemac", "mac_roman", "Öl")],
)
@pytest.mark.parametrize("is_resaved", [False, True])
def test_the_declared_encoding_holds_for_every_file(option, codec, word, is_resaved):
    main = document(r"\cite{a}", rf"\usepackage[{option}]{{inputenc}}", title=word)
    files = (
        text.encode("utf-8" if is_resaved else codec)
        for text in (main, f"@book{{a, title={{{word}}}}}")
    )
    draft = read(*files)
    assert (draft.title, cited(draft)) == (word, [word])


def test_a_thesis_has_its_acknowledgements_before_its_introduction():
    body = r"\begin{acknowledgements}Thanks.\end{acknowledgements}\chapter{Introduction}"
    draft = read(document(body + INTRODUCTION).replace(r"\title", r"\thesistitle"))
    assert (draft.title, draft.introduction) == (TITLE, INTRODUCTION)


def test_a_bibliography_may_be_within_the_source():
    preamble = rf"\begin{{filecontents*}}{{refs.bib}}{BIB}\end{{filecontents*}}"
    assert cited(read(document(r"\cite{shades}", preamble))) == ["Lamp Shades"]


def test_authors_are_numbered_as_in_ieees_template():
    block = r"\IEEEauthorblockN{%s}\IEEEauthorblockA{Lampeter}"
    names = (r"1\textsuperscript{st} Wei Ai", r"2\textsuperscript{nd} Tom Schooling")
    preamble = r"\author{" + r"\and".join(block % name for name in names) + "}"
    assert [a.name for a in read(document("", preamble)).authors] == ["Wei Ai", "Tom Schooling"]


def test_a_broken_entry_is_named_where_all_are_cited():
    draft = read(document(r"\nocite{*}"), BIB + "@article{torn, title={Torn, year=2020}")
    assert draft.remarks[0].startswith("No paper was recognised in 1 reference: torn.")
