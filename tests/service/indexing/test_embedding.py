"""Papers are embedded in the background, and nothing waits for that. The papers are fictional."""

import shutil
from contextlib import closing
from dataclasses import replace

import pytest

from citewire.index import sentence_model
from citewire.model.errors import CitewireError
from citewire.model.records import Origin
from citewire.service.indexing import embedding, indexing, rankers
from citewire.service.operations.status import status
from citewire.service.subscribers import feedback
from citewire.store import libraries
from tests.world import World


@pytest.fixture
def lab(time, literature):
    world = World(time, embedding_model="fictional/model")
    world.add(literature)
    with closing(world.app):
        yield world


def version_of(world):
    with world.app.database.read() as session:
        return indexing.current(world.app, session)


def index_of(world):
    return version_of(world).index


def catch_up(world):
    return list(embedding.Embedder(world.app).catch_up())


def test_a_digest_embeds_no_paper(lab, embedded):
    lab.subscribe()
    [letter] = lab.later()
    assert letter.titles
    assert embedded == []


def test_each_paper_is_embedded_once_and_the_newest_first(lab, embedded, literature):
    catch_up(lab)
    lab.add([lab.paper("Kites")])
    catch_up(lab)
    assert len(embedded) == len(set(embedded)) == len(literature) + 1
    index = index_of(lab)
    year_of = {index.titles[row]: index.years[row] for row in range(len(index))}
    years = [year_of[text.split(". ")[0]] for text in embedded[:-1]]
    assert years[0] == max(years) > years[-1]


def test_an_old_paper_is_embedded_once_a_reader_has_it(lab, embedded, monkeypatch):
    monkeypatch.setattr(embedding, "_LATEST", 1)
    lab.add([old := replace(lab.paper("Kites"), date="1990-01-01", fresh=False)])
    lab.subscribe()
    catch_up(lab)
    index, ready = index_of(lab), embedding.ready_embeddings(lab.app)
    assert not ready.of_papers(index, index.rows([old.id])).any()
    feedback.rate(lab.app, lab.subscriber(), old.id, True)
    catch_up(lab)
    assert ready.of_papers(index, index.rows([old.id])).any()


def test_an_arrival_is_embedded_though_many_papers_are_dated_later(lab, embedded, monkeypatch):
    monkeypatch.setattr(embedding, "_LATEST", 1)
    lab.add([replace(lab.paper("Kites"), date="")])
    catch_up(lab)
    assert any(text.startswith("Kites") for text in embedded)


def test_vectors_outlive_the_index(lab, embedded):
    catch_up(lab)
    shutil.rmtree(lab.app.settings.home / "index")
    assert catch_up(lab) == []


def test_a_ranker_is_prepared_again_when_its_vectors_have_come(lab, embedded, literature):
    indexed, keys = version_of(lab), [paper.id for paper in literature[-20:]]
    before = rankers.ranker_for(lab.app, indexed, keys)
    assert rankers.ranker_for(lab.app, indexed, keys) is before
    catch_up(lab)
    after = rankers.ranker_for(lab.app, indexed, keys)
    assert after is not before
    assert rankers.ranker_for(lab.app, indexed, keys) is after


def test_search_by_meaning_finds_what_is_embedded_and_never_an_upload(lab, embedded):
    lab.add([lab.paper("Paper kites", abstract="")])
    lab.add([lab.paper("Paper kites too", id="fictional:mine", abstract="")], Origin.UPLOAD)
    index = index_of(lab)
    assert not len(embedding.closest_in_meaning(lab.app, index, "paper kites.", 5)[0])
    catch_up(lab)
    rows, cosines = embedding.closest_in_meaning(lab.app, index, "paper kites.", 100)
    assert index.titles[rows[0]] == "Paper kites"
    assert cosines[0] > cosines[1]
    assert "fictional:mine" not in [index.ids[row] for row in rows]


def test_search_by_meaning_follows_an_abstract_that_comes_later(lab, embedded):
    def closest():
        catch_up(lab)
        index = index_of(lab)
        [row], _ = embedding.closest_in_meaning(lab.app, index, "bamboo spars", 1)
        return index.titles[row]

    bare = lab.paper("Paper kites", abstract="")
    lab.add([bare])
    assert closest() != "Paper kites"
    lab.add([replace(bare, abstract="bamboo spars " * 20)])
    assert closest() == "Paper kites"


def test_status_says_whether_ranking_has_embeddings(lab, embedded):
    assert "no paper is embedded yet" in status(lab.app).embeddings
    left = next(embedding.Embedder(lab.app).catch_up())
    assert f" {left} papers wait" in status(lab.app).embeddings
    catch_up(lab)
    assert status(lab.app).embeddings == "Ranking with embeddings from fictional/model."


def test_without_the_model_digests_go_on_and_status_says_why(lab):
    with pytest.raises(CitewireError):
        catch_up(lab)
    lab.subscribe()
    [letter] = lab.later()
    assert letter.titles
    assert "it is not on this machine" in embedding.describe(lab.app)


def test_stored_vectors_need_no_model_and_a_search_survives_one_that_fails(
    lab, embedded, monkeypatch, caplog
):
    catch_up(lab)
    index, loads = index_of(lab), []
    monkeypatch.setattr(sentence_model, "load", lambda *_: loads.append(1) or 1 / 0)
    assert embedding.ready_embeddings(lab.app).of_papers(index, index.years.argsort()[-3:]).any()
    assert not loads
    assert not len(embedding.closest_in_meaning(lab.app, index, "dragons", 5)[0])
    assert "cannot load fictional/model" in caplog.text


def test_a_ranker_that_lacks_one_vector_in_a_hundred_is_kept(lab, embedded, literature):
    catch_up(lab)
    lab.add([kites := lab.paper("Kites")])
    indexed, keys = version_of(lab), [kites.id, *(paper.id for paper in literature[-110:])]
    before = rankers.ranker_for(lab.app, indexed, keys)
    catch_up(lab)
    assert rankers.ranker_for(lab.app, indexed, keys) is before


def test_a_new_readers_papers_go_before_the_many_that_wait(lab, embedded, monkeypatch):
    monkeypatch.setattr(embedding, "_BATCH", 20)
    batches = embedding.Embedder(lab.app).catch_up()
    next(batches)
    lab.subscribe()
    index, ready = index_of(lab), embedding.ready_embeddings(lab.app)
    with lab.app.database.read() as session:
        theirs = index.rows(e.key for e in libraries.entries(session, lab.subscriber().id))
    assert not ready.of_papers(index, theirs).any(axis=1).all()
    assert next(batches) > 100
    assert ready.of_papers(index, theirs).any(axis=1).all()


def test_the_job_comes_to_rest_on_an_empty_catalog(time, embedded):
    world = World(time, embedding_model="fictional/model")
    with closing(world.app):
        assert catch_up(world) == []
        assert status(world.app).embeddings == "Ranking with embeddings from fictional/model."
