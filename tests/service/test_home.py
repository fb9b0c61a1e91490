import os
import shutil
import stat
from contextlib import closing

import pytest

from citewire.daemon.broker import Broker
from tests.world import World

sqlite_only = pytest.mark.skipif("config.getoption('postgres')", reason="is about SQLite's files")


@pytest.fixture(autouse=True)
def usual_umask():
    before = os.umask(0o022)
    yield
    os.umask(before)


def readable_by_others(folder):
    """The files with content that another user can reach from this folder, and read."""
    found = []
    if folder.stat().st_mode & (stat.S_IXGRP | stat.S_IXOTH):
        for path in folder.iterdir():
            if path.is_dir():
                found += readable_by_others(path)
            elif path.stat().st_mode & (stat.S_IRGRP | stat.S_IROTH) and path.stat().st_size:
                found.append(path.name)
    return found


def use(world, literature):
    Broker(world.app.settings).check()
    world.add(literature)
    world.subscribe()
    assert world.later()


@pytest.mark.parametrize("mode", [0o755, 0o1777], ids=["ordinary", "shared"])
def test_nothing_in_a_home_that_was_open_is_readable_by_others(tmp_path, time, literature, mode):
    (home := tmp_path / "home").mkdir()
    home.chmod(mode)
    with closing((world := World(time)).app):
        use(world, literature)
        assert readable_by_others(home) == []
    assert stat.S_IMODE(home.stat().st_mode) == (0o700 if mode == 0o755 else mode)


@sqlite_only
def test_sqlite_files_outside_the_home_are_private_and_open_ones_are_closed(
    tmp_path, time, literature
):
    (folder := tmp_path / "elsewhere").mkdir(mode=0o755)
    urls = {
        "database_url": f"sqlite:///{folder}/papers.db",
        "broker_url": f"sqla+sqlite:///{folder}/tasks.db",
    }
    with closing((world := World(time, **urls)).app):
        use(world, literature)
        assert readable_by_others(folder) == []

        for file in folder.iterdir():
            file.chmod(0o644)
        assert "papers.db-wal" in readable_by_others(folder)
        World(time, **urls).app.close()
        assert readable_by_others(folder) == []
    assert stat.S_IMODE(folder.stat().st_mode) == 0o755


def test_a_service_whose_home_was_deleted_is_unhealthy_and_says_why(world):
    assert world.browser.get("/healthz").status_code == 200
    shutil.rmtree(world.app.settings.home)

    reply = world.browser.get("/healthz")

    assert reply.status_code == 503
    assert "deleted" in reply.json()["problems"]["home"]


@sqlite_only
@pytest.mark.parametrize("made_again", [False, True])
def test_no_rating_is_acknowledged_once_the_database_is_deleted(ada, made_again):
    link = ada.first.feedback_link(ada.first.titles[0], "relevant")
    shutil.rmtree(ada.app.settings.home)
    if made_again:  # As any command does.
        World(ada.time).app.close()

    assert ada.browser.post(link, follow_redirects=False).status_code == 503
    assert ada.browser.get("/healthz").status_code == 503
