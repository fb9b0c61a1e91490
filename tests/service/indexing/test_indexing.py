"""How the service keeps its index and its rankers, on fictional papers."""

from dataclasses import replace

import pytest

from citewire.model.records import Origin
from citewire.service.digests.choice import choose
from citewire.service.indexing import indexing, rankers
from citewire.store import catalog
from citewire.store.merge import merge
from tests.fictional import count_preparations


@pytest.fixture
def grown(ada, monkeypatch):
    """Its catalog counts as large enough to be updated."""
    monkeypatch.setattr(indexing, "_FEW_PAPERS", 0)
    index_of(ada)
    return ada


def version_of(world):
    with world.app.database.read() as session:
        return indexing.current(world.app, session)


def index_of(world):
    return version_of(world).index


def enrich(world, papers):
    """An update leaves their old rows behind, and a new build does not."""
    world.add([replace(p, abstract=f"{p.abstract} Zeppelins.", fresh=False) for p in papers])


def old_rows(world):
    return (~index_of(world).live).sum()


def test_an_unchanged_catalog_keeps_its_index(grown):
    assert index_of(grown) is index_of(grown)


def test_a_small_change_is_added_to_the_index(grown, literature):
    enrich(grown, literature[:2])
    assert (old_rows(grown), index_of(grown).vector_of("zeppelin").nnz) == (2, 1)


@pytest.mark.parametrize(("papers", "days"), [(40, 0), (1, 31)], ids=["a tenth", "a month"])
def test_the_index_is_built_anew_now_and_then(grown, literature, papers, days):
    grown.time.advance(days=days)
    enrich(grown, literature[:papers])
    assert old_rows(grown) == 0


def test_a_damaged_index_is_not_built_upon(grown, literature):
    [file] = (grown.app.settings.home / "index").glob("*/vectors.data")
    file.write_bytes(bytes(file.stat().st_size))
    enrich(grown, literature[:1])
    assert old_rows(grown) == 0
    assert index_of(grown).vectors.data.all()


def test_a_dropped_upload_leaves_the_index(grown):
    grown.add([grown.paper("Kites", id="fictional:kites", fresh=False)], Origin.UPLOAD)
    assert "fictional:kites" in index_of(grown)
    with grown.app.database.write() as session:
        merge.drop_orphaned_uploads(session)
    assert ("fictional:kites" in index_of(grown), old_rows(grown)) == (False, 1)


def test_a_session_that_began_earlier_gets_the_catalog_that_it_sees(grown):
    grown.add([grown.paper("Kites", id="fictional:kites")])
    with grown.app.database.read() as session:
        catalog.edition(session)
        grown.add([grown.paper("Sails", id="fictional:sails")])
        latest, earlier = index_of(grown), indexing.current_index(grown.app, session)
    assert ("fictional:kites" in earlier, "fictional:sails" in earlier) == (True, False)
    assert latest.ids[latest.ids.positions["fictional:sails"]] == "fictional:sails"


def test_nearly_the_same_arrivals_share_a_ranker(ada, literature):
    indexed, keys = version_of(ada), [paper.id for paper in literature[-21:]]
    ranker = rankers.ranker_for(ada.app, indexed, keys[:20])
    others = [rankers.ranker_for(ada.app, indexed, k) for k in (keys[:17], keys[:10], keys)]
    assert [other is ranker for other in others] == [True, False, False]


def test_a_shared_ranker_offers_nobody_what_arrived_before_their_last_digest(ada, monkeypatch):
    prepared = count_preparations(monkeypatch)
    ada.subscribe(email="later@example.org")
    early, late = ada.subscriber(), ada.subscriber("later@example.org")
    titles = [f"Wingbeat telemetry for safer landings in dragons of clan {c}x" for c in "abcdef"]
    for row, batch in ((early, titles[:1]), (late, titles[1:])):
        with ada.app.database.read() as session:
            row.seen_version = catalog.edition(session).version
        ada.add([ada.paper(title) for title in batch])

    choices = choose(ada.app, [late, early])

    offered = [
        {i.paper.title for i in (*c.digest.items, *c.digest.runners_up)}
        for c in (choices[early.id], choices[late.id])
    ]
    assert (offered, len(prepared)) == ([set(titles), set(titles[1:])], 1)
