"""Bibliographies in arXiv's HTML. All but the recorded pages are fictional."""

import pytest

from citewire.formats.arxiv_html import read_bibliography
from citewire.model.errors import InputError
from tests.standins.arxiv_html import page

TITLE = "Dragons in thermals: a long, cold field study"


def em(text):
    return f'<em class="ltx_emph ltx_font_italic">{text}</em>'


def field(name, text):
    return f'<span class="ltx_text ltx_bib_{name}">{text}</span>'


def cite(*numbers):
    links = ", ".join(f'<a href="#bib.bib{n}" class="ltx_ref">{n}</a>' for n in numbers)
    return f'<cite class="ltx_cite">[{links}]</cite>'


def papers(*blocks):
    return [entry.paper for entry in read_bibliography(page("", [blocks]).encode())]


STYLES = {
    "plain": ["Zoë Quill and Wen Dao.", f"{TITLE}.", f"{em('J. Wings')}, 3(2):1–9, 2021."],
    "misc": ["Zoë Quill and Wen Dao.", f"{TITLE}, March 2021."],
    "acl": ["Zoë Quill and Wen Dao. 2021a.", f'<a href="https://a.example">{TITLE}</a>.', "In W."],
    "acm": ["Zoë Quill and Wen Dao. 2021.", f"{TITLE}. In {em('Proc. WING')}. ACM, 1–9."],
    "apalike": ["Quill, Z. and Dao, W. (2021).", f"{TITLE}.", em("Journal of Wings")],
    "apacite": ["Quill, Z., &amp; Dao, W.", "(2021).", f"{TITLE}.", em("Journal of Wings")],
    "icml": ["Quill, Z. and Dao, W.", f"{TITLE}.", f"In {em('WING')}, pp. 1987–1999, 2021."],
    "book": ["Z. Quill and W. Dao.", f"{em(TITLE)}.", "Wing Press, 2021."],
    "biblatex": ["Zoë Quill and Wen Dao", f"“{TITLE}”", f"In {em('J. Wings')}, 2021"],
    "ieee": [f"Z. Quill and W. Dao, “{TITLE},” in {em('Proc. WING')}, 2021, pp. 1–9."],
    "lncs": [f"Quill, Z., Dao, W.: {TITLE}. In: WING. pp. 1–9 (2021)"],
    "elsevier": [f"Z. Quill, W. Dao, {TITLE}, J. Wings 3 (2021) 1–9."],
    "elsarticle": ["Z. Quill, W. Dao,", f"{TITLE},", "J. Wings 3 (2021) 1–9."],
    "nature": [f"Quill, Z. &amp; Dao, W. {TITLE}. {em('Nat. Wings')} 3, 1–9 (2021)."],
    "vancouver": [f"Quill Z, Dao W. {TITLE}. J Wings. 2021;3(2):1-9."],
    "springer": [f"Quill Z, Dao W (2021) {TITLE}. J Wings 3:1–9"],
    "revtex": [f"Z. Quill and W. Dao, {TITLE}, Phys. Wings 3, 012345 (2021)."],
    "jhep": [f"Z. Quill and W. Dao, {em(TITLE)}, {em('JHEW')} 03 (2021) 009."],
    "ams": [f"Zoë Quill and Wen Dao, {em(TITLE)}, Ann. of Wings 3 (2021), no. 2, 1–9."],
    "bib file": [
        field("author", "Z. Quill and W. Dao") + field("year", " (2021)"),
        field("title", TITLE),
    ],
}


@pytest.mark.parametrize("style", STYLES)
def test_each_style_gives_the_title_the_authors_and_the_year(style):
    [paper] = papers(*STYLES[style])
    assert (paper.title, paper.year) == (TITLE, 2021)
    assert [author.name.split()[-1] for author in paper.authors] == ["Quill", "Dao"]


@pytest.mark.parametrize(
    ("ending", "ids"),
    [
        ("arXiv:2103.90001v2 [cs.CL].", ["2103.90001"]),
        ("[2103.90001].", ["2103.90001"]),
        ("[hep-th/9703901].", ["hep-th/9703901"]),
        ('<a href="https://doi.org/10.5555/A%3A1">Phys. Wings 3</a>.', ["10.5555/a:1"]),
        ('<a href="https://doi.org/10.5555/2103.90001">Link</a>', ["10.5555/2103.90001"]),
        ("doi:10.1145/2103.90001.", ["10.1145/2103.90001"]),
        ("<span>https://arxiv.org/abs/2103.90001</span>Accessed today", ["2103.90001"]),
        ("hep-th/9703901; W. Dao, hep-th/9703902.", ["hep-th/9703901", "hep-th/9703902"]),
        ("Phys. Wings 3, 9 (2021).", []),
    ],
)
def test_an_entry_without_a_title_is_known_by_its_identifiers(ending, ids):
    assert [paper.id for paper in papers(f"Z. Quill, {ending}")] == ids


def sentences(paragraph):
    entries = [[f"arXiv:2103.9000{n}"] for n in (1, 2)]
    return [entry.sentence for entry in read_bibliography(page(paragraph, entries).encode())]


def test_an_entry_gets_the_first_sentence_that_cites_it_and_says_something():
    note = '<span class="ltx_note">1 A footnote. It has two sentences.</span>'
    formula = '<math alttext="k&lt;n"><mi>k</mi></math>'
    assert sentences(
        f"Wings {cite(1)}. Dragons fly. Quill et al. {cite(1)} show{note} that they do so if "
        f"{formula}, as in Fig. 2. Others {cite(1)} have their doubts about it."
    ) == ["Quill et al. [1] show that they do so if $k<n$, as in Fig. 2.", None]


def test_a_long_sentence_is_cut_around_the_citation():
    first, second = sentences(f"See {cite(1)} {'and so on ' * 99}up to {cite(2)} {'or so ' * 99}.")
    assert (first[:7], first[-2:], second[:2], second[-2:]) == ("See [1]", " …", "… ", " …")
    assert "up to [2] or so" in second
    assert max(len(first), len(second)) <= 400


@pytest.mark.parametrize("body", ["", "<html>Sign in</html>", page("Text", [["x"]])[:-30]])
def test_what_is_not_a_whole_paper_is_refused(body):
    with pytest.raises(InputError):
        read_bibliography(body.encode())


def test_a_recorded_page_without_a_bibliography_has_no_entries(recorded):
    assert read_bibliography(recorded("arxiv/html_2401.00001v1_no_biblist_trimmed.html")) == []


@pytest.mark.parametrize(
    ("name", "entries", "with_id"), [("1706.03762v7", 40, 22), ("2601.00086v3", 46, 41)]
)
def test_every_recorded_entry_has_a_title(recorded, name, entries, with_id):
    found = [e.paper for e in read_bibliography(recorded(f"arxiv/html_fulltext_{name}.html"))]
    assert sum(bool(paper.title and paper.authors) for paper in found) == entries
    assert sum(not paper.id.startswith("text:") for paper in found) == with_id
