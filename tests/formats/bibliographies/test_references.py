"""Formatted references, as in a CV or a `.bbl` file. All are fictional."""

import io
import textwrap

import pytest

from citewire.formats.bad_entry import BadEntry
from citewire.formats.bibliographies.mentions import mentioned
from citewire.formats.files import open_file
from citewire.model.errors import InputError

STYLES = {
    "ACM": "Ada B. Lee and Bo Chen. 2021. {}. In Proceedings of MOTH. ACM, 1990–1999.",
    "APA": "Lee, A. B., & Chen, B. (2021). {}. Moth Letters, 4(2), 1–9.",
    "Chicago": 'Lee, Ada B., and Bo Chen. "{}." Moth Letters 4, no. 2 (2021): 1-9.',
    "Elsevier": "A.B. Lee, B. Chen, {}, Moth Lett. 4 (2021) 1–9.",
    "Harvard": "Lee, A.B. and Chen, B., 2021. {}. Moth Letters, 4(2), pp.1-9.",
    "IEEE": "A. B. Lee and B. Chen, “{},” in Proc. MOTH, 2021, pp. 1–9.",
    "LNCS": "Lee, A.B., Chen, B.: {}. In: MOTH, pp. 1–9. Springer (2021)",
    "Nature": "Lee, A. B. & Chen, B. {}. Moth Lett. 4, 1–9 (2021).",
    "plain": "Ada B. Lee* and Bo Chen. {}. Moth Letters, 4(2):1–9, 2021.",
    "title first": "{}. Ada B. Lee, Bo Chen. MOTH 2021.",
    "Vancouver": "Lee AB, Chen B, et al. {}. Moth Lett. 2021;4(2):1-9.",
}
TITLES = ["Moths prefer lamps: a survey of 1999 nights", "Lamp Shades", "Why Moths Circle a Flame"]


def records(text):
    return list(open_file(io.BytesIO(text.encode()), "list").records)


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("marker", ["", "[{}] ", "{}. ", "• "])
@pytest.mark.parametrize("width", [45, 200])
def test_a_reference_without_an_identifier_gives_title_authors_and_year(style, marker, width):
    entries = (marker.format(n) + STYLES[style].format(title) for n, title in enumerate(TITLES, 1))
    if style == "title first" and not marker:
        width = 200  # Nothing would show where a wrapped one begins.
    papers = records("Publications\n" + "\n".join(textwrap.fill(entry, width) for entry in entries))
    assert [(paper.title, paper.date) for paper in papers] == [(t, "2021") for t in TITLES]
    assert all([a.name.split()[-1] for a in p.authors] == ["Lee", "Chen"] for p in papers)


@pytest.mark.parametrize(
    ("rest", "title"),
    [
        (", 2021.", "Moths prefer lamps"),
        (", March 2021. URL https://example.org/moths.", "Moths prefer lamps"),
        (", 2019. Moth Letters, 7(1):7-30, 2021.", "Moths prefer lamps, 2019"),
    ],
)
def test_the_year_of_an_entry_without_a_venue_is_no_part_of_its_title(rest, title):
    [paper] = records(f"[1] Ada Lee and Bo Chen. Moths prefer lamps{rest}")
    assert (paper.title, paper.date) == (title, "2021")


@pytest.mark.parametrize("marker", ["", "[1] "])
@pytest.mark.parametrize(
    "ending",
    [
        "\nhttps://doi.org/10.5555/moth-a.12",
        " https://doi.org/\n10.5555/moth-a.12",
        " https://doi.org/10.\n5555/moth-a.12",
        " doi:10.5555/moth-\na.12.",
        " doi:10.5555/moth-a.\n12",
    ],
)
def test_a_doi_is_found_wherever_the_line_breaks(marker, ending):
    reference = marker + STYLES["APA"].format("Moths prefer\nlamps") + ending + "\n"
    assert [paper.id for paper in records(reference * 2)] == ["10.5555/moth-a.12"] * 2


def test_a_reference_with_a_doi_and_an_arxiv_id_is_one_paper():
    [paper] = records(STYLES["ACM"].format("Moths") + " arXiv:2101.00001 doi:10.5555/m")
    assert paper.identifiers == {"2101.00001", "10.5555/m"}


def test_a_paper_in_press_has_its_title_and_no_year():
    [paper] = records("Lee, A., & Chen, B. (in press). Moths prefer lamps. Moth Letters.")
    assert (paper.title, paper.date) == ("Moths prefer lamps", "")


def test_an_entry_that_is_not_understood_is_named_even_if_it_comes_first():
    problem, paper = records("Papers\n[1] something about moths\n[2] doi:10.5555/m")
    assert (problem.line, paper.id) == (2, "10.5555/m")


def test_an_arxiv_id_that_is_a_digit_short_is_not_taken_for_another_paper():
    old, problem = records("1412.9991\n2403.9991")
    assert (old.id, problem.line) == ("1412.9991", 2)
    assert "2403.99910" in problem.message


@pytest.mark.parametrize(
    "text", ["Moths Prefer Lamps\nLamp Shades: A Survey of 2021", "Dear Ada. See you in May 2021."]
)
def test_titles_and_prose_are_not_references(text):
    with pytest.raises(InputError, match="no format"):
        records(text)


@pytest.mark.parametrize(
    ("text", "doi"),
    [
        ("https://example.org/moth/advance-article/doi/10.5555/moth/m1/7000001?x=1", "moth/m1"),
        ("https://example.org/m/article-pdf/doi/10.5555/m_1/70001/m_1.pdf", "m_1"),
        ("https://doi.org/10.5555/moth/4/7000001", "moth/4/7000001"),
        ("https://example.org/article/10.5555/m1/figures/5", "m1"),
        ("(see https://example.org/articles/10.5555/m1/full).", "m1"),
        ("https://example.org/content/pdf/10.5555%2Fm1.pdf", "m1"),
        ("https://example.org/article?id=10.5555/m1&type=print", "m1"),
        ("10.5555/m1,read,2021", "m1"),
        ("|10.5555/m1|read|", "m1"),
        (r"\href{https://doi.org/10.5555/m\_1}{\path{doi:10.5555/m\_1}}.", "m_1"),
        ('<a href="https://doi.org/10.5555/m1">10.5555/m1</a>', "m1"),
        ("DOI：10.5555/m1。", "m1"),
        ("10.5555/1520(1999)1<2:M>2.0.CO;2", "1520(1999)1<2:m>2.0.co;2"),
    ],
)
def test_a_doi_ends_where_its_surroundings_begin(text, doi):
    assert mentioned(text) == [f"10.5555/{doi}"]


@pytest.mark.parametrize(
    "source",
    [
        r"""\bibitem[{Lee and Ch{\'e}n(2021)}]{a} Ada Lee and Bo~Ch{\'e}n. 2021.
        \newblock \href {https://example.org} {Moths prefer {L}amps}. \newblock In \emph{MOTH}.""",
        r"""\bibitem{a} Ada Lee and Bo Ch\'en, ``Moths prefer Lamps,'' \emph{Moth Lett.}, 2021.""",
        r"""\bibitem[Lee(2021)]% a comment
        {a} \bibfield{author}{\bibinfo{person}{Ada Lee} {and} \bibinfo{person}{Bo Chén}.}
        \bibinfo{year}{2021}\natexlab{}. \newblock \showarticletitle{Moths prefer Lamps}. In
        \bibinfo{booktitle}{\emph{MOTH}}. \newblock""",
        r"""\entry{a}{article}{} \name{author}{2}{}{% a comment
        {{hash=1}{family={Lee}, familyi={L\bibinitperiod}, given={Ada}}}
        {{hash=2}{family={Chén}, given={Bo}}}}
        \field{title}{Moths prefer {L}amps} \field{year}{2021} \endentry""",
    ],
    ids=["natbib", "IEEE", "ACM", "biblatex"],
)
def test_each_style_of_bbl_file_gives_the_paper(source):
    [paper] = records(source)
    assert (paper.title, paper.date) == ("Moths prefer Lamps", "2021")
    assert [author.name for author in paper.authors] == ["Ada Lee", "Bo Chén"]


ENTRIES = {
    "BibTeX": "@misc{a, title = {Moths}}\n",
    "RIS": "TY  - JOUR\nTI  - Moths\nER  -\n",
    "EndNote": "%0 Book\n%T Moths\n",
}


@pytest.mark.parametrize("entry", ENTRIES.values())
def test_identifiers_between_the_entries_of_another_format_are_papers(entry):
    papers = records(f"10.5555/a\nMy papers\n{entry}\n2101.00001\n")
    assert sorted(paper.title or paper.id for paper in papers) == [
        "10.5555/a",
        "2101.00001",
        "Moths",
    ]


def test_an_entry_in_a_second_format_is_named():
    paper, problem = records(ENTRIES["RIS"] + ENTRIES["BibTeX"])
    assert (paper.title, type(problem), problem.line) == ("Moths", BadEntry, 4)


@pytest.mark.parametrize("name", ["Lee, A., and ", "Lee AB, and ", "A. de Lee, ", "A. B. Lee Bo, "])
def test_a_long_list_of_names_that_leads_nowhere_is_given_up(name):
    """A pattern that tries each reading of each name would never end."""
    [paper, problem] = records(f"1. 10.1000/moth.1\n2. {name * 150}(")
    assert paper.id == "10.1000/moth.1"
    assert isinstance(problem, BadEntry)
