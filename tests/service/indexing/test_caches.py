"""Deleted text leaves a home's files, and damaged caches are made again. All data is fictional."""

from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from citewire.daemon import doctor
from citewire.index import sentence_model
from citewire.model.paper import Paper
from citewire.model.people import Author
from citewire.model.subscription import Applicant, Role
from citewire.service.discovery.search import search
from citewire.service.indexing import caches, embedding, indexing
from citewire.service.indexing.embedding import Embedder
from citewire.service.installation import Installation
from citewire.service.operations import maintenance
from citewire.service.operations.publishing import Follower, Publisher
from citewire.service.recommendations import today
from citewire.service.subscribers import account, subscribe
from citewire.store import libraries, subscribers
from citewire.store.merge import merge
from tests.damage import DAMAGE, zero
from tests.fictional import bag_of_words
from tests.world import ADA, World

MARKER = "quokkafern"
DRAFT = Paper(
    id=f"10.5555/{MARKER}",
    title=f"Landing dragons on {MARKER}",
    abstract=f"We grow {MARKER}.",
    authors=(Author(f"Bo {MARKER}"),),
)
KEPT = Paper(id="10.5555/kept", title="Notes on kites that stay")


@pytest.fixture
def lab(time, literature, embedded, monkeypatch):
    """A service with embeddings. `catch_up` does what its background processes would."""
    world = World(time, embedding_model="fictional/model")
    world.add(literature)
    world.subscribe()
    monkeypatch.setattr(doctor, "_base_url", lambda app: ("ok", "No site runs here."))
    with closing(world.app), closing(Installation(world.app.settings, time.clock)) as other:
        publisher, follower, embedder = Publisher(other), Follower(world.app), Embedder(other)

        def catch_up():
            publisher.catch_up()
            if embedder.has_work():
                list(embedder.catch_up())
            publisher.catch_up()
            follower.catch_up()

        world.catch_up, world.home = catch_up, world.app.settings.home
        yield world


@pytest.fixture
def large(monkeypatch):
    """Every index counts as large enough to be updated."""
    monkeypatch.setattr(indexing, "_FEW_PAPERS", 0)


def index_of(app):
    with app.database.read() as session:
        return indexing.current_index(app, session)


def vectors(world, *keys):
    """Returns the stored vectors."""
    index = index_of(world.app)
    return embedding.ready_embeddings(world.app).of_papers(index, index.rows(keys))


def upload(world, *papers):
    row = subscribe.subscribe(world.app, Applicant(papers=papers, role=Role.LIKED), ADA)
    world.catch_up()
    return row


def remove(world, paper):
    with world.app.database.write() as session:
        libraries.remove_papers(session, world.subscriber().id, [paper.id])
        merge.drop_orphaned_uploads(session)


def holders(home):
    """Returns the files that have the marker, or the vector of the text that has it."""
    vector = bag_of_words(f"{DRAFT.title}. {DRAFT.abstract}")
    halves = (vector / np.linalg.norm(vector)).astype(np.float32).astype(np.float16).tobytes()
    contents = {file: file.read_bytes() for file in home.rglob("*") if file.is_file()}
    return {
        file.relative_to(home).parts[0].removesuffix("-wal")
        for file, content in contents.items()
        if MARKER.encode() in content or halves in content
    }


def test_deleting_an_account_erases_at_once_an_upload_that_was_removed_before(lab, large):
    row = upload(lab, DRAFT)
    assert holders(lab.home) >= {"index", "embeddings"}
    remove(lab, DRAFT)
    lab.catch_up()
    account.delete(lab.app, row.id)
    assert holders(lab.home) == set()


def test_a_removed_upload_leaves_every_file_and_the_others_keep_their_vectors(lab, embedded):
    upload(lab, DRAFT, KEPT)
    remove(lab, DRAFT)
    caches.erase_deleted(lab.app)
    assert holders(lab.home) == set()
    assert vectors(lab, KEPT.id).any()
    assert lab.later()[0].titles


def test_the_first_text_of_an_upload_that_was_given_again_is_erased(lab):
    row = upload(lab, Paper(id=KEPT.id, title=DRAFT.title, abstract=DRAFT.abstract))
    assert "embeddings" in holders(lab.home)
    subscribe.extend(lab.app, row.id, Applicant(papers=(KEPT,), role=Role.LIKED))
    caches.erase_deleted(lab.app)
    assert holders(lab.home) == set()


def test_an_expired_guest_leaves_the_index_and_the_vectors(lab):
    with lab.app.database.write() as session:
        guest = subscribers.add(session, lab.time.now)
        subscribe.describe(lab.app, session, guest, Applicant(papers=(DRAFT,)))
    lab.catch_up()
    assert holders(lab.home) >= {"index", "embeddings"}
    lab.time.advance(days=30)
    maintenance.tidy(lab.app)
    caches.erase_deleted(lab.app)
    assert holders(lab.home) == set()


def test_another_machine_erases_it_without_ranking(lab, tmp_path):
    upload(lab, DRAFT)
    there = {"home": tmp_path / "there", "database_url": lab.app.settings.database}
    with closing(World(lab.time, **there).app) as machine:
        index_of(machine)
        assert holders(there["home"]) == {"index"}
        remove(lab, DRAFT)
        caches.erase_deleted(machine)
    assert holders(there["home"]) == set()


def test_a_large_index_is_built_once_a_minute_however_many_uploads_go(lab, large, monkeypatch):
    index_of(lab.app)
    builds, write = [], indexing._write
    monkeypatch.setattr(indexing, "_write", lambda *a: (builds.append(a[2] < 0), write(*a)))
    for _ in range(5):
        subscribe.subscribe(lab.app, Applicant(papers=(DRAFT,)), ADA)
        index_of(lab.app)
        remove(lab, DRAFT)
        lab.time.advance(seconds=12)
        caches.erase_deleted(lab.app)
        index_of(lab.app)
    assert builds == [False] * 9 + [True]
    assert holders(lab.home) == set()


def test_an_earlier_releases_files_go_with_the_private_text_in_them(lab):
    upload(lab, KEPT)
    old = ["0123456789abcdef.sqlite", "0123456789abcdef.sqlite-wal", "0123456789abcdef.npy"]
    for name in (
        *(f"embeddings/{name}" for name in old),
        "index/0123456789abcdef-9-99/titles.utf8",
    ):
        (lab.home / name).parent.mkdir(exist_ok=True)
        (lab.home / name).write_text(DRAFT.title)
    assert holders(lab.home) == {"index", "embeddings"}

    caches.erase_deleted(lab.app)

    assert holders(lab.home) == set()
    assert vectors(lab, KEPT.id).any()


def titles_today(world):
    found = today.recommendations(world.app, world.subscriber(), today.Period.MONTH)
    return [item.paper.title for item in found.items]


@pytest.mark.parametrize("damage", ["deleted", "halved", "64 KB zeroed"])
@pytest.mark.parametrize(
    "files",
    [
        "embeddings/*.64",
        "index/*/[!s]*",
        "index/*/shared-pages-*/periods",
        "index/*/shared-pages-*/*/*",
    ],
)
def test_pages_and_digests_go_on_after_damage_and_the_cache_comes_back(lab, files, damage):
    def state():
        found = search(lab.app, "dragon landings").papers
        close = embedding.closest_in_meaning(lab.app, index_of(lab.app), "dragon landings", 500)
        return found, close[1].tolist(), embedding.describe(lab.app)

    lab.catch_up()
    before = state()
    assert [DAMAGE[damage](file) for file in lab.home.glob(files)]

    assert titles_today(lab)
    assert search(lab.app, "dragon landings").papers
    assert lab.later()[0].titles

    lab.time.advance(minutes=16)
    lab.catch_up()
    assert state() == before


def test_zeroed_bytes_inside_a_vector_have_it_embedded_again(lab, embedded, literature):
    lab.catch_up()
    [before] = vectors(lab, literature[0].id)
    [file] = lab.home.glob("embeddings/*.64")
    start = file.read_bytes().index(before.astype(np.float16).tobytes())
    zero(file, start + 2 * int(before.argmax()), 2)
    embedded.clear()

    assert not vectors(lab, literature[0].id).any()
    lab.time.advance(minutes=10)
    lab.catch_up()

    assert len(embedded) == 1
    assert vectors(lab, literature[0].id)[0].tolist() == before.tolist()


@pytest.mark.parametrize("files", ["embeddings/*.64", "index/*/vectors.data"])
def test_doctor_names_a_damaged_cache_and_repairs_it(lab, files):
    list(Embedder(lab.app).catch_up())
    assert finding(lab).state == "ok"
    [file] = lab.home.glob(files)
    DAMAGE["64 KB zeroed"](file)
    found = finding(lab)
    assert (found.state, str(file.parent) in found.detail) == ("warning", True)
    assert finding(lab).state == "ok"


def test_doctor_warns_of_a_model_that_does_not_load(lab, monkeypatch):
    monkeypatch.setattr(sentence_model, "load", lambda *_: Path("missing").read_bytes())
    assert "fictional/model: it is not on this machine, or is damaged" in finding(lab).detail


def finding(world):
    return next(f for f in doctor.examine(world.app, accept_key=False) if f.check == "caches")
