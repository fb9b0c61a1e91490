"""The indexer is started when there is work, and only then. The papers are fictional."""

import shutil
from contextlib import closing
from dataclasses import replace

import pytest

from citewire.index import sentence_model
from citewire.service.indexing import embedding
from citewire.service.installation import Installation
from citewire.service.operations import indexer
from citewire.service.operations.indexer import Indexer
from citewire.service.subscribers import feedback
from tests.fictional import bag_of_words
from tests.world import World


@pytest.fixture
def lab(time, literature, monkeypatch):
    """`supervise` does what the supervisor would, and returns how many processes it started."""
    monkeypatch.setattr(sentence_model, "load", lambda model, offline: bag_of_words)
    monkeypatch.setattr(indexer, "_PAUSE_SECONDS", 0)
    monkeypatch.setattr(indexer, "_REST_FOR_WORK", 0)
    monkeypatch.setattr(indexer, "_IDLE_ROUNDS", 2)
    world = World(time, embedding_model="fictional/model")
    world.add(literature)
    asked = Indexer(world.app)

    def supervise():
        for started in range(5):
            if not asked.has_work():
                return started
            with closing(Installation(world.app.settings, time.clock)) as process:
                Indexer(process).run()
        pytest.fail("The indexer never comes to rest.")

    world.supervise = supervise
    with closing(world.app):
        yield world


def test_one_process_does_all_that_is_owed_and_none_starts_at_rest(lab):
    assert lab.supervise() == 1
    assert embedding.describe(lab.app) == "Ranking with embeddings from fictional/model."
    lab.time.advance(minutes=11)
    assert lab.supervise() == 0

    lab.add([lab.paper("Kites")])
    assert lab.supervise() == 1
    assert embedding.describe(lab.app) == "Ranking with embeddings from fictional/model."


def test_a_rating_starts_it_only_if_some_paper_has_no_vector(lab, literature, monkeypatch):
    lab.subscribe()
    lab.supervise()
    feedback.rate(lab.app, lab.subscriber(), literature[0].id, True)
    assert lab.supervise() == 0

    monkeypatch.setattr(embedding, "_LATEST", 1)
    lab.add([old := replace(lab.paper("Kites"), date="1990-01-01", fresh=False)])
    lab.supervise()
    before = embedding.ready_embeddings(lab.app).file.count()
    feedback.rate(lab.app, lab.subscriber(), old.id, True)
    assert lab.supervise()
    assert embedding.ready_embeddings(lab.app).file.count() == before + 1


@pytest.mark.parametrize("folder", ["index", "embeddings"])
def test_a_deleted_cache_starts_it(lab, folder):
    lab.supervise()
    shutil.rmtree(lab.app.settings.home / folder)
    assert lab.supervise() == 1
    assert any((lab.app.settings.home / "index").glob("*/shared-pages-*"))
    assert embedding.ready_embeddings(lab.app)


def test_without_the_model_it_publishes_and_tries_again_after_ten_minutes(lab, monkeypatch, caplog):
    monkeypatch.setattr(sentence_model, "load", lambda *_: 1 / 0)
    assert (lab.supervise(), lab.supervise()) == (1, 0)
    assert "cannot load fictional/model" in caplog.text
    assert any((lab.app.settings.home / "index").glob("*/shared-pages-*"))
    lab.time.advance(minutes=10)
    assert lab.supervise() == 1
