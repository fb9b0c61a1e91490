"""Whatever a reader does in its process, the caller goes on."""

import os
from dataclasses import replace

import pytest

from citewire.formats import limited_process
from citewire.formats.bibliographies import pdfs
from citewire.formats.limits import UPLOAD
from citewire.model.errors import InputError
from tests.formats.bibliographies.test_pdfs import records
from tests.formats.documents import first_page, pdf, zipped

FAULTY = """
import ctypes, time
from citewire.formats.drafts import first_page

def read(files, limits):
    for _, fault in files:
        yield "begun"
        exec(fault)

def papers(files, limits):
    for name, data in files:
        if name.startswith("crash"):
            ctypes.string_at(0)
        yield from first_page.papers([(name, data)], limits)
"""


@pytest.fixture(autouse=True)
def faulty_reader(tmp_path, monkeypatch):
    (tmp_path / "faulty.py").write_text(FAULTY)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)


@pytest.mark.parametrize(
    "fault", [b"ctypes.string_at(0)", b"while True: pass", b"time.sleep(600)", b"b'x' * 10**9"]
)
def test_a_crash_a_loop_a_hang_and_too_much_memory_end_only_the_child(fault, monkeypatch):
    if b"sleep" in fault:
        monkeypatch.setattr(limited_process, "_CLOCK_FACTOR", 1)
    limits = replace(UPLOAD, seconds=2)
    results = limited_process.read(
        "faulty:read", [("", fault)], limits, str, subject="This file", remedy="Mend it."
    )
    with pytest.raises(InputError, match=r"limit of 300 MB of memory or 2 seconds\. Mend it"):
        list(results)


def test_a_pdf_that_crashes_the_library_loses_only_itself(monkeypatch):
    monkeypatch.setattr(pdfs, "_READER", "faulty:papers")
    files = {f"{name}.pdf": pdf(first_page(f"Moths at {name}")) for name in ("a", "crash", "b")}
    before, problem, after = records(zipped(files))
    assert (before.title, after.title) == ("Moths at a", "Moths at b")
    assert problem.message.startswith("crash.pdf: This PDF is damaged")
