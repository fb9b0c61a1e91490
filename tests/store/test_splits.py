"""Wrong identifiers, corrections and the operator's splits. All papers here are fictional."""

from dataclasses import replace
from itertools import permutations
from pathlib import Path

import pytest
from sqlmodel import delete

from citewire.formats.corpus import corpus_line
from citewire.model.paper import PREPRINT, Paper
from citewire.model.people import Author
from citewire.model.records import Origin
from citewire.model.subscription import Applicant
from citewire.service.indexing.indexing import current_index
from citewire.service.subscribers.subscribe import subscribe
from citewire.store import arrivals, catalog, changes, libraries
from citewire.store.tables.catalog import PaperRow
from tests.world import ADA

DOI = "10.5555/soar"


def preprint(number, title, *authors):
    byline = tuple(map(Author, authors))
    fields = {"aliases": (DOI,), "date": "2026-08-10", "kind": PREPRINT, "fresh": True}
    return Paper(id=f"2608.0000{number}", title=title, authors=byline, **fields)


LOOMS = preprint(1, "Drizzle looms for woollen clouds", "Cy Other")
DRAGONS = preprint(2, "Thermal soaring of young dragons", "Ada Quill", "Bo Müller")
PUBLISHED = replace(DRAGONS, id=DOI, aliases=(), kind="journal", venue="Wings", fresh=False)
RENAMED = replace(PUBLISHED, title="Riding updrafts before adulthood")


def papers(world):
    with world.app.database.read() as session:
        return sorted((p.id, *p.aliases) for p in changes.papers(session, changes.EVER))


def version(world):
    with world.app.database.read() as session:
        return catalog.edition(session).version


def arrived(world, after=0):
    with world.app.database.read() as session:
        return sorted(arrivals.after(session, after))


def indexed(world):
    with world.app.database.read() as session:
        index = current_index(world.app, session)
    return sorted(index.ids[row] for row in index.live.nonzero()[0])


@pytest.mark.parametrize("authors", [LOOMS.authors, DRAGONS.authors], ids=["others", "the same"])
def test_two_preprints_that_give_one_doi_stay_apart_and_both_arrive(world, authors):
    world.add([DRAGONS], Origin.ARXIV)
    world.add([replace(LOOMS, authors=authors)], Origin.ARXIV)
    assert arrived(world) == [LOOMS.id, DRAGONS.id]


@pytest.mark.parametrize("published", [PUBLISHED, RENAMED], ids=["same title", "renamed"])
def test_a_disputed_doi_goes_to_the_paper_that_its_own_record_agrees_with(world, published):
    for order in permutations([LOOMS, DRAGONS, published]):
        with world.app.database.write() as session:
            session.exec(delete(PaperRow))
        for paper in order:
            world.add([paper], Origin.OPENALEX if paper is published else Origin.ARXIV)
        assert papers(world) == [(LOOMS.id,), (DRAGONS.id, DOI)]
        assert arrived(world) == [LOOMS.id, DRAGONS.id]


def test_a_disputed_record_that_comes_again_changes_nothing(world):
    world.add([LOOMS, DRAGONS], Origin.ARXIV)
    before = version(world)
    world.add([LOOMS, DRAGONS], Origin.ARXIV)
    assert version(world) == before


def test_when_the_holder_of_a_doi_gives_it_up_the_other_claimant_gets_it(world):
    world.add([LOOMS, DRAGONS], Origin.ARXIV)
    assert papers(world) == [(LOOMS.id, DOI), (DRAGONS.id,)]
    world.add([replace(LOOMS, aliases=())], Origin.ARXIV)
    assert papers(world) == [(LOOMS.id,), (DRAGONS.id, DOI)]


@pytest.mark.parametrize(
    ("origin", "correction"),
    [
        (Origin.ARXIV, {"aliases": ()}),
        (Origin.ARXIV, {"aliases": (), "abstract": "Revised."}),
        (Origin.IMPORT, {"aliases": ()}),
        (Origin.IMPORT, {"aliases": ("10.5555/right",), "abstract": "Revised."}),
    ],
)
def test_a_corrected_record_leaves_a_merge_and_nothing_arrives_twice(world, origin, correction):
    world.add([RENAMED], Origin.OPENALEX)
    for record in (replace(DRAGONS, aliases=()), DRAGONS):
        world.add([record], origin)
    assert papers(world) == [(DRAGONS.id, DOI)]
    before = version(world)

    world.add([replace(DRAGONS, **correction)], origin)

    assert papers(world) == [(DOI,), (DRAGONS.id, *correction["aliases"])]
    assert arrived(world, before) == []


def test_a_service_corrects_only_the_entry_that_has_the_same_id_there(world):
    world.add([RENAMED], Origin.DBLP)
    world.add([replace(DRAGONS, aliases=(DOI, "openalex:W1"))], Origin.OPENALEX)
    world.add([replace(DRAGONS, aliases=("openalex:W2",))], Origin.OPENALEX)
    assert len(papers(world)) == 1

    world.add([replace(DRAGONS, aliases=("openalex:W1",), abstract="New.")], Origin.OPENALEX)
    assert len(papers(world)) == 2


def test_a_file_that_only_says_less_corrects_nothing(world):
    world.add([RENAMED, replace(DRAGONS, abstract="They circle.")])
    world.add([replace(DRAGONS, aliases=())])
    assert papers(world) == [(DRAGONS.id, DOI)]


def test_the_index_follows_a_correction(world, monkeypatch):
    monkeypatch.setattr("citewire.service.indexing.indexing._FEW_PAPERS", 0)
    monkeypatch.setattr("citewire.service.indexing.indexing._MOST_GROWTH", 10)
    world.add([replace(DRAGONS, id="p1")])
    assert indexed(world) == [DOI]
    world.add([replace(DRAGONS, id="p1", aliases=("10.5555/right",))])
    assert indexed(world) == ["10.5555/right"]


def test_a_preprint_that_was_hidden_in_another_arrives_when_it_is_set_free(world):
    sequel = replace(DRAGONS, id="2608.00001", title=f"{DRAGONS.title} revisited")
    world.add([DRAGONS, sequel], Origin.ARXIV)
    assert arrived(world) == [sequel.id]
    before = version(world)

    world.add([replace(sequel, aliases=())], Origin.ARXIV)

    assert len(papers(world)) == 2
    assert arrived(world) == [sequel.id, DRAGONS.id]
    # The merged paper was mailed under the sequel's id and with its title.
    assert arrived(world, before) == [DRAGONS.id]


def test_an_uploaded_entry_stays_with_its_paper_through_a_correction(world):
    entry = Paper(id="text:1", title=RENAMED.title, authors=RENAMED.authors)
    reader = subscribe(world.app, Applicant(papers=(entry,)), ADA)
    world.add([RENAMED], Origin.OPENALEX)
    world.add([LOOMS], Origin.ARXIV)
    with world.app.database.read() as session:
        assert [found.key for found in libraries.entries(session, reader.id)] == [DOI]


def test_the_operator_splits_a_paper_for_good_and_can_undo_that(cli, world):
    Path("two.jsonl").write_text(f"{corpus_line(DRAGONS)}\n{corpus_line(PUBLISHED)}")
    cli("import", "two.jsonl")
    assert {line.split()[0] for line in cli("split", DOI).out.splitlines()[1:]} == {DOI, DRAGONS.id}

    assert "two papers" in cli("split", f"arXiv:{DRAGONS.id}", DOI).err
    world.add([replace(DRAGONS, abstract="They circle.")], Origin.SEMANTIC_SCHOLAR)
    assert papers(world) == [(DOI,), (DRAGONS.id,)]

    assert "one paper" in cli("split", DRAGONS.id, DOI, "--undo").err
    assert papers(world) == [(DRAGONS.id, DOI)]


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["10.5555/none"], "No source has described"),
        ([DOI, "10.5555/none"], "No source has described"),
        ([DOI, DRAGONS.id], "nothing to split"),
        ([DOI, "--undo"], "needs both ids"),
    ],
)
def test_a_split_that_cannot_be_made_is_explained(cli, world, arguments, said):
    world.add([DRAGONS])
    run = cli("split", *arguments)
    assert (run.status, said in run.err) == (1, True)
