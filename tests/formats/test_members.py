"""Tables of people, who are all fictional."""

import io

import openpyxl
import pytest

from citewire.formats.bad_entry import BadEntry
from citewire.formats.members import read_members
from citewire.model.errors import InputError

ROWS = [
    ["Topic", " E-mail ", "Room", "WHO"],
    ["", "bo@example.org", "1", "Müller, Bo"],
    ["kites; woollen clouds", "cy@example.org", "2", ""],
]
MEANT = [("bo@example.org", "Müller, Bo", ()), ("cy@example.org", "", ("kites", "woollen clouds"))]


def read(data):
    return read_members(io.BytesIO(data), "lab.csv")


def people(data):
    return [(member.email, member.who, member.topics) for member in read(data)]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
def test_a_table_is_read_as_people_save_it(encoding, delimiter):
    lines = [delimiter.join(f'"{cell}"' for cell in row) for row in ROWS]
    text = "\r\n".join(["Our lab, 2026", "", *lines, delimiter * 3, ""])
    assert people(text.encode(encoding)) == MEANT


def test_a_workbook_gives_the_same():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in [["Our lab"], [], *ROWS]:
        book.active.append(row)
    book.save(file)
    assert people(file.getvalue()) == MEANT


def test_a_name_is_looked_up_only_if_nothing_else_describes_them():
    assert people(b"Name,Email\nBo,bo@example.org") == [("bo@example.org", "Bo", ())]
    assert people(b"Name,Email,Topic\nBo,b@example.org,fog") == [("b@example.org", "", ("fog",))]


def test_a_row_with_too_many_cells_is_a_problem_and_the_next_is_read():
    broken, good = read(b"email,who\nbo@example.org,Quill, Bo\ncy@example.org,Cy Oz")
    assert (type(broken), broken.line, good.line) == (BadEntry, 2, 3)


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (b"bo@example.org,Bo Quill", "needs a column headed email"),
        (b"who\nBo Quill", "needs a column headed email"),
        (b"email\n", "from 1 to 10,000 rows"),
        (b"a@example.org\n" * 10_001, "from 1 to 10,000 rows"),
        (b"email,who\n", "from 1 to 10,000 rows"),
        (b"email,who\n" + b"a,b\n" * 10_001, "from 1 to 10,000 rows"),
        (b"%PDF-1.7\n", "not a table"),
    ],
    ids=range(7),
)
def test_a_file_that_is_no_such_table_is_explained(data, said):
    with pytest.raises(InputError, match=f"lab.csv: .*{said}"):
        read(data)


@pytest.mark.parametrize(
    "table",
    [
        "Surname,Given name,Email\nQuill,Bo,bo@example.org",
        "Name,Vorname,Email\nQuill,Bo,bo@example.org",
        "First name,Name,Email\nBo,Bo Quill,bo@example.org",
    ],
)
def test_a_name_in_two_columns_is_one_name(table):
    assert people(table.encode()) == [("bo@example.org", "Bo Quill", ())]


def test_each_line_of_a_cell_is_a_topic_without_its_bullet():
    table = 'email,topics\nbo@example.org,"- x-ray fog\r\n\r\n- kites; moss\n• rain"'
    assert people(table.encode()) == [
        ("bo@example.org", "", ("x-ray fog", "kites", "moss", "rain"))
    ]


@pytest.mark.parametrize(
    "table",
    [
        "email\nbo@example.org\ncy@example.org\n",
        "Our institute\n\nE-mail;\r\nbo@example.org;\r\n;\r\ncy@example.org;",
        "Room,Email\n1,bo@example.org\n2,cy@example.org",
        "bo@example.org\ncy@example.org",
        "Adresse électronique\nbo@example.org,,\n\ncy@example.org,,",
        '"bo@example.org","cy@example.org"',
        "bo@example.org; cy@example.org;",
        'Quill, Bo <bo@example.org>; "Cy Oz" <cy@example.org>',
        "- bo@example.org\n- cy@example.org",
    ],
)
def test_addresses_alone_are_enough_with_or_without_a_heading(table):
    assert people(table.encode()) == [("bo@example.org", "", ()), ("cy@example.org", "", ())]


def test_a_line_among_addresses_that_holds_none_is_kept_so_that_it_is_reported():
    rows = read(b"bo@example.org\ncy at example.org\ndi@example.org")
    assert (rows[1].line, rows[1].email, len(rows)) == (2, "cy at example.org", 3)


def test_a_sheet_of_addresses_is_read_unless_another_describes_its_people():
    book, files = openpyxl.Workbook(), [io.BytesIO(), io.BytesIO()]
    book.active.append(["di@example.org"])
    book.save(files[0])
    second = book.create_sheet()
    for row in ROWS:
        second.append(row)
    book.save(files[1])
    assert [people(file.getvalue()) for file in files] == [[("di@example.org", "", ())], MEANT]


def test_to_invite_everyone_a_name_is_only_a_name():
    table = io.BytesIO(b"Name,Email,ORCID\nBo Quill,bo@example.org,0000-0002-1825-0097")
    [member] = read_members(table, "lab.csv", invite_all=True)
    assert (member.name, member.who) == ("Bo Quill", "")
