"""What each kind of term matches. All papers are fictional."""

from dataclasses import replace

import numpy as np
import pytest

from citewire.discovery.matching import Matcher
from citewire.index.arrays import ArrayFolder, Arrays
from citewire.index.builder import write
from citewire.index.index import Index
from citewire.model.errors import InputError
from citewire.model.paper import Paper
from citewire.model.people import Author
from citewire.model.query import parse

PAPERS = [
    Paper(
        id="a",
        title="Chaining Wing-Beats in C++",
        abstract="Studies of large dragons. Naïve approaches fail on CD4+ T cells.",
        authors=(Author("Zoë Fictional 0002", "00/7"), Author("John A. Smith")),
        venue="Dragon Flight (2)",
        stream="conf/df",
        categories=("cs.AI",),
        aliases=("2401.00001", "10.1000/a(1)b"),
        references=("10.1000/outside",),
        date="2024",
    ),
    Paper(
        id="b",
        title=r"A study of one dragon in C\#",
        abstract="The wing is large. Triptans and vitamin C.",
        authors=(Author("Li Wang"), Author("Wei Zhang"), Author("Jan van der Müller")),
        venue="Journal of Wyverns",
        issns=("0028-0836",),
        openalex_authors=("openalex:0000-0002-1825-0097",),
        references=("2401.00001",),
        date="2025",
    ),
    Paper(
        id="c",
        title="Triptan use by wyverns",
        authors=(Author("Li Zhang"), Author("JB Smith"), Author("Ann Mueller")),
        categories=("cs.CL", "hep-th"),
        references=("a", "b"),
        date="2026",
    ),
]


@pytest.fixture(scope="module")
def index():
    return Index.build(PAPERS)


def hits(index, query, own=None, among=None):
    return "".join(sorted(index.ids[row] for row in Matcher(index, among).rows(parse(query), own)))


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        *{"DRAGONS": "ab", "study": "ab", "approach": "a", "naive": "a", "drag": ""}.items(),
        *{"chain": "", "chain*": "a", "studi*": "ab", "triptans*": "bc", "zhang": ""}.items(),
        *{'"wing beat"': "a", "wing-beat": "a", '"large dragon"': "a", '"lar* drag*"': "a"}.items(),
        *{'"dragon large"': "", '"c++ studies"': "", '"CD4 T cell"': "a"}.items(),
        *{"C++": "a", "C#": "b", "C": "ab", "C+": ""}.items(),
        *{"title:dragon": "b", "abstract:dragon": "a", "title:(wing OR triptan)": "ac"}.items(),
        *{"triptan -vitamin": "c", "NOT dragon": "c", "wyvern OR NOT vitamin": "ac"}.items(),
        *{'author:"zoe fictional"': "a", 'author:"Zoë Fictional 0002"': "a"}.items(),
        *{'author:"Zoë Fictional 0001"': "", "author:Zoë": "", "author:00/7": "a"}.items(),
        *{'author:"Li Zhang"': "c", 'author:"Zhang, Li"': "c", 'author:"Zhang Li"': ""}.items(),
        *{"author:zhang": "bc", "author:Zha*": "bc", 'author:"John Smith"': "a"}.items(),
        *{"Smith J[au]": "ac", "smith ja[au]": "a", "Smith JB[au]": "c", "Smith A[au]": ""}.items(),
        *{'author:"J. A. Smith"': "a", 'author:"Smith, J. B."': "c"}.items(),
        *{"author:Müller": "bc", "author:Mueller": "bc", "van der Muller J[au]": "b"}.items(),
        *{"author:https://orcid.org/0000-0002-1825-0097": "b", "author:00/8": ""}.items(),
        *{'venue:"dragon flight"': "a", "venue:conf/df": "a", "venue:drag": ""}.items(),
        *{"Journal of Wyverns[ta]": "b", 'venue:"2 conf"': "", "issn:00280836": "b"}.items(),
        *{"J Wyv[ta]": "b", "J Wyv Res[ta]": ""}.items(),
        *{"category:cs": "ac", "category:CS.cl": "c", "category:hep": ""}.items(),
        *{"category:hep*": "c", "cites:a": "bc", "cites:arXiv:2401.00001v2": "bc"}.items(),
        *{"cites:https://doi.org/10.1000/A(1)B": "bc", "cites:10.1000/Outside": "a"}.items(),
        *{"cites:unknown": "", "cites:a -cites:b": "b"}.items(),
    ],
)
def test_a_query_matches_exactly(index, query, expected):
    assert hits(index, query) == expected


def test_cites_me_leaves_out_the_readers_own_papers(index):
    assert hits(index, "cites:me", own=["a"]) == "bc"
    assert hits(index, "cites:me", own=["a", "b"]) == "c"
    assert hits(index, "cites:me", own=[]) == ""
    with pytest.raises(InputError, match="whose papers"):
        hits(index, "cites:me")


def test_only_the_given_rows_are_matched(index):
    assert hits(index, "NOT vitamin", among=index.rows(["b", "c"])) == "c"
    assert hits(index, "NOT vitamin", among=np.zeros(0, int)) == ""


def test_a_phrase_that_the_engine_cannot_expand_is_refused():
    many = Paper(id="a", title="Words", abstract=" ".join(f"con{n}" for n in range(17_000)))
    index = Index.build([many])
    assert hits(index, "con*") == "a"
    with pytest.raises(InputError, match="too many words"):
        hits(index, '"con* con7"')


def test_an_empty_index_has_no_hits():
    assert hits(Index.build([]), "dragon OR cites:a OR NOT author:00/7") == ""


def test_a_match_in_the_title_leads_and_then_the_newest(index):
    def order(query):
        return [index.ids[row] for row in Matcher(index).rows(parse(query))]

    assert order("triptan") == ["c", "b"]
    assert order("category:cs OR issn:0028-0836") == ["c", "b", "a"]


def test_an_upload_is_no_hit_and_its_words_are_not_in_the_engine():
    write(arrays := Arrays(), PAPERS, uploaded={"b": 7})
    index = Index.on(arrays)
    assert hits(index, "dragon OR cites:a", among=np.arange(3)) == "ac"
    assert index.search_engine.searcher.doc_freq("abstract", "vitamin") == 0


def test_an_update_shares_the_engines_files_and_leaves_the_earlier_version_alone(tmp_path):
    with ArrayFolder.writing(tmp_path / "1") as arrays:
        write(arrays, PAPERS)
    with ArrayFolder.writing(tmp_path / "2", ArrayFolder.open(tmp_path / "1")) as arrays:
        write(arrays, [replace(PAPERS[1], title="Griffins"), Paper(id="d", title="Dragons")])
    earlier, later = (Index.on(ArrayFolder.verified(tmp_path / name)) for name in "12")
    assert (hits(earlier, "dragon"), hits(later, "dragon")) == ("ab", "ad")
    assert (hits(earlier, "griffin"), hits(later, "griffin")) == ("", "b")
    (postings,) = (tmp_path / "1").glob("*.idx")
    assert postings.samefile(tmp_path / "2" / postings.name)

    postings.write_bytes(bytes(postings.stat().st_size))
    with pytest.raises(OSError, match="damaged"):
        ArrayFolder.verified(tmp_path / "2")
