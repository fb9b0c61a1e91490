"""Follows and mutes of every kind are migrated. The subscriber and the papers are fictional."""

import json
import zipfile
from contextlib import closing
from dataclasses import replace

from citewire.model.people import Author
from citewire.service.digests import build
from citewire.service.operations import backup
from tests.store.freeze import FORMATS, KEY
from tests.world import World

FOLLOWED = [
    ("author", "Zoë O'Müller"),
    ("author", "99/1"),
    ("venue", "conf/baking"),
    ("venue", "Annals of Baking (B)"),
    ("category", "econ.GN"),
    ("keyword", 'scones AND "jam"*'),
    ("keyword", "C#"),
]


def with_rules(source, target, rules):
    wool = [{"topic": "keyword", "value": "wool", "follow": False, "name": ""}]
    old, new = (json.dumps(json.dumps(r, separators=",:"))[1:-1].encode() for r in (wool, rules))
    with zipfile.ZipFile(source) as frozen, zipfile.ZipFile(target, "w") as changed:
        for name in frozen.namelist():
            changed.writestr(name, frozen.read(name).replace(old, new))


def test_each_follow_brings_what_it_brought_and_a_mute_still_hides(time, tmp_path):
    rules = [{"topic": topic, "value": value, "follow": True} for topic, value in FOLLOWED]
    rules[1]["name"] = "Zoë"
    rules.append({"topic": "keyword", "value": "not", "follow": False})
    with_rules(FORMATS / "0016.zip", tmp_path / "backup.zip", rules)
    world = World(time, secret_key=KEY)
    with closing(world.app):
        backup.restore(world.app, tmp_path / "backup.zip", on_table=str, replace=False)
        where = {"venue": "Annals of Baking (B)", "stream": "conf/baking"}
        paper = world.paper("Scones and jam in C#", categories=("econ.GN",), **where)
        paper = replace(paper, authors=(Author("Zoë O'Müller", "99/1"),))
        world.add([paper, replace(paper, id="fictional:2", title="Scones and jam, not in C#")])
        [digest] = build.preview(world.app, [world.subscriber()], None)

    assert {alert.name: [hit.paper.id for hit in alert.hits] for alert in digest.alerts} == {
        rule.get("name", rule["value"]): [paper.id] for rule in rules[:-1]
    }
