"""Fixtures for every test."""

import gc
import gzip
import logging
import os
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import settings

from citewire.daemon.cli import main
from citewire.daemon.demo import fiction
from citewire.formats.corpus import corpus_line
from tests.postgres import postgres_server
from tests.source_code import imports_of
from tests.standins import StandIns
from tests.world import START, Time, World

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

SLOW_FOLDERS = ("tests/browser/", "tests/end_to_end/", "tests/faults/", "tests/workers/")
SLOW_FIXTURES = {"ada", "online", "online_with", "postgres", "services", "shared"}
SLOW_IMPORTS = ("tests.faults", "tests.quarter", "tests.servers", "tests.standins")


def pytest_addoption(parser):
    parser.addoption("--postgres", action="store_true", help="use PostgreSQL in place of SQLite")


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: left out of `make check`")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Marks the tests that need a server, a browser, real data or a whole digest as slow."""
    for item in items:
        if (
            item.nodeid.startswith(SLOW_FOLDERS)
            or not SLOW_FIXTURES.isdisjoint(item.fixturenames)
            or any(name.startswith(SLOW_IMPORTS) for name in imports_of(item.path))
        ):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(autouse=True, scope="module")
def earlier_objects_frozen():
    """Each build of an index collects garbage, and need not look through what other files left."""
    gc.collect()
    gc.freeze()


@pytest.fixture(autouse=True)
def isolated_settings(monkeypatch, tmp_path, request):
    """No test reads the developer's settings, or reaches a source that it did not start."""
    for name in [name for name in os.environ if name.startswith("CITEWIRE_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("CITEWIRE_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("CITEWIRE_OFFLINE", "1")
    monkeypatch.chdir(tmp_path)
    if request.config.getoption("postgres"):
        url = request.getfixturevalue("postgres").new_database()
        monkeypatch.setenv("CITEWIRE_DATABASE_URL", url)


@pytest.fixture(scope="session")
def postgres():
    with postgres_server() as server:
        yield server


@pytest.fixture(scope="session")
def shared():
    """Real corpora and recorded replies, which are not ours to distribute."""
    folder = Path(__file__).parents[2] / "shared"
    if not (folder / "replies").is_dir():
        pytest.skip("needs the real corpora and recorded replies in ../shared")
    return folder


@pytest.fixture(scope="session")
def recorded(shared):
    def read(name):
        data = (shared / "replies" / name).read_bytes()
        return gzip.decompress(data) if name.endswith(".gz") else data

    return read


@pytest.fixture
def cli(monkeypatch, capsys):
    """Runs `citewire` in this process, on the real clock. Gives its `status`, `out` and `err`."""
    monkeypatch.setenv("CITEWIRE_EMBEDDING_MODEL", "off")
    monkeypatch.setattr(logging.root, "handlers", [])

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["citewire", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        out, err = capsys.readouterr()
        return SimpleNamespace(status=stop.value.code, out=out, err=err)

    return run


@pytest.fixture
def time():
    return Time()


@pytest.fixture
def world(time):
    """An offline installation with an empty catalog."""
    world = World(time)
    yield world
    world.app.close()


@pytest.fixture
def online(time):
    """An installation whose sources are stand-ins, which are `online.services`."""
    with StandIns(time) as services:
        world = World(time, services)
        yield world
        world.app.close()


@pytest.fixture(scope="session")
def literature():
    """The demo's fictional papers, up to the day on which `time` starts."""
    return fiction.invent(START.date())


@pytest.fixture
def corpus(literature, tmp_path):
    """Those papers as a corpus file."""
    file = tmp_path / "fictional.jsonl"
    file.write_text("\n".join(map(corpus_line, literature)), encoding="utf-8")
    return file


@pytest.fixture
def ada(world, literature):
    """The offline installation with those papers, and Ada's first digest as `ada.first`."""
    world.add(literature)
    world.subscribe()
    [world.first] = world.later()
    return world
