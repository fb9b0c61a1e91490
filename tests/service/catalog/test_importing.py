"""Importing the dump. Its records are fictional."""

import gzip

import pytest

from citewire.service.catalog import importing
from citewire.service.polling import lookup
from citewire.store import catalog
from tests.catalogs import arrived, held
from tests.dumps import name, write_dump

# Of 90 records, 30 are people, and 10 of the 60 papers are CoRR twins.
RECORDS, PAPERS = 90, 50


@pytest.fixture
def dump(tmp_path):
    write_dump(tmp_path / "dblp.xml.gz", RECORDS)
    return tmp_path / "dblp.xml.gz"


def load(world, file, on_progress=lambda _: None):
    return importing.import_file(world.app, file, on_progress, pytest.fail)


def test_with_the_dump_people_and_their_papers_are_found_offline(world, dump):
    report = load(world, dump)
    assert (report.people, report.added, arrived(world)) == (30, PAPERS, [])

    [person] = lookup.find(world.app, name(7)).people
    paper = held(world, lookup.publications(world.app, person)[0])
    assert person.pid == "00/7"
    assert all(author.pid for author in paper.authors)


def test_a_dump_that_was_saved_again_as_windows_1252_is_still_a_dump(world, dump, tmp_path):
    text = gzip.decompress(dump.read_bytes()).decode().replace("&ouml;", "ö")
    (tmp_path / "saved.xml").write_text(text, "cp1252")
    assert load(world, tmp_path / "saved.xml").format == "DBLP dump, read as Windows-1252"
    assert lookup.publications(world.app, lookup.find(world.app, "00/9").people[0])


def test_an_interrupted_import_takes_up_after_its_last_whole_batch(world, dump, monkeypatch):
    monkeypatch.setattr(importing, "_BATCH", 20)
    real, batches = importing.ingest, iter(range(3))

    def ingest_until_killed(*arguments):
        merged = real(*arguments)
        if next(batches) == 2:
            raise KeyboardInterrupt
        return merged

    with monkeypatch.context() as killing, pytest.raises(KeyboardInterrupt):  # noqa: PT012
        killing.setattr(importing, "ingest", ingest_until_killed)
        load(world, dump)

    shares = []
    report = load(world, dump, shares.append)
    assert (report.resumed_after, report.records) == (40, RECORDS - 40)
    assert (shares, shares[-1]) == (sorted(shares), 1)
    with world.app.database.read() as session:
        assert catalog.size(session) == PAPERS
    again = load(world, dump)
    assert (again.resumed_after, again.added) == (0, 0)
