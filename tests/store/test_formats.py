"""What an earlier release stored and mailed still works. The frozen installations are fictional."""

import json
import shutil
from contextlib import closing

import pytest

from citewire.service.operations import backup
from citewire.service.subscribers import export, interests
from citewire.store import migrating
from tests.store.freeze import FORMATS, KEY
from tests.world import World


def within(present, kept):
    """The present value, without the fields that later releases have added."""
    if isinstance(kept, dict):
        return {name: within(present[name], value) for name, value in kept.items()}
    if isinstance(kept, list):
        return [within(*pair) for pair in zip(present, kept, strict=True)]
    return present


@pytest.mark.parametrize("revision", migrating.known_revisions())
def test_each_format_opens_whole_and_the_links_of_its_mail_work(revision, time):
    kept = json.loads((FORMATS / f"{revision}.json").read_text())
    if rules := kept["export"]["preferences"].pop("rules", None):
        assert [(rule["value"], rule["follow"]) for rule in rules] == [("wool", False)]
        kept["export"]["alerts"] = [
            {"query": "cites:me", "name": "Cited you", "mode": "digest"},
            {"query": '"wool"', "name": "wool", "mode": "mute"},
        ]
    if revision < "0006":
        # Those releases also made an interest of one paper, and named both longer.
        found, _ = kept["export"]["interests"]
        kept["export"]["interests"] = [found | {"name": "Wingbeat telemetry"}]
    world = World(time, secret_key=KEY)
    with closing(world.app):
        backup.restore(world.app, FORMATS / f"{revision}.zip", on_table=str, replace=False)

        assert (
            within(export.export(world.app, world.subscriber()), kept["export"]) == kept["export"]
        )
        assert {world.browser.get(link).status_code for link in kept["links"]} == {200}
        world.add([world.paper("Whisper multicast for haunted routers")])
        [letter] = [one for one in world.later(weeks=1) if "your draft" not in one.subject]

    assert letter.titles == ["Whisper multicast for haunted routers"]


def test_an_export_has_what_was_made_of_a_found_interest(time):
    world = World(time, secret_key=KEY)
    with closing(world.app):
        backup.restore(world.app, FORMATS / "0022.zip", on_table=str, replace=False)
        ada = world.subscriber()
        interests.change(world.app, ada.id, "Wingbeat telemetry", name="Wings", strength=0)
        shutil.rmtree(world.app.settings.home / "index")
        stated = export.export(world.app, world.subscriber())["preferences"]["interests"]

    assert [(one["name"], one["strength"], len(one["papers"])) for one in stated] == [
        ("Ghosts", 1, 0),
        ("Wings", 0, 5),
    ]
