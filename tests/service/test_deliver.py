import ssl
import subprocess
from pathlib import Path

import pytest
from aiosmtpd.smtp import AuthResult

from citewire.service import deliver, notices, status
from citewire.store import outbox
from tests.servers import free_port, program, smtp_server
from tests.world import ADA, World


@pytest.fixture
def sender(time):
    """Makes an installation for an SMTP URL, with one message in its outbox."""
    worlds = []

    def make(url):
        worlds.append(world := World(time, smtp_url=url))
        with world.app.database.write() as session:
            notices.send(world.app, session, "confirm", ADA, "http://127.0.0.1/link")
        return world

    yield make
    for world in worlds:
        world.app.close()


@pytest.fixture
def tls(tmp_path):
    """A server's context, with a certificate for 127.0.0.1 that nobody trusts yet."""
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=fictional"
    files = "-keyout key.pem -out cert.pem -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([program("openssl"), *f"{request} {files}".split()], check=True)
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.load_cert_chain("cert.pem", "key.pem")
    return context


def troubles(world):
    return [trouble.error for trouble in status.status(world.app).troubles]


def test_mail_waits_for_a_server_that_is_down_and_then_leaves_once(sender):
    port = free_port()
    world = sender(f"smtp://127.0.0.1:{port}")
    world.work()
    assert "CITEWIRE_SMTP_URL" in troubles(world)[0]

    with smtp_server(port) as inbox:
        world.later(minutes=5)
        world.later(hours=2)

    assert [letter.to for letter in inbox.letters] == [ADA]
    assert troubles(world) == []


@pytest.mark.parametrize(
    ("reply", "delivered"),
    [("451 4.3.0 Try later", 1), ("554 5.7.1 Relay denied", 1), ("550 5.1.1 No such user", 0)],
)
def test_only_a_refusal_of_the_address_itself_is_final(sender, reply, delivered):
    with smtp_server() as inbox:
        inbox.refusals.append(reply)
        world = sender(inbox.url)
        world.work()
        assert troubles(world) == [f"The mail server said {reply}"]
        world.later(hours=1)

    assert len(inbox.letters) == delivered


def test_a_crash_after_the_server_accepted_resends_under_the_same_message_id(sender, monkeypatch):
    with smtp_server() as inbox:
        world = sender(inbox.url)
        with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):  # noqa: PT012
            patch.setattr(deliver.due, "finish", lambda *_: 1 / 0)
            world.work()
        world.later(minutes=1)
        assert len(inbox.letters) == 1
        world.later(minutes=10)

    first, second = inbox.letters
    assert first.raw == second.raw


def test_a_task_that_runs_twice_sends_once(sender):
    with smtp_server() as inbox:
        world = sender(inbox.url)
        with world.app.database.read() as session:
            ids = [message.id for message in outbox.unsent(session)]
        deliver.deliver(world.app, ids)
        deliver.deliver(world.app, ids)

    assert len(inbox.letters) == 1


@pytest.mark.filterwarnings("ignore:Session.login_data")
def test_starttls_checks_the_certificate_before_it_logs_in(sender, tls, monkeypatch):
    logins = []

    def authenticator(server, session, envelope, mechanism, data):
        logins.append((data.login, data.password))
        return AuthResult(success=True)

    with smtp_server(tls_context=tls, authenticator=authenticator, auth_required=True) as inbox:
        world = sender(f"smtp+starttls://ada:p%40ss@127.0.0.1:{inbox.port}")
        world.work()
        assert "certificate" in troubles(world)[0]
        assert not logins

        monkeypatch.setenv("SSL_CERT_FILE", "cert.pem")
        world.later(minutes=5)

    assert logins == [(b"ada", b"p@ss")]
    assert len(inbox.letters) == 1


def test_without_a_server_the_log_says_where_the_message_can_be_read(sender, caplog):
    caplog.set_level("INFO", "citewire")
    world = sender(None)
    [letter] = world.later()

    link, file = (line.split()[-1] for line in caplog.messages[-1].splitlines()[1:])
    assert world.browser.get(link).text.split() == letter.html.split()
    assert Path(file).read_bytes() == letter.raw
