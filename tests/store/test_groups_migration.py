"""A fictional group of an earlier release keeps all that it had."""

import json
import zipfile
from contextlib import closing

from citewire.service.collections import awaited_papers
from citewire.service.groups import membership, reading
from citewire.service.operations import backup
from citewire.store import groups
from tests.store.freeze import FORMATS, KEY
from tests.world import World


def with_a_group(source, target):
    """Writes a backup in which Ada and Bo have recommended papers. Returns these papers' ids."""
    with zipfile.ZipFile(source) as frozen:
        files = {name: frozen.read(name) for name in frozen.namelist()}

    def rows(table):
        [name] = [name for name in files if name.split("/")[-1] == f"{table}.jsonl"]
        return name, list(map(json.loads, files[name].splitlines()))

    def add(table, *more):
        name, earlier = rows(table)
        files[name] = "".join(json.dumps(row) + "\n" for row in [*earlier, *more]).encode()

    [ada], (first, second, *_) = rows("subscriber")[1], (p["key"] for p in rows("paper")[1])
    his = dict.fromkeys(["uid", "permanent_id", "feed_key"], "bo")
    add("subscriber", ada | his | {"id": 2, "email": "bo@example.org", "names": []})
    due = {name: ada[name] for name in ada if name.endswith(("due_at", "retry_at", "_until"))}
    lab = {"id": 7, "uid": "lab", "name": "Lab", "seen_version": None, "failures": 0, "error": None}
    add("reading_group", due | lab | {"preferences": ada["preferences"]})
    add(
        "group_member",
        *({"group_id": 7, "subscriber_id": n, "shares_reasons": n == 2} for n in (1, 2)),
    )
    add("group_paper", {"group_id": 7, "identifier": first})
    for who, paper, note, day in [
        (2, first, "Figure 2", 1),
        (1, first, "", 2),
        (1, second, "Ü", 3),
    ]:
        said = {"identifier": paper, "note": note, "suggested_at": f"2026-08-0{day}T00:00:00+00:00"}
        add("group_suggestion", {"group_id": 7, "subscriber_id": who, **said})
    asked = {"identifier": "10.5555/x", "requested_at": ada["subscribed_at"], "note": "Table 3"}
    empty = {"collection_id": None, "error": None}
    add("paper_request", {"id": 1, "subscriber_id": 2, "group_id": 7, **asked, **empty})
    with zipfile.ZipFile(target, "w") as changed:
        for name, content in files.items():
            changed.writestr(name, content)
    return first, second


def test_recommendations_become_saved_papers_with_shown_notes(time, tmp_path):
    first, second = with_a_group(FORMATS / "0022.zip", tmp_path / "backup.zip")
    world = World(time, secret_key=KEY)
    with closing(app := world.app):
        backup.restore(app, tmp_path / "backup.zip", on_table=str, replace=False)
        group, ada = membership.named(app, "Lab"), world.subscriber().names[0]

        assert [(e.paper.id, e.added_by, e.notes) for e in reading.entries(app, group, 0, 9)] == [
            (first, "bo", [("bo", "Figure 2"), (ada, "Recommended.")]),
            (second, ada, [(ada, "Ü")]),
        ]
        [waiting] = (one.purpose for one in awaited_papers.of(app, 2))
        assert (waiting.collection_id, waiting.note) == (
            reading.collection_id(app, group),
            "Table 3",
        )
        with app.database.read() as session:
            members = [member for _, member in groups.members(session, group.id)]
            assert groups.sent_identifiers(session, group.id) == {first: {0}}
    assert [(m.shares_reasons, m.is_owner) for m in members] == [(False, False), (True, False)]
    assert len({member.calendar_key for member in members}) == 2
