import base64
import re
import ssl
import subprocess
from pathlib import Path

import dkim
import pytest
from aiosmtpd.smtp import AuthResult

from citewire.model.errors import InputError
from citewire.service.delivery import deliver, notices, throttle
from citewire.service.digests import build
from citewire.service.operations import status
from citewire.service.operations.tick import dispatch
from citewire.service.subscribers import account
from citewire.store import outbox
from tests.servers import free_port, program, smtp_server
from tests.world import ADA, START, World

FIVE = [f"reader{number}@example.org" for number in range(5)]


@pytest.fixture
def sender(time):
    """Makes an installation for an SMTP URL, with a message in its outbox for each address."""
    worlds = []

    def make(url, to=(ADA,), **settings):
        worlds.append(world := World(time, smtp_url=url, **settings))
        with world.app.database.write() as session:
            for address in to:
                notices.send(world.app, session, "confirm", address, "http://127.0.0.1/link")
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
    world.later()
    world.later(weeks=3)
    assert "CITEWIRE_SMTP_URL" in troubles(world)[0]

    with smtp_server(port) as inbox:
        world.later(minutes=5)
        world.later(hours=2)

    assert [letter.to for letter in inbox.letters] == [ADA]
    assert troubles(world) == []


@pytest.mark.parametrize(
    ("reply", "delivered"),
    [
        ("451 4.3.0 Try later", 1),
        ("554 5.7.1 Relay denied", 1),
        ("550 relay not permitted", 1),
        ("550 5.4.5 Daily sending limit exceeded", 1),
        ("504 5.5.2 Sender address rejected", 1),
        ("550 5.1.1 No such user", 0),
    ],
)
def test_only_a_refusal_of_the_address_itself_is_final(sender, reply, delivered):
    with smtp_server() as inbox:
        inbox.refusals.append(reply)
        world = sender(inbox.url)
        world.work()
        assert troubles(world) == [f"The mail server said {reply}"]
        world.later(hours=1)

    assert len(inbox.letters) == delivered


@pytest.mark.parametrize("reply", ["450 4.1.2 Domain not found", "550 Unrouteable"])
def test_mail_that_is_refused_for_a_week_is_given_up(sender, reply):
    with smtp_server() as inbox:
        inbox.refusals += [reply] * 10
        world, waiting = sender(inbox.url), []
        for _ in range(5):
            world.work()
            waiting.append(status.status(world.app).mail_waiting)
            world.time.advance(days=3)

    assert waiting == [1, 1, 1, 1, 0]  # The last try is the first that fell due after a week.
    assert troubles(world) == [f"The mail server said {reply}"]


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


def test_one_connection_carries_many_messages_at_the_set_rate(sender, time):
    with smtp_server() as inbox:
        world = sender(inbox.url, FIVE, mail_per_minute=2, bounce_address="back@example.org")
        deliver.deliver(world.app, range(1, 6))

    assert [letter.to for letter in inbox.letters] == FIVE
    assert [origin for _, origin in set(inbox.senders)] == ["back@example.org"]
    assert (time.now - START).total_seconds() == 4 * 30


def test_at_a_set_rate_one_task_at_a_time_takes_a_minute_of_digests(sender, literature):
    world, tasks = sender(None, (), mail_per_minute=2), []
    world.add(literature)
    build.build_due(world.app, [world.subscribe(email=email).id for email in FIVE])

    for _ in range(3):
        for _ in range(2):
            dispatch(world.app, lambda _, ids: tasks.append(ids))
        deliver.deliver(world.app, tasks[-1])

    assert tasks == [[1, 2], [3, 4], [5]]


def test_a_digest_that_waits_follows_a_change_of_address(sender, literature):
    with smtp_server() as inbox:
        inbox.refusals.append("452 4.2.2 Mailbox full")
        world = sender(inbox.url, ())
        world.add(literature)
        ada = world.subscribe()
        build.build_due(world.app, [ada.id])
        deliver.deliver(world.app, [1])
        account.request_address(world.app, ada, "moved@example.org")
        deliver.deliver(world.app, [2])
        account.change_address(world.app, inbox.letters[0].link("/address/").rpartition("/")[2])

    with world.app.database.read() as session:
        waiting = [m.recipient for m in outbox.unsent(session) if outbox.is_digest(m.name)]
    assert waiting == ["moved@example.org"]


def test_the_pause_between_tries_doubles(sender):
    with smtp_server() as inbox:
        inbox.refusals += ["451 4.3.0 Try later"] * 3
        world, left = sender(inbox.url), []
        for _ in range(8):
            deliver.deliver(world.app, [1])
            left.append(len(inbox.refusals) - len(inbox.letters))
            world.time.advance(seconds=30)

    assert left == [2, 1, 1, 0, 0, 0, 0, -1]


@pytest.mark.filterwarnings("ignore:Session.login_data", "ignore:Requiring AUTH")
def test_a_refused_login_pauses_sending_and_loses_nothing(sender):
    accepted, tries = False, []

    def authenticator(server, session, *_):
        tries.append(session.peer)
        return AuthResult(success=accepted, handled=False)

    options = {"authenticator": authenticator, "auth_required": True, "auth_require_tls": False}
    with smtp_server(**options) as inbox:
        url = f"smtp://ada:wrong@127.0.0.1:{inbox.port}"
        world = sender(url, FIVE, operator_email="operator@example.org")
        world.work()
        assert len(set(tries)) == 2  # The first message, and the alert.
        assert "535" in status.status(world.app).sending_fault

        accepted = True
        throttle.resume(world.app)
        world.work()

    assert sorted(letter.to for letter in inbox.letters) == ["operator@example.org", *FIVE]
    assert status.status(world.app).sending_fault is None


def test_dkim_covers_the_unsubscribe_headers(sender, literature):
    subprocess.run([program("openssl"), "genrsa", "-out", "dkim.pem", "2048"], check=True)
    public = subprocess.check_output(
        [program("openssl"), "rsa", "-in", "dkim.pem", "-pubout", "-outform", "DER"]
    )
    records = {b"citewire._domainkey.example.org.": b"v=DKIM1; p=" + base64.b64encode(public)}
    with smtp_server() as inbox:
        world = sender(inbox.url, (), dkim_key_file="dkim.pem", mail_from="papers@example.org")
        world.add(literature)
        world.subscribe()
        world.work()

    def verifies(raw):
        return dkim.verify(raw, dnsfunc=lambda name, timeout: records[name])

    [letter] = inbox.letters
    assert verifies(letter.raw)
    assert verifies(re.sub(rb"(?m)^(Date|Message-ID): .*", rb"\1: replaced\r", letter.raw))
    assert not verifies(letter.raw.replace(b"List-Unsubscribe: <http", b"List-Unsubscribe: <ftp"))
    assert not verifies(letter.raw.replace(b"=One-Click", b"=Two-Clicks"))


def test_a_dkim_key_that_is_none_is_refused_at_the_start(time):
    Path("dkim.pem").write_text("No key.")
    with pytest.raises(InputError, match="openssl genrsa"):
        World(time, dkim_key_file="dkim.pem")


def test_a_server_that_hangs_up_after_one_message_does_not_fail_the_next(sender):
    with smtp_server() as inbox:
        inbox.refusals.append("421 4.3.2 Closing")
        assert deliver.deliver(sender(inbox.url, FIVE).app, range(1, 6)) == [1]
