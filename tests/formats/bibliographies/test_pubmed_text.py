"""Fictional papers, laid out as PubMed's plain texts are."""

import io

import pytest

from citewire.formats.files import open_file
from citewire.model.errors import InputError

SUMMARIES = """\
1: Lee AB, van der Chen B; Moth Study Group. Do lamps harm moths with diabetes type
2: A cohort in St. Ives. J Moth Med. 2021 Mar 4;7(1):e12. doi: 10.5555/s41-021-
0042-1. Erratum in: J Moth Med. 2022;8:1. doi: 10.5555/erratum. PMID: 98000001.

2: Why do wasps circle? Wasp Res. 1999;3:1-9. German. PMID:
98000002.
1003: Roy C. Bees at night. Bee J. 2020 Jan. doi:
10.5555/bee.3. Epub ahead of print. PMID: 98000003; PMCID: PMC1.
"""
ABSTRACTS = """\
1. J Moth Med. 2021 Mar 4;7(1):e12. doi: 10.5555/moth.1. Epub 2021 Jan
2.

Lamps and moths in
coastal towns.

Lee AB(1)(2), Chen B(2); Moth Study Group.

Author information:
(1)Department of Moths, University of Nowhere.

Comment in
    J Moth Med. 2021;7(2):e13. doi: 10.5555/comment.

BACKGROUND: Moths fly.
RESULTS: They circle.

Copyright © 2021 The Authors.

DOI: 10.5555/moth.1
PMCID: PMC1
PMID: 98000001 [Indexed for MEDLINE]

Conflict of interest statement: None.


2. Wasp Res. 1999;3:1-9.

[Why wasps circle].

[Article in German]

Roy C.

PMID: 98000002
"""


def read(text):
    return list(open_file(io.BytesIO(text.encode()), "pubmed.txt").records)


def test_summaries_give_each_papers_own_identifiers_and_title():
    assert [(p.id, p.title, p.venue, p.date) for p in read(SUMMARIES)] == [
        (
            "10.5555/s41-021-0042-1",
            "Do lamps harm moths with diabetes type 2: A cohort in St. Ives",
            "J Moth Med",
            "2021-03-04",
        ),
        ("pmid:98000002", "Why do wasps circle?", "Wasp Res", "1999"),
        ("10.5555/bee.3", "Bees at night", "Bee J", "2020"),
    ]


def test_abstracts_leave_out_affiliations_comments_and_copyright():
    moths, wasps = read(ABSTRACTS)
    assert (moths.id, moths.aliases) == ("10.5555/moth.1", ("pmid:98000001",))
    assert moths.title == "Lamps and moths in coastal towns"
    assert [a.name for a in moths.authors] == ["A. B. Lee", "B. Chen", "Moth Study Group"]
    assert moths.abstract == "BACKGROUND: Moths fly. RESULTS: They circle."
    assert (wasps.id, wasps.authors[0].name, wasps.abstract) == ("pmid:98000002", "C. Roy", "")


def test_an_abstract_that_is_cut_short_is_reported():
    moths, problem = read(ABSTRACTS.removesuffix("PMID: 98000002\n"))
    assert (moths.date, problem.line) == ("2021-03-04", 27)


@pytest.mark.parametrize("text", ["98000001\r\n98000002\r\n", "PMID\n98000001, 980002;7654321"])
def test_bare_numbers_are_called_pubmed_ids(text):
    with pytest.raises(InputError, match="These are PubMed ids"):
        read(text)


def test_bare_numbers_are_read_where_papers_are_looked_up():
    found = open_file(io.BytesIO(b"PMID\n98000001\n417\n"), "ids.txt", bare_pmids=True).records
    assert [paper.id for paper in found] == ["pmid:98000001", "pmid:417"]


@pytest.mark.parametrize(
    "text",
    [
        "PMID- 98000001\nTI  - Moths.\nAID - 10.5555/m [doi]",
        "PMID,Title,Authors,Publication Year,DOI\n98000001,Moths,Lee A.,2020,10.5555/m",
        "@article{a, title={Moths}, doi={10.5555/m}, pmid={98000001}}",
        "1. Lee A, Chen B. Moths at night. J Moth. 2020;1:2. doi: 10.5555/m. PMID: 98000001.",
    ],
)
def test_a_pmid_beside_a_doi_names_the_same_paper(text):
    assert [(p.id, p.aliases) for p in read(text)] == [("10.5555/m", ("pmid:98000001",))]
