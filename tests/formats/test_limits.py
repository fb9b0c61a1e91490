"""What a file may unpack to. The papers are fictional."""

import io
import json

import pytest

from citewire.formats.files import BadEntry, open_file
from citewire.formats.members import read_members
from citewire.model.errors import InputError
from citewire.model.subscription import Role
from citewire.service.signup.applicants import from_file
from tests.formats import oversized
from tests.visitors import Visitor

REFUSAL = "the limit of|entities.*are refused|workbook is damaged"
SHARED_STRING, EMPTY_CELLS, *_ = oversized.FILES


def upload(data):
    return from_file(io.BytesIO(data), "upload", Role.LIKED)


@pytest.mark.parametrize("name", oversized.FILES)
def test_an_upload_that_unpacks_to_too_much_is_refused(name):
    with pytest.raises(InputError, match=REFUSAL):
        upload(oversized.FILES[name]())


@pytest.mark.parametrize(
    "name", [SHARED_STRING, EMPTY_CELLS, "rows end in the last column", "a cell in the far corner"]
)
def test_the_operators_imports_refuse_such_a_workbook_too(name):
    data = oversized.FILES[name]()
    with pytest.raises(InputError, match="the limit of"):
        list(open_file(io.BytesIO(data), "papers").records)
    with pytest.raises(InputError, match="the limit of"):
        read_members(io.BytesIO(data), "people")


def test_a_visitor_is_told_why_a_workbook_is_refused(world):
    file = ("papers.xlsx", oversized.FILES[SHARED_STRING]())
    visitor = Visitor(world).open("/").press("Use these papers", files={"file": file})
    assert visitor.status == 400
    assert "papers.xlsx: This file holds more than the limit" in visitor.text


def test_the_largest_upload_is_read_whole():
    papers = upload(oversized.workbook(oversized.rows(5000), "They fly.")).applicant.papers
    assert (len(papers), papers[-1].abstract) == (5000, "They fly.")


@pytest.mark.parametrize(
    ("field", "fits", "too_long"),
    [
        ("title", "k" * 5_000, "k" * 5_001),
        ("venue", "k" * 5_000, "k" * 5_001),
        ("abstract", "k" * 50_000, "k" * 50_001),
        ("authors", ["Ada Quillfeather"] * 15_000, ["Ada Quillfeather"] * 40_000),
        ("references", ["10.5555/kite"] * 5_000, ["10.5555/kite"] * 50_000),
    ],
    ids=["title", "venue", "abstract", "authors", "references"],
)
def test_a_record_that_is_too_long_is_reported_and_the_others_are_kept(field, fits, too_long):
    lines = (json.dumps({"id": "p", "title": "Kites", field: value}) for value in (fits, too_long))
    kept, problem = open_file(io.BytesIO("\n".join(lines).encode()), "corpus").records
    assert len(getattr(kept, field)) == len(fits)
    assert isinstance(problem, BadEntry)
    assert "longer than the limit" in problem.message
