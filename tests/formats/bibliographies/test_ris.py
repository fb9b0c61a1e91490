"""The entries here are fictional."""

from dataclasses import replace

import pytest

from citewire.formats.bibliographies import ris
from citewire.model.paper import Paper
from citewire.model.people import Author

KITES = Paper(
    id="10.1000/kite.1",
    title="Kites when k<n and m>2",
    abstract="They fly. AI - or not.",
    authors=(Author("Ada Quill"), Author("Bo Reed")),
    date="2019",
    kind="journal",
    venue="Kite Letters",
)
NEW_TAGS = """TY  - JOUR
TI  - Kites when
      k<n and m>2
AU  - Quill, Ada
AU  - Reed, Bo
AB  - <p>They fly.
AI - or not.</p>
T2  - Kite Letters
PY  - 2019///
DO  - 10.1000/KITE.1
ER  -
"""
OLD_TAGS = NEW_TAGS.replace("TI  -", "T1  -").replace("AU  -", "A1  -").replace("PY  -", "Y1  -")
MEDLINE = """PMID- 1
DP  - 2019 Mar
TI  - Kites when k<n and m>2.
LID - 10.1000/kite.1 [doi]
AB  - They fly. AI - or not.
FAU - Quill, Ada
AU  - Quill A
FAU - Reed, Bo
AU  - Reed B
JT  - Kite Letters
"""


@pytest.mark.parametrize(
    "text",
    [
        NEW_TAGS,
        OLD_TAGS,
        MEDLINE,
        NEW_TAGS.removesuffix("ER  -\n"),
        NEW_TAGS.replace("  -", " -"),
        NEW_TAGS.replace("  -", "\xa0 –"),
        NEW_TAGS.replace("\n", "\n\n"),
        "Record #1\nProvider: Kite Press\n" + NEW_TAGS,
    ],
    ids=["new", "old", "MEDLINE", "no ER", "squeezed", "from Word", "double-spaced", "headed"],
)
def test_every_dialect_gives_the_same_papers(text):
    expected = replace(KITES, aliases=("pmid:1",) if "PMID" in text else ())
    assert list(ris.read(text * 2)) == [expected, expected]


def test_a_full_date_counts_only_in_the_year_of_publication():
    template = "TY  - CONF\nTI  - Kites\nPY  - 2019\nDA  - {}/3/04/\n"
    papers = ris.read(template.format(2019) + template.format(2018))
    assert [paper.date for paper in papers] == ["2019-03-04", "2019"]


def test_an_entry_without_a_title_is_reported_with_its_line_and_the_others_are_kept():
    problem, paper = ris.read("\nTY  - JOUR\nAU  - Quill, Ada\nER  -\n" + NEW_TAGS)
    assert (problem.line, paper) == (2, KITES)


def test_pubmed_gives_books_and_group_authors():
    [book] = ris.read("PMID- 1\nBTI - Kites\nFAU - Quill, Ada\nCN  - Kites and Strings Trial\n")
    assert (book.title, book.kind) == ("Kites", "book")
    assert book.authors == (Author("Ada Quill"), Author("Kites and Strings Trial"))
