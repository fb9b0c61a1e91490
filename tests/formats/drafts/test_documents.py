"""Drafts as PDFs, Word files and plain text. All the papers are fictional."""

import io
import json
import textwrap

import docx
import pytest
from docx.enum.style import WD_STYLE_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from citewire.formats.drafts import read_draft, upload
from citewire.formats.limits import DOCUMENT
from citewire.model.errors import InputError
from tests.formats.documents import (
    ABSTRACT,
    CITED,
    INTRODUCTION,
    PASSWORD,
    PICTURE,
    TITLE,
    first_page,
    pdf,
    stamp,
    text,
    zipped,
)

STYLES = {
    "IEEE": "[{n}] C. Reed and D. Fen, “{title},” in Proc. Night Conference, 2021, pp. 1–9.",
    "ACL": "Cy Reed and Di Fen. 2021. {title}. In Proceedings of the Night Conference, pages 1–9.",
    "APA": "Reed, C., & Fen, D. (2021). {title}. Moth Letters, 4(2), 1–9.",
    "Elsevier": "[{n}] C. Reed, D. Fen, {title}, Moth Lett. 4 (2) (2021) 1–9.",
    "REVTeX": "[{n}] C. Reed and D. Fen, {title}, Phys. Rev. E 4, 19 (2021).",
    "AGU": "Reed, C., and D. Fen (2021), {title}, Moth Lett., 4(2), 1–9.",
    "AMS": "{n}. Cy Reed and Di Fen, {title}, Moth Letters 4 (2021), no. 2, 1–9.",
}


def entries(style):
    return [STYLES[style].format(n=n, title=title) for n, title in enumerate(CITED, 1)]


def read(data):
    [draft] = upload.read([("draft", data.encode() if isinstance(data, str) else data)], DOCUMENT)
    return draft


def assert_whole(draft):
    assert (draft.title, draft.abstract, draft.introduction) == (TITLE, ABSTRACT, INTRODUCTION)
    assert [author.name for author in draft.authors] == ["Ada Quill", "Bo Marsh"]
    assert [(paper.title, paper.year) for paper in draft.references] == [(t, 2021) for t in CITED]
    assert draft.remarks == ()


def paper(listed, **more):
    """The list runs from the left column into the right one, and an appendix follows it."""
    places = [(72, 130), (72, 94), (320, 700)]
    last_page = [
        text("References", 150, size=12, bold=True),
        *(text(e, y, x=x, width=45, hanging=12) for e, (x, y) in zip(listed, places, strict=False)),
        text("A Proofs", 640, x=320, size=12, bold=True),
        text("Ed Oak and Flo Ash. 1999. This is not a reference. Nor this.", 620, x=320, width=45),
        text("2", 30, x=300),
    ]
    opening = first_page() + text("2 Method", 430, size=12, bold=True) + text("We filmed.", 410)
    return pdf(stamp("arXiv:2401.00001v1 [cs.CV] 1 Jan 2024") + opening, "".join(last_page), **more)


@pytest.mark.parametrize("style", STYLES)
def test_a_pdf_gives_all_its_parts(style):
    assert_whole(read(paper(entries(style))))


def test_a_reference_without_a_title_is_known_by_its_link_or_else_by_its_venue():
    listed = [f"[{n}] C. Reed and D. Fen, Phys. Rev. E {n}, 19 (2021)." for n in (1, 2)]
    link = "/Annots [<< /Subtype /Link /Rect [90 127 200 139] /A << /S /URI /URI (%s) >> >>]"
    draft = read(paper(listed, page_entries=link % "https://doi.org/10.1000/moth.1"))
    linked, other = draft.references
    assert (linked.id, linked.title) == ("10.1000/moth.1", "")
    assert (other.title, other.venue, other.year) == ("", "Phys. Rev. E 2, 19", 2021)
    assert draft.remarks[0].startswith("References without a title, DOI or arXiv id: 1.")


def test_the_line_numbers_of_a_copy_for_review_are_not_text():
    lines = textwrap.wrap(f"{ABSTRACT} {INTRODUCTION}", 35)
    numbered = "".join(
        text(str(n), 600 - 12 * n, x=40) + text(line, 600 - 12 * n)
        for n, line in enumerate(lines, 1)
    )
    draft = read(pdf(text(TITLE, 700, size=17) + numbered))
    assert draft.abstract == f"{ABSTRACT} {INTRODUCTION}"


def word_file(*extra):
    document = docx.Document()
    document.add_paragraph("Submitted to Moth Letters")
    document.add_heading(TITLE, 0)
    byline = document.add_paragraph("Ada Quill")
    byline.add_run("a").font.superscript = True
    byline.add_run(", Bo Marsh")
    document.add_paragraph().add_run("Abstract").bold = True
    document.add_paragraph(ABSTRACT)
    document.add_paragraph("Keywords: moths, lamps")
    document.add_heading("Introduction")
    introduction = document.add_paragraph(INTRODUCTION[:20])
    for xml in (
        f"<w:ins {nsdecls('w')}><w:r><w:t>{INTRODUCTION[20:]}</w:t></w:r></w:ins>",
        f"<w:del {nsdecls('w')}><w:r><w:delText>Deleted.</w:delText></w:r></w:del>",
        *extra,
    ):
        introduction._p.append(parse_xml(xml))
    document.add_heading("How we filmed")
    document.add_paragraph("By night.")
    document.add_heading("References")
    for entry in entries("APA"):
        document.add_paragraph(entry)
    document.add_paragraph("Figure 1. A moth.")
    document.save(stream := io.BytesIO())
    return stream.getvalue()


def test_a_word_file_gives_all_its_parts_with_its_changes_accepted():
    assert_whole(read_draft([("draft.docx", word_file())]))


def test_a_reference_managers_field_gives_the_exact_paper():
    item = {"title": CITED[2], "DOI": "10.1000/dust", "issued": {"date-parts": [[2021]]}}
    code = "ADDIN ZOTERO_ITEM CSL_CITATION " + json.dumps({"citationItems": [{"itemData": item}]})
    draft = read(word_file(f"<w:r {nsdecls('w')}><w:instrText>{code}</w:instrText></w:r>"))
    assert [paper.doi for paper in draft.references] == ["10.1000/dust", None, None]


@pytest.mark.parametrize(
    ("width", "gap", "mark"), [(999, "\n", ""), (72, "\n\n", "## "), (72, "\n", "")]
)
def test_plain_text_gives_all_its_parts_however_it_is_wrapped(width, gap, mark):
    parts = [TITLE, "Ada Quill, Bo Marsh", f"{mark}Abstract", ABSTRACT, f"{mark}1 Introduction"]
    parts += [INTRODUCTION, f"{mark}2 Method", "We filmed.", f"{mark}References", *entries("IEEE")]
    assert_whole(read(gap.join(textwrap.fill(part, width) for part in parts)))


@pytest.mark.parametrize(
    ("pasted", "title", "abstract"),
    [
        (ABSTRACT, "", ABSTRACT),
        (textwrap.fill(ABSTRACT, 60), "", ABSTRACT),
        (f"{TITLE}\n{ABSTRACT}", TITLE, ABSTRACT),
        (f"Title: {TITLE}\r\nAbstract: {ABSTRACT}", TITLE, ABSTRACT),
        (f"{TITLE}\n\nWe film moths.", TITLE, "We film moths."),
        (TITLE, TITLE, ""),
    ],
)
def test_a_pasted_abstract_is_kept_whole(pasted, title, abstract):
    draft = read(pasted)
    assert (draft.title, draft.abstract) == (title, abstract)


def test_no_pasted_paragraph_is_lost_for_want_of_headings():
    draft = read(f"{TITLE}\n\n{ABSTRACT}\n\n{INTRODUCTION}")
    assert (draft.abstract, draft.introduction) == (ABSTRACT, INTRODUCTION)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (pdf(PICTURE, PICTURE), "scanned"),
        (pdf(PICTURE + text("Downloaded from the library on 1 May 2020", 20)), "scanned"),
        (pdf(first_page(), trailer=PASSWORD), "encrypted"),
        (pdf(*[""] * 5000), "5,000 pages, more than the limit of 1,000"),
        (pdf(first_page())[:200], "cut short or damaged"),
        (zipped({"word/document.xml": b" " * 10_000_000}), "zip bomb"),
        (zipped({"word/document.xml": '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'}), "entities"),
        (zipped({"a.pdf": pdf(first_page()), "b.pdf": pdf(first_page())}), "several documents"),
        (b"\xd0\xcf\x11\xe0", "old or encrypted Word file"),
        (b"\x89PNG\r\n", "no format"),
        (b"@misc{a, title={Moths}}", "only a bibliography"),
        (b" \n", "empty"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_read_is_refused_with_the_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        read(data)


@pytest.mark.parametrize(
    "entry",
    [
        "Reed C., Fen D. J., Oak E., 2021, Moth Letters, 21, 1901",
        "Reed, C., D. Fen, and E. Oak (2021), Nucl. Phys. B 443, 85.",
        "C. Reed and D. Fen, in Proceedings of the Night Conference (2021) pp. 1–9.",
    ],
)
def test_a_venue_is_never_taken_for_the_title_that_a_style_leaves_out(entry):
    [paper] = read(f"{TITLE}\nReferences\n{entry}").references
    assert (paper.title, paper.authors[0].name, paper.year) == ("", "C. Reed", 2021)


def test_a_title_in_quotes_may_look_like_a_volume_and_a_page():
    entry = STYLES["IEEE"].format(n=1, title="Moths in 3,4 dimensions")
    assert read(f"{TITLE}\nReferences\n{entry}").references[0].title == "Moths in 3,4 dimensions"


def test_a_footnote_is_not_a_list_of_references():
    assert read(pdf(first_page() + text("1 Cy Reed. Told to us in 2021.", 90))).references == ()


def test_a_page_that_ends_in_10_is_not_the_start_of_a_doi():
    listed = "\n\n".join(entry.replace("1–9", "101–10") for entry in entries("APA"))
    assert [paper.title for paper in read(f"{TITLE}\nReferences\n{listed}").references] == CITED


def test_a_table_of_contents_is_not_taken_for_the_sections():
    contents = ["Contents", "Introduction", "Method", "References"]
    parts = [TITLE, "Ada Quill, Bo Marsh", "Abstract", ABSTRACT, *contents, "Introduction"]
    assert_whole(read("\n".join([*parts, INTRODUCTION, "Method", "References", *entries("APA")])))


def test_markdowns_front_matter_is_read_without_its_marks():
    draft = read(f'---\ntitle: "{TITLE}"\nabstract: |\n  {ABSTRACT}\n---\n')
    assert (draft.title, draft.abstract) == (TITLE, ABSTRACT)


def test_words_styles_decide_what_is_an_author_and_a_heading():
    document = docx.Document()
    document.styles.add_style("Author", WD_STYLE_TYPE.PARAGRAPH)
    for words, style in [(TITLE, "Title"), ("Field Notes", "Subtitle"), ("Ada Quill", "Author")]:
        document.add_paragraph(words, style)
    document.add_heading("Introduction")
    document.add_paragraph(INTRODUCTION)
    document.add_paragraph().add_run("Our contribution").bold = True
    document.add_paragraph(ABSTRACT)
    document.add_heading("Method")
    document.save(stream := io.BytesIO())
    draft = read(stream.getvalue())
    assert [author.name for author in draft.authors] == ["Ada Quill"]
    assert draft.introduction == f"{INTRODUCTION}\n\nOur contribution\n\n{ABSTRACT}"


def test_entries_without_indent_or_space_are_told_apart_by_their_authors():
    lines = [line for entry in entries("APA") for line in textwrap.wrap(entry, 50)]
    listed = "".join(text(line, 680 - 12 * n) for n, line in enumerate(lines))
    draft = read(pdf(first_page(), text("References", 700, size=12, bold=True) + listed))
    assert [paper.title for paper in draft.references] == CITED
