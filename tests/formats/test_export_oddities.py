"""Oddities of real exports and feeds. All papers and people here are fictional."""

import io
import json

import pytest

from citewire.formats.files import BadEntry, open_file


def read(text):
    return list(open_file(io.BytesIO(text.encode()), "file").records)


def item(inside, title="Moths at night"):
    channel = '<rss xmlns:dc="http://purl.org/dc/elements/1.1/"><channel><title>Moths</title>'
    [paper] = read(f"{channel}<item><title>{title}</title>{inside}</item></channel></rss>")
    return paper


def people(paper):
    return " | ".join(author.name for author in paper.authors)


@pytest.mark.parametrize(
    ("creators", "expected"),
    [
        (["Lee, Ada; Universidad de Luz, Peru", "Chen, Bo; CNRS"], "Ada Lee | Bo Chen"),
        (["Ada Lee, Lamp Institute, Oslo", "Bo Chen, Dept. of Moths"], "Ada Lee | Bo Chen"),
        (["Lee, Ada; Moth Group, Luz University", "Chen, Bo"], "Ada Lee | Bo Chen"),
        (["Ada Lee; Luz University; Bo Chen; Lamp Institute"], "Ada Lee | Bo Chen"),
        (["Lee, Ada; Royal Moth Hospital"], "Ada Lee"),
        (["Ada Lee (Luz University), Bo Chen (Lamp Institute, Oslo)"], "Ada Lee | Bo Chen"),
        (
            ["Lee, Ada; Luz University Moth Study Group"],
            "Ada Lee | Luz University Moth Study Group",
        ),
        (["Lee, Ada; Luz University", "Institute of Moths"], "Ada Lee | Institute of Moths"),
        (["Ada Lee, Bo Chen, Institute of Moths"], "Ada Lee | Bo Chen | Institute of Moths"),
        (["Department of Moths"], "Department of Moths"),
    ],
)
def test_an_affiliation_is_no_author_but_a_group_is(creators, expected):
    assert people(item("".join(f"<dc:creator>{c}</dc:creator>" for c in creators))) == expected


@pytest.mark.parametrize(
    ("above", "authors"),
    [
        (
            "<b>Moths at night</b><br>Ada Lee<br>M. Sci., 1, 2–9, https://doi.org/10.5/m, 2026",
            "Ada Lee",
        ),
        (
            "<b>Moths at night</b><br>Ada Lee and Bo Chen<br>Sphere, https://doi.org/10.5/m, 2026"
            "<br><b>Preprint under review for MS</b> (discussion: open, 0 comments)",
            "Ada Lee | Bo Chen",
        ),
        ("<p>by Ada Lee, Bo Chen</p>", "Ada Lee | Bo Chen"),
        ("<p>Moths at Night.</p>", ""),
    ],
)
def test_a_byline_without_a_label_is_no_part_of_the_abstract(above, authors):
    paper = item(f"<description><![CDATA[{above}<br>They fly.]]></description>")
    assert (people(paper), paper.abstract) == (authors, "They fly.")


def test_a_heading_is_not_taken_for_a_byline():
    assert people(item("<description><![CDATA[Key Points<br>They fly.]]></description>")) == ""


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("R&D, Q&A & AT&T; &amp; caf&eacute; &#233;", "R&D, Q&A & AT&T; & café é"),
        ("<![CDATA[R&D]]> and S&P", "R&D and S&P"),
    ],
)
def test_a_bare_ampersand_is_text(written, meant):
    paper = item("<link>https://moths.example/?a=1&copy=2&id=3</link>", written)
    assert (paper.title, paper.url) == (meant, "https://moths.example/?a=1&copy=2&id=3")


@pytest.mark.parametrize(
    ("glued", "expected"),
    [
        ("Ada MacLeeB. ChenÉmile Roy", "Ada MacLee | B. Chen | Émile Roy"),
        ("Thanh LeAda DeWittYoungJin Kim", "Thanh Le | Ada DeWitt | YoungJin Kim"),
        ("Bo Chen Jr.Cy van RoyJean-Luc DuBois", "Bo Chen Jr. | Cy van Roy | Jean-Luc DuBois"),
        ("JoAnn McLee", "JoAnn McLee"),
    ],
)
def test_springer_link_puts_nothing_between_names(glued, expected):
    [paper] = read(f"Item Title,Item DOI,Authors,Year\nMoths,10.5555/m,{glued},2020")
    assert people(paper) == expected


def test_a_capital_inside_a_name_divides_nothing_in_other_tables():
    papers = read('Title,Authors,Year\nMoths,Mary JoAnn Lee,2020\nBees,"Bo Chen, Cy Roy",2020')
    assert people(papers[0]) == "Mary JoAnn Lee"


@pytest.mark.parametrize("end", ["ER  - \n", "\n"])
def test_a_ris_entry_may_give_its_type_anywhere(end):
    entries = (f"ID  - 1\nT1  - {t}\nAU  - Lee, Ada\nTY  - JOUR\n{end}" for t in ("Moths", "Bees"))
    papers = read("".join(entries))
    assert [(p.title, people(p)) for p in papers] == [("Moths", "Ada Lee"), ("Bees", "Ada Lee")]


def test_a_label_in_a_ris_abstract_is_no_tag():
    [paper] = read("TY  - JOUR\nTI  - Moths\nN2  - Why.\nAIMS- See.\nUSE - No.\nDOI - 10.5555/m")
    assert (paper.abstract, paper.id) == ("Why. AIMS- See. USE - No.", "10.5555/m")


@pytest.mark.parametrize(
    ("title", "subtitle", "whole"),
    [
        (["Moths"], ["a <i>survey</i>"], "Moths: a survey"),
        ("Why moths?", "A survey", "Why moths? A survey"),
        ("Moths: A Survey", ["a survey"], "Moths: A Survey"),
        ("Moths", [], "Moths"),
    ],
)
def test_a_csl_subtitle_joins_its_title_once(title, subtitle, whole):
    [paper] = read(json.dumps({"title": title, "subtitle": subtitle, "issued": {}}))
    assert paper.title == whole


@pytest.mark.parametrize(
    "text",
    [
        "PMID- 1\nTI  - Moths.\nDP  - 2018 Jul 24",
        "TY  - JOUR\nTI  - Moths\nPY  - 2018\nDA  - Jul 24",
        "@article{a, title={Moths}, year=2018, month=jul, day=24}",
        "Title,Authors,Date\nMoths,Ada Lee,24-Jul-18",
        "PT J\nAU Lee, A\nTI Moths\nPD JUL 24\nPY 2018\nER",
    ],
)
def test_each_format_keeps_the_day(text):
    assert [paper.date for paper in read(text)] == ["2018-07-24"]


def test_chapters_by_one_author_that_share_a_doi_stay_apart_and_a_repeat_does_not():
    titles = ("Moths at night", "Bees in winter", "Moths at Night")
    text = "".join(
        f"TY  - CHAP\nTI  - {t}\nAU  - Lee, A\nDO  - 10.5555/b\nER  - \n" for t in titles
    )
    moths, bees, remark, again = read(text)
    assert moths.id == again.id == "10.5555/b" != bees.id
    assert isinstance(remark, BadEntry)
    assert "“Bees in winter” has the same DOI" in remark.message
