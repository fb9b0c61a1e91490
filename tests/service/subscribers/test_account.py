"""Deleting an account. The papers are fictional."""

import pytest
from filelock import FileLock
from sqlmodel import select

from citewire.model.paper import Paper
from citewire.model.subscription import Applicant
from citewire.service.indexing.indexing import current_index
from citewire.service.subscribers import account, subscribe
from citewire.store.tables.polling import LookupRow
from tests.world import ADA

PRIVATE = Paper(id="10.5555/private", title="My unpublished notes on kites")
KNOWN = Paper(id="10.5555/known", title="A paper that the catalog has")
COMMON = Paper(id="10.5555/common", title="A paper in two libraries")


@pytest.fixture
def leaver(world):
    world.add([KNOWN, COMMON])
    subscribe.subscribe(world.app, Applicant(papers=(COMMON,)), "bo@example.org")
    return subscribe.subscribe(world.app, Applicant(papers=(PRIVATE, KNOWN, COMMON)), ADA).id


def lookups(world):
    with world.app.database.read() as session:
        return set(session.exec(select(LookupRow.identifier)))


def build_index(world):
    with world.app.database.read() as session:
        return current_index(world.app, session)


def index_has_upload(world):
    files = (world.app.settings.home / "index").glob("*/*")
    return any(PRIVATE.title.encode() in file.read_bytes() for file in files)


def test_the_lookups_of_a_deleted_account_go_unless_someone_else_needs_them(world, leaver):
    assert lookups(world) == {PRIVATE.id, KNOWN.id, COMMON.id}
    account.delete(world.app, leaver)
    assert lookups(world) == {COMMON.id}


def test_deletion_takes_an_uploads_text_out_of_the_index(world, leaver):
    build_index(world)
    assert index_has_upload(world)
    account.delete(world.app, leaver)
    assert not index_has_upload(world)


def test_deletion_neither_waits_for_nor_disturbs_a_build_of_the_index(world, leaver, monkeypatch):
    monkeypatch.setattr("citewire.service.indexing.indexing._FEW_PAPERS", 0)
    monkeypatch.setattr("citewire.service.indexing.indexing._MOST_GROWTH", 10)
    build_index(world)
    root = world.app.settings.home / "index"
    with FileLock(root / "lock"):
        files = set(root.rglob("*"))
        account.delete(world.app, leaver)
        assert set(root.rglob("*")) == files

    assert KNOWN.id in build_index(world)
    assert not index_has_upload(world)


def test_deleting_an_account_without_uploads_keeps_the_index(world, leaver):
    index = build_index(world)
    account.delete(world.app, world.subscriber("bo@example.org").id)
    assert build_index(world) is index
