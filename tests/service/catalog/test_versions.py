"""Fictional preprints with a DOI for each version, and chapters with their book's DOI."""

import pytest

from citewire.model.paper import PREPRINT, Paper
from citewire.model.people import Author
from citewire.model.records import Origin
from citewire.model.versions import first_version
from citewire.service.catalog.importing import import_file
from citewire.service.catalog.ingest import ingest
from citewire.service.catalog.reread import reread
from citewire.store.merge import merge

VERSIONS = [
    ("10.21203/rs.3.rs-99/v1", "10.21203/rs.3.rs-99/v12"),
    ("10.26434/chemrxiv.99.v1", "10.26434/chemrxiv.99.v2"),
    ("10.26434/chemrxiv-2026-v9x", "10.26434/chemrxiv-2026-v9x-v2"),
    ("10.20944/preprints202601.0099.v1", "10.20944/preprints202601.0099.v3"),
    ("10.31234/osf.io/ab9cd_v1", "10.31234/osf.io/ab9cd_v2"),
    ("10.12688/f1000research.99.1", "10.12688/f1000research.99.2"),
    ("10.7554/elife.99.1", "10.7554/elife.99.2"),
]


def preprint(doi, title="Moths circle lamps at night"):
    return Paper(id=doi, title=title, authors=(Author("Ada Lee"),), kind=PREPRINT, fresh=True)


@pytest.mark.parametrize(("first", "later"), VERSIONS)
def test_each_servers_versions_lead_to_the_first(first, later):
    assert first_version(later) == first_version(first) == first


@pytest.mark.parametrize("doi", ["10.5555/moths.v2", "10.7554/elife.99", "10.7554/elife.99.003"])
def test_other_numbers_are_no_versions(doi):
    assert first_version(doi) == doi


@pytest.mark.parametrize("order", [1, -1])
def test_a_renamed_version_does_not_arrive_again(world, order):
    first, later = VERSIONS[0]
    papers = [preprint(first), preprint(later, "Why insects seek light")][::order]
    with world.app.database.write() as session:
        merged = [ingest(world.app, session, [paper], Origin.FEED) for paper in papers]
    assert [(one.added, len(one.arrivals)) for one in merged] == [(1, 1), (0, 0)]


def test_versions_that_an_earlier_release_stored_apart_are_joined(world):
    first, later = VERSIONS[0]
    stored = [preprint(first), preprint(later, "Why insects seek light")]
    with world.app.database.write() as session:
        assert merge.add(session, stored, Origin.FEED, world.app.clock.now()).added == 2
    assert reread(world.app).merged == 1
    with world.app.database.write() as session:
        assert ingest(world.app, session, stored, Origin.FEED) == merge.Merged(0, [])


def test_a_chapter_is_kept_though_an_earlier_file_gave_its_doi_to_another(world, tmp_path):
    added = []
    for title in ("Moths at night", "Bees in winter", "Bees in winter"):
        file = tmp_path / "chapter.bib"
        file.write_text(
            f"@incollection{{a, title={{{title}}}, author={{A. Lee}}, doi={{10.5555/b}}}}"
        )
        added.append(import_file(world.app, file, float, str).added)
    assert added == [1, 1, 0]
