"""All people here are fictional."""

import pytest

from citewire.index.arrays import Arrays
from citewire.index.builder import write
from citewire.index.index import Index
from citewire.model.paper import Paper
from citewire.model.people import Author

WEI_1, WEI_2 = Author("Wei Wang 0001", "11/1"), Author("Wei Wang 0002", "11/2")
QUILL, LI = Author("Ada Quill", "22/1"), Author("Jing Li 0005", "33/5")
KNOWN = [
    Paper(id="a", title="A", authors=(WEI_1, QUILL)),
    Paper(id="b", title="B", authors=(WEI_2, LI, Author("Bo Müller", "44/1"))),
]


def pid_of_first(*byline, **options):
    authors = tuple(Author(author) if isinstance(author, str) else author for author in byline)
    write(arrays := Arrays(), [*KNOWN, Paper(id="new", title="New", authors=authors)], **options)
    pids = {a.pid for paper in KNOWN for a in paper.authors if a.name.startswith(byline[0])}
    return next((pid for pid in pids if "new" in Index.on(arrays).papers_by(pid)), None)


@pytest.mark.parametrize(
    ("byline", "pid"),
    [
        (["Wei Wang", "Ada Quill"], "11/1"),
        (["Wei Wang", "Bo Muller"], "11/2"),
        (["Wei Wang"], None),
        (["Ada Quill", "Somebody Else"], None),
        (["Wei Wang", "Jing Li"], None),
        (["Wei Wang", "Ada Quill", "Bo Müller"], None),
        (["Wei Wang", "Ada Quill", *(f"Member {n}" for n in range(60))], None),
    ],
    ids=["coauthor", "accents", "alone", "no coauthor", "two common names", "either", "a crowd"],
)
def test_a_bare_name_gets_a_pid_only_from_telling_coauthors(byline, pid):
    assert pid_of_first(*byline) == pid


@pytest.mark.parametrize(("namesakes", "linked"), [(5, True), (60, False)])
def test_one_coauthor_is_too_little_for_a_very_common_name(namesakes, linked):
    others = [Paper(id=f"n{n}", title="N", authors=(Author("Wei Wang"),)) for n in range(namesakes)]
    new = Paper(id="new", title="New", authors=(Author("Wei Wang"), Author("Ada Quill")))
    assert ("new" in Index.build([*KNOWN, *others, new]).papers_by("11/1")) == linked


def test_nobody_is_linked_to_a_disambiguation_page():
    assert pid_of_first("Wei Wang", "Ada Quill", mixed_pages={"11/1"}) is None


def test_an_upload_is_no_evidence():
    assert pid_of_first("Wei Wang", "Ada Quill", uploaded={"a": 1}) is None


def test_an_author_whom_dblp_left_unassigned_stays_so():
    assert pid_of_first("Wei Wang", QUILL) is None
