import io
import json
import sys
from pathlib import Path

import pytest

from tests.reports import complaint, delivery_report
from tests.servers import free_port, smtp_server
from tests.standins import StandIns
from tests.standins.known_records import publish_known_records
from tests.world import ADA


def findings(cli):
    run = cli("doctor", "--json")
    found = {finding["check"]: finding for finding in json.loads(run.out)}
    assert run.status == any(finding["state"] == "failed" for finding in found.values())
    return found


@pytest.fixture(autouse=True)
def own_port(monkeypatch):
    """The doctor asks the base URL, where nothing else on this machine must be."""
    monkeypatch.setenv("CITEWIRE_PORT", str(free_port()))


def test_the_doctor_asks_the_mail_server_and_every_source(cli, monkeypatch):
    with StandIns() as sources, smtp_server() as inbox:
        publish_known_records(sources)
        sources.fail("dblp", "challenge", times=None)
        own = {"CITEWIRE_SMTP_URL": inbox.url, "CITEWIRE_MAIL_FROM": ADA, "CITEWIRE_OFFLINE": "0"}
        for name, value in (sources.environment() | own).items():
            monkeypatch.setenv(name, value)
        found = findings(cli)

    assert {name: f["state"] for name, f in found.items() if f["state"] != "ok"} == {
        "base URL": "warning",
        "processes": "warning",
        "DBLP": "failed",
    }
    assert "challenge page" in found["DBLP"]["detail"]
    assert {"database", "broker", "mail", "disk", "arXiv", "OpenAlex"} < found.keys()


@pytest.mark.parametrize(
    ("check", "setting", "url"),
    [
        ("database", "CITEWIRE_DATABASE_URL", "postgresql://ada:hunter2@127.0.0.1:{}/x"),
        ("broker", "CITEWIRE_BROKER_URL", "redis://:hunter2@127.0.0.1:{}/0"),
        ("mail", "CITEWIRE_SMTP_URL", "smtp://ada:hunter2@127.0.0.1:{}"),
    ],
)
def test_the_doctor_names_the_setting_to_fix_and_not_its_password(
    cli, monkeypatch, check, setting, url
):
    monkeypatch.setenv(setting, url.format(free_port()))
    finding = findings(cli)[check]
    assert finding["state"] == "failed"
    assert setting in finding["detail"]
    assert "hunter2" not in finding["detail"]


@pytest.mark.parametrize(
    ("refusals", "state"), [([], "ok"), (["554 5.7.1 Relay denied"], "failed")]
)
def test_the_doctor_sends_a_real_message_on_request(cli, monkeypatch, refusals, state):
    with smtp_server() as inbox:
        inbox.refusals += refusals
        monkeypatch.setenv("CITEWIRE_SMTP_URL", inbox.url)
        run = cli("doctor", "--send-to", ADA, "--json")

    [finding] = [finding for finding in json.loads(run.out) if finding["check"] == "test message"]
    assert (finding["state"], run.status) == (state, len(refusals))
    assert all(reply in finding["detail"] for reply in refusals)
    assert [letter.to for letter in inbox.letters] == ([] if refusals else [ADA])


def test_resume_restores_a_stopped_address_only_when_asked(cli, ada):
    Path("bounce.eml").write_bytes(delivery_report(ada.first.raw, "5.1.1"))
    cli("bounces", "bounce.eml")
    assert f"{ADA}" in cli("status").out.partition("Stopped address")[2]
    assert "--stopped restores them" in cli("resume").err
    assert ada.subscriber().is_stopped

    assert cli("resume", "--email", ADA.upper()).status == 0
    assert ada.subscriber().unsubscribed_at is None
    assert "nothing to undo" in cli("resume", "--email", ADA).err


def test_a_bounce_is_taken_from_a_pipe(cli, ada, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(complaint(ada.first.raw))))
    [bounce] = json.loads(cli("bounces", "--json").out)
    assert (bounce["fault"], bounce["recipient"]) == ("complaint", ADA)
    assert ada.subscriber().unsubscribed_at


def test_backup_and_restore_move_an_installation_to_another_home(cli, ada, monkeypatch):
    held = cli("export", "--email", ADA).out
    assert cli("backup", "all.zip").status == 0
    monkeypatch.setenv("CITEWIRE_HOME", "elsewhere")
    Path("none.zip").write_text("No backup.")

    assert "Nothing was changed" in cli("restore", "none.zip").err
    assert cli("restore", "all.zip").status == 0
    assert cli("export", "--email", ADA).out == held


def test_a_backup_of_a_mistyped_home_fails_and_creates_nothing(cli, tmp_path):
    run = cli("backup", "all.zip")

    assert run.status == 1
    assert "nothing to back up" in run.err
    assert list(tmp_path.iterdir()) == []
