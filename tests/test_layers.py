"""Imports point one way, and the library stays free of frameworks."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
BELOW_SERVICE = {"model", "sources", "store", "ranking", "discovery", "mail", "settings", "logs"}
MAY_IMPORT = {
    "citewire/model": set(),
    "citewire/sources": {"model"},
    "citewire/store": {"model"},
    "citewire/ranking": {"model"},
    "citewire/mail": {"model"},
    "citewire/discovery": {"model", "ranking"},
    "citewire/evaluation": {"model", "ranking", "discovery"},
    "citewire/service": BELOW_SERVICE,
    "daemon": BELOW_SERVICE | {"service", "evaluation"},
    "workers": BELOW_SERVICE | {"service"},
}


def imported(folder):
    for file in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_a_layer_imports_only_those_below_it(folder):
    layers = {name.split(".")[1] for name in imported(folder) if name.startswith("citewire.")}
    assert layers - {Path(folder).name} <= MAY_IMPORT[folder]


def test_every_package_of_the_library_has_a_place_among_the_layers():
    packages = {f"citewire/{file.parent.name}" for file in ROOT.glob("citewire/*/__init__.py")}
    assert packages == MAY_IMPORT.keys() - {"daemon", "workers"}


def test_the_library_knows_no_web_framework_or_queue():
    frameworks = {"fastapi", "starlette", "uvicorn", "celery", "kombu", "apscheduler", "typer"}
    assert not frameworks & {name.split(".")[0] for name in imported("citewire")}
