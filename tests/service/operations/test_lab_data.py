"""What a lab's features store is backed up, exported and erased, and its secrets show nowhere.

All the data is fictional.
"""

import json
import logging
import zipfile
from contextlib import closing
from datetime import timedelta
from pathlib import Path

import pytest

from citewire.logs import start_logging
from citewire.model.chat import Service
from citewire.model.subscription import Applicant
from citewire.model.zotero import Choices
from citewire.service.collections import saved
from citewire.service.delivery import chat
from citewire.service.encryption import decrypt
from citewire.service.groups import membership, reading
from citewire.service.operations import backup, status
from citewire.service.subscribers import account, export, subscribe, tokens, zotero
from citewire.store import dump
from citewire.store.tables import Table
from tests.standins import StandIns, language_model
from tests.standins.webhook import Webhook
from tests.standins.zotero import KEY
from tests.visitors import Visitor
from tests.world import ADA, World

TABLES = {
    *("api_token", "summary", "forecast", "zotero_link", "zotero_item", "zotero_sent"),
    *("reading_group", "group_member", "group_paper", "note", "chat_hook", "chat_post"),
}
FILE = Path("backup.zip")


@pytest.fixture
def lab(time, monkeypatch, capsys):
    """Ada uses every feature, and her webhook fails, so that a post waits. The log is on."""
    monkeypatch.setattr(logging.root, "handlers", [])
    start_logging("json")
    with StandIns(time) as services, Webhook() as hook:
        endpoint = {"summary_model": language_model.MODEL, "summary_key": language_model.KEY}
        world = World(time, services, summary_url=f"{services.url}/language_model/v1", **endpoint)
        with closing(world.app) as app:
            hook.replies = [(503, {})] * 100
            services.zotero.add_collection("INBOX", "Inbox")
            services.zotero.put("A", title="Private notes on wool and looms")
            paper = world.paper("Faster looms for wool", abstract="We weave wool on looms.")
            world.add([paper])
            ada = subscribe.subscribe(app, Applicant(), ADA)
            zotero.connect(app, ada.id, KEY)
            zotero.choose(app, ada.id, Choices(whole_library=True, save_to="INBOX"))
            chat.connect(app, ada, Service.JSON, hook.url, allow_private=True)
            group = membership.save(app, "Weavers", [ada])
            world.token = tokens.create(app, ada.id, "A private script")
            world.later()
            world.later(minutes=1)  # The group's digest has waited for Ada's sources.
            saved.save(app, ada.id, paper.id)
            reading.recommend(app, group.id, ada.id, paper.id, "A private remark")
            ada_is_due = time.now + timedelta(hours=3)
            with app.database.write() as session:
                session.get_one(type(ada), ada.id).due_at = ada_is_due
            world.later(hours=1.1)
            world.hook, world.log = hook, capsys.readouterr().err
            yield world


def rows(world):
    with world.app.database.read() as session:
        return {name: sorted(map(json.dumps, found)) for name, found in dump.tables(session)}


def test_a_backup_holds_all_of_it_and_its_secrets_work_after_a_move(lab, time, tmp_path, request):
    before = rows(lab)
    assert {name for name in TABLES if before[name]} == TABLES
    backup.back_up(lab.app, FILE, str)
    url = request.getfixturevalue("postgres").new_database()
    elsewhere = {"home": tmp_path / "other", "database_url": url}
    with closing(World(time, **elsewhere).app) as app:
        backup.restore(app, FILE, str, replace=False)

    moved = World(time, lab.services, **elsewhere)
    with closing(moved.app):
        after = rows(moved)
        assert {name: after[name] for name in TABLES} == {name: before[name] for name in TABLES}
        assert tokens.owner(moved.app, lab.token).email == ADA
        lab.hook.replies.clear()
        moved.later(hours=1)
        assert lab.hook.posts
        assert decrypt(moved.app, json.loads(after["zotero_link"][0])["encrypted_key"]) == KEY


def test_the_export_holds_all_of_it_and_no_secret_shows_anywhere(lab, capsys):
    exported = export.export(lab.app, lab.subscriber())
    assert exported["api_tokens"][0]["name"] == "A private script"
    assert exported["groups"][0]["recommended"][0]["note"] == "A private remark"
    assert exported["chat"]["service"] == "json"
    assert "A" in exported["zotero"]["items"]
    assert len(exported["zotero"]["sent"]) == 1

    visitor = Visitor(lab).log_in().open("/account")
    pages = [visitor.client.get(path).text for path in visitor.page.xpath("//nav//a/@href")]
    assert any("The last post failed" in page for page in pages)
    assert "did not take a post" in lab.log
    backup.back_up(lab.app, FILE, str)
    with zipfile.ZipFile(FILE) as archive:
        stored = [archive.read(name).decode() for name in archive.namelist()]
    log = lab.log + capsys.readouterr().err
    everything = " ".join([*pages, *stored, log, json.dumps(exported), str(status.status(lab.app))])
    secrets = [KEY, language_model.KEY, lab.token, lab.hook.url.rpartition("/")[2]]
    assert [secret for secret in secrets if secret in everything] == []


def test_deleting_the_account_leaves_only_what_is_shared(lab):
    account.delete(lab.app, lab.subscriber().id)
    left = rows(lab)
    assert {name for name in TABLES if left[name]} == {"summary", "reading_group", "group_paper"}
    assert "private " not in json.dumps(left).lower()
    assert ADA not in json.dumps(left)


def test_every_row_that_names_a_subscriber_is_deleted_with_them():
    columns = [t.c.subscriber_id for t in Table.metadata.tables.values() if "subscriber_id" in t.c]
    assert {tuple(key.ondelete for key in c.foreign_keys) for c in columns} == {("CASCADE",)}
