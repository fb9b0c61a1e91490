"""Imports point one way, and the library stays free of frameworks."""

from collections import defaultdict
from graphlib import TopologicalSorter

import pytest

from tests.source_code import ROOT, imports_of, module_of, python_files

BELOW_SERVICE = {
    *("model", "formats", "sources", "store", "index", "ranking", "discovery", "mail"),
    *("display", "settings", "logs", "atomic_file", "runtime"),
}
MAY_IMPORT = {
    "citewire/model": set(),
    "citewire/formats": {"model"},
    "citewire/sources": {"model", "formats"},
    "citewire/store": {"model"},
    "citewire/index": {"model", "atomic_file"},
    "citewire/ranking": {"model", "index"},
    "citewire/display": {"model"},
    "citewire/mail": {"model", "display", "atomic_file"},
    "citewire/discovery": {"model", "index", "ranking"},
    "citewire/evaluation": {"model", "index", "ranking", "discovery"},
    "citewire/service": BELOW_SERVICE | {"evaluation"},
    "daemon": BELOW_SERVICE | {"service", "evaluation"},
    "workers": BELOW_SERVICE | {"service"},
}
# A folder may import those before it. The modules of `service` itself come before them all.
FOLDERS = {
    "service": [
        "catalog",
        "indexing",
        "polling",
        "delivery",
        "subscribers",
        "collections",
        "signup",
        "discovery",
        "alerts",
        "recommendations",
        "digests",
        "groups",
        "summaries",
        "forecasts",
        "operations",
    ],
    "ranking": [
        "arrivals",
        "subjects",
        "reader",
        "signals",
        "published",
        "selection",
        "explain",
        "watch",
    ],
}


def imported(folder):
    return {name for file in python_files(folder) for name in imports_of(file)}


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_a_layer_imports_only_those_below_it(folder):
    layers = {name.split(".")[1] for name in imported(folder) if name.startswith("citewire.")}
    assert layers - {folder.removeprefix("citewire/")} <= MAY_IMPORT[folder]


def test_the_api_stands_on_the_library_and_nothing_stands_on_it():
    names = imports_of(ROOT / "citewire" / "api.py")
    layers = {name.split(".")[1] for name in names if name.startswith("citewire.")}
    assert layers <= BELOW_SERVICE - {"store", "sources"} | {"service"}
    users = [n for folder in ("citewire", "daemon", "workers") for n in imported(folder)]
    assert not [name for name in users if f"{name}.".startswith("citewire.api.")]


def test_every_package_of_the_library_has_a_place_among_the_layers():
    packages = {f"citewire/{file.parent.name}" for file in ROOT.glob("citewire/*/__init__.py")}
    assert packages == MAY_IMPORT.keys() - {"daemon", "workers"}


@pytest.mark.parametrize("layer", FOLDERS)
def test_a_folder_imports_only_those_before_it(layer):
    order = FOLDERS[layer]
    assert {file.parent.name for file in ROOT.glob(f"citewire/{layer}/*/__init__.py")} == set(order)
    for place, folder in enumerate(order):
        later = tuple(f"citewire.{layer}.{other}." for other in order[place + 1 :])
        assert not [n for n in imported(f"citewire/{layer}/{folder}") if n.startswith(later)]


def test_what_every_use_case_is_given_imports_no_use_case():
    use_cases = tuple(f"citewire.service.{folder}." for folder in FOLDERS["service"])
    for file in ROOT.glob("citewire/service/*.py"):
        assert not [name for name in imports_of(file) if name.startswith(use_cases)]


def test_no_modules_import_each_other_in_a_cycle():
    files = {module_of(file): file for file in python_files("citewire", "daemon", "workers")}
    needs = defaultdict(set)
    for module, file in files.items():
        for name in imports_of(file):
            needs[module] |= {name if name in files else name.rpartition(".")[0]} & files.keys()
    assert len(list(TopologicalSorter(needs).static_order())) > 100  # A cycle raises an error.


def test_the_library_knows_no_web_framework_or_queue():
    frameworks = {"fastapi", "starlette", "uvicorn", "celery", "kombu", "apscheduler", "typer"}
    assert not frameworks & {name.split(".")[0] for name in imported("citewire")}


def test_no_migration_depends_on_code_that_may_change():
    ours = {name for name in imported("migrations") if name.startswith("citewire.")}
    assert {name.split(".")[1] for name in ours} == {"migrations"}
