"""The first hour of an installation. The papers are fictional."""

import json
from datetime import UTC, datetime

import pytest

from citewire.model import fields
from citewire.service.operations import maintenance
from citewire.service.polling import operator_fields, watched
from citewire.service.subscribers import login
from citewire.store import watches
from tests.catalogs import arrived, preprint
from tests.standins import StandIns
from tests.visitors import Visitor

ECOLOGY = fields.named("ecology")
PAPERS = [
    preprint(1, -2, id="10.1101/900001", categories=("biorxiv.ecology",)),
    *(
        preprint(
            n, -2, id=f"10.5555/e{n}", kind="journal", categories=(), venue=name, issns=(issn,)
        )
        for n, (issn, name) in enumerate(ECOLOGY.journals.items(), 2)
    ),
    preprint(9, -2, categories=("cs.RO",)),
]


@pytest.fixture
def new(online):
    online.services.publish(PAPERS)
    return online


def test_the_operator_picks_fields_and_sees_the_catalog_fill(new):
    operator = Visitor(new).open(login.operator_link(new.app)).press("Sign in for twelve hours")
    operator.follow("Pick your fields").press("Watch these fields", field="ecology")
    assert (
        "Filling the catalog: 0 of 6 sources are read. The catalog has 0 papers." in operator.text
    )

    new.work()

    assert (
        "All 6 sources are read. The catalog has 6 papers."
        in operator.open("/operator/fields").text
    )
    assert "Pick your fields" not in operator.open("/operator").text


def test_picked_fields_serve_everyone_and_outlast_a_restart_until_they_are_dropped(new):
    operator_fields.pick(new.app, ["ecology", "robotics"])
    maintenance.probe_sources(new.app)
    maintenance.tidy(new.app)
    new.work()
    assert arrived(new) == sorted(paper.id for paper in PAPERS)
    listed = watched.for_subscriber(new.app, new.subscribe().id)
    assert all(one.by_operator for one in listed["Crossref"])

    operator_fields.pick(new.app, ["robotics"])
    maintenance.tidy(new.app)
    with new.app.database.read() as session:
        assert {watch.source for watch in watches.for_everyone(session)} == {"arXiv"}
    assert len(arrived(new)) == len(PAPERS)


def test_a_source_that_is_down_is_named_and_not_counted_as_read(new):
    new.services.fail("biorxiv", "500", times=None)
    operator_fields.pick(new.app, ["ecology"])
    new.work()
    [filling] = operator_fields.progress(new.app)
    assert (filling.done, filling.papers) == (5, 5)
    assert filling.problems == ["bioRxiv/medRxiv could not be asked. Citewire keeps trying."]


def test_the_command_fills_the_catalog(cli, monkeypatch):
    with StandIns() as services:
        today = str(datetime.now(UTC).date())
        services.publish(
            [preprint(1, date=today, id="10.1101/900001", categories=("biorxiv.ecology",))]
        )
        for name, value in {**services.environment(), "CITEWIRE_OFFLINE": "0"}.items():
            monkeypatch.setenv(name, value)
        run = cli("fields", "add", "ecology")
    assert run.status == 0
    assert "Ecology Letters was not found at Crossref." in " ".join(run.out.split())

    def picked():
        listed = json.loads(cli("fields", "list", "--json").out)["fields"]
        return {field["key"]: field["papers"] for field in listed if field["picked"]}

    assert picked() == {"ecology": 1}
    assert "no field called" in cli("fields", "add", "kites").err
    cli("fields", "remove", "ecology")
    assert picked() == {}
