from contextlib import closing
from pathlib import Path

import pytest

from citewire.daemon.doctor import examine
from citewire.display.links import Purpose
from citewire.model.errors import CitewireError, InputError
from citewire.settings import load_settings
from tests.world import World


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("PORT", "eighty"),
        ("PORT", "70000"),
        ("BASE_URL", "papers.example.org"),
        ("OFFLINE", "perhaps"),
        ("DATABASE_URL", "mysql://ada:hunter2@localhost/citewire"),
        ("BROKER_URL", "localhost:6379"),
        ("SMTP_URL", "mail.example.org"),
        ("SMTP_URL", "smtp://ada:hunter2@mail.example.org:587"),
        ("MAIL_FROM", "Citewire"),
        ("ARXIV_CATEGORIES", "cs.CL, computer vision!"),
    ],
)
def test_a_wrong_setting_is_named_and_its_password_is_not(monkeypatch, name, value):
    monkeypatch.setenv(f"CITEWIRE_{name}", value)
    with pytest.raises(InputError, match=f"CITEWIRE_{name}") as refusal:
        load_settings()
    assert "hunter2" not in str(refusal.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_dotenv_is_read_in_any_encoding_and_the_environment_wins(monkeypatch, encoding):
    text = 'CITEWIRE_MAIL_FROM="Bücherei <a@example.org>"\r\nCITEWIRE_PORT=1\r\nOTHER=x\r\n'
    Path(".env").write_bytes(text.encode(encoding))
    monkeypatch.setenv("CITEWIRE_PORT", "8123")

    settings = load_settings()

    assert settings.mail_from == "Bücherei <a@example.org>"
    assert settings.site == "http://127.0.0.1:8123"


def test_an_unknown_setting_is_named_with_the_nearest_and_stops_nothing(monkeypatch, caplog):
    monkeypatch.setenv("CITEWIRE_SMPT_URL", "smtps://ada:hunter2@mail.example.org")
    Path(".env").write_text("CITEWIRE_BASEURL=https://example.org\nCITEWIRE_PORT=8123\n")

    assert load_settings().site == "http://127.0.0.1:8123"
    assert caplog.messages == [
        "CITEWIRE_BASEURL is not a setting, and is ignored. The nearest is CITEWIRE_BASE_URL.",
        "CITEWIRE_SMPT_URL is not a setting, and is ignored. The nearest is CITEWIRE_SMTP_URL.",
    ]


def test_doctor_reports_an_unknown_setting(monkeypatch, time):
    monkeypatch.setenv("CITEWIRE_OFLINE", "1")
    with closing(World(time).app) as app:
        finding = next(examine(app, accept_key=False))
    assert (finding.check, finding.state) == ("settings", "warning")
    assert "CITEWIRE_OFFLINE" in finding.detail


def test_a_postgresql_url_may_start_with_postgres(postgres, time):
    url = "postgres://" + postgres.new_database().partition("://")[2]
    with closing(World(time, database_url=url).app) as app, app.database.read() as session:
        assert session.get_bind().dialect.name == "postgresql"


def test_the_secret_key_is_made_once_and_kept_private(world, time):
    again = World(time).app
    assert again.links.sign(Purpose.DIGEST, "x") == world.app.links.sign(Purpose.DIGEST, "x")
    assert (world.app.settings.home / "secret_key").stat().st_mode & 0o077 == 0
    again.close()


def test_a_home_that_is_a_file_is_explained(time, tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="Set CITEWIRE_HOME"):
        World(time, home=tmp_path / "file")


def test_a_database_that_is_none_is_explained_and_left_alone(time, tmp_path):
    (tmp_path / "notes").write_text("Dear diary. " * 50)
    with pytest.raises(CitewireError, match="CITEWIRE_DATABASE_URL"):
        World(time, database_url=f"sqlite:///{tmp_path}/notes")
    assert (tmp_path / "notes").read_text() == "Dear diary. " * 50
