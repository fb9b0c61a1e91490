import json
import zipfile
from pathlib import Path

import pytest

from citewire.model.errors import InputError
from citewire.service.operations import backup
from citewire.service.subscribers import export
from tests.world import World

FILE = Path("backup.zip")


def quietly(table):
    pass


def held(world):
    return export.export(world.app, world.subscriber())


@pytest.fixture(params=["sqlite", "postgres"])
def elsewhere(request, time, tmp_path):
    """Opens an installation on another machine, with a database of either kind."""
    url = f"sqlite:///{tmp_path / 'other.db'}"
    if request.param == "postgres":
        url = request.getfixturevalue("postgres").new_database()
    worlds = []

    def start():
        worlds.append(World(time, home=tmp_path / "other", database_url=url))
        return worlds[-1]

    yield start
    for world in worlds:
        world.app.close()


def test_an_installation_moves_whole_and_goes_on_where_it_was(ada, elsewhere):
    ada.browser.post(ada.first.link("/relevant"))
    backup.back_up(ada.app, FILE, quietly)

    assert backup.restore(elsewhere().app, FILE, quietly, replace=False).has_new_keys

    moved = elsewhere()
    assert held(moved) == held(ada)
    assert moved.browser.post(ada.first.link("/irrelevant")).status_code == 200
    moved.add([moved.paper("Soaring juvenile dragons")])
    moved.subscribe(email="new@example.org")
    titles = {letter.to: letter.titles for letter in moved.later(weeks=1)}
    assert titles.pop("ada@example.org") == ["Soaring juvenile dragons"]
    assert titles.keys() == {"new@example.org"}
    assert FILE.stat().st_mode & 0o077 == 0


def test_a_backup_is_of_one_moment_although_the_service_writes(ada):
    before = held(ada)
    backup.back_up(ada.app, FILE, lambda _: ada.browser.post(ada.first.link("/relevant")))
    assert held(ada) != before

    with pytest.raises(InputError, match="--replace"):
        backup.restore(ada.app, FILE, quietly, replace=False)
    backup.restore(ada.app, FILE, quietly, replace=True)

    assert held(ada) == before


@pytest.mark.parametrize(
    ("member", "content", "said"),
    [
        ("digest_paper.jsonl", b"{", "damaged"),
        ("digest_paper.jsonl", b'{"digest_id": 99}', "damaged"),
        ("digest_paper.jsonl", b"[]", "damaged"),
        ("citewire-backup.json", json.dumps({"revision": "9999"}), "newer Citewire"),
    ],
)
def test_a_bad_backup_changes_nothing(ada, member, content, said):
    backup.back_up(ada.app, FILE, quietly)
    with zipfile.ZipFile(FILE) as good, zipfile.ZipFile("bad.zip", "w") as bad:
        for name in good.namelist():
            bad.writestr(name, content if name == member else good.read(name))
    before = held(ada)

    with pytest.raises(InputError, match=said):
        backup.restore(ada.app, Path("bad.zip"), quietly, replace=True)

    assert held(ada) == before


def test_a_backup_never_overwrites_a_file(world):
    FILE.write_text("precious")
    with pytest.raises(InputError, match="exists already"):
        backup.back_up(world.app, FILE, quietly)
    assert FILE.read_text() == "precious"
