"""Logging in, connecting and reading bounces as the large providers require. All is fictional."""

import re
from contextlib import ExitStack, closing

import pytest
from pydantic import ValidationError

from citewire.mail.transport import MailError
from citewire.service.delivery import bounces, deliver, throttle
from citewire.service.operations.status import status
from citewire.service.subscribers import login
from citewire.settings import Settings
from tests.reports import delivery_report
from tests.servers import Inbox, smtp_server
from tests.standins.mail_accounts import mail_account
from tests.world import ADA, World

pytestmark = pytest.mark.filterwarnings("ignore:Session.login_data", "ignore:Requiring AUTH")
USER = "papers%40example.org"


@pytest.fixture
def account():
    with mail_account() as account:
        yield account


@pytest.fixture
def with_oauth(account, time, monkeypatch):
    """Makes an installation whose mail server takes only XOAUTH2."""

    async def authenticate(_, server, arguments):
        return await account.auth_XOAUTH2(server, arguments)

    monkeypatch.setattr(Inbox, "auth_XOAUTH2", authenticate, raising=False)
    with ExitStack() as stack:
        inbox = stack.enter_context(smtp_server(auth_required=True, auth_require_tls=False))

        def make(**settings):
            url = f"smtp://{USER}@127.0.0.1:{inbox.port}"
            world = World(time, smtp_url=url, **account.settings | settings)
            return stack.enter_context(closing(world.app)), inbox

        yield make


def test_an_access_token_is_reused_and_renewed_with_the_latest_refresh_token(
    with_oauth, account, time
):
    for minutes in (0, 30, 30, 60):
        time.advance(minutes=minutes)
        app, inbox = with_oauth(oauth_refresh_token="refresh-0")  # As after a restart.
        deliver.send_test(app, ADA)

    assert len(inbox.letters) == 4
    assert [g["refresh_token"] for g in account.grants] == ["refresh-0", "refresh-1", "refresh-2"]
    assert (app.settings.home / "oauth-tokens.json").stat().st_mode & 0o777 == 0o600


def test_an_application_logs_in_as_itself_and_replaces_a_revoked_token(with_oauth, account):
    app, inbox = with_oauth(oauth_scope="mail")
    deliver.send_test(app, ADA)
    account.access_token = "revoked"
    deliver.send_test(app, ADA)

    assert len(inbox.letters) == 2
    grants = [(grant["grant_type"], grant["scope"]) for grant in account.grants]
    assert grants == [("client_credentials", "mail")] * 2


def test_an_expired_secret_is_named_but_not_quoted(with_oauth):
    app, _ = with_oauth(oauth_client_secret="hunter2")
    with pytest.raises(MailError, match=r"invalid_grant It has expired.*CITEWIRE_OAUTH_") as error:
        deliver.send_test(app, ADA)
    assert "hunter2" not in str(error.value)


def test_a_token_address_that_speaks_no_http_is_named(with_oauth, account):
    app, _ = with_oauth(oauth_token_url=f"http://127.0.0.1:{account.imap_port}/token")
    with pytest.raises(MailError, match=r"gave no access token.*CITEWIRE_OAUTH_TOKEN_URL"):
        deliver.send_test(app, ADA)


@pytest.mark.parametrize(
    ("settings", "advice"),
    [
        ({"oauth_token_url": "https://example.org/token"}, "set both"),
        ({"oauth_client_id": "citewire"}, "set both"),
        ({"oauth_token_url": "http://example.org/token", "oauth_client_id": "c"}, "https://"),
        ({"bounce_imap_url": "imap://ada:secret@example.org"}, "unencrypted"),
        ({"bounce_imap_url": "imaps://example.org"}, "user:password"),
    ],
)
def test_unsafe_or_incomplete_settings_are_refused(settings, advice):
    with pytest.raises(ValidationError, match=advice):
        Settings(**settings)


@pytest.mark.parametrize(
    ("settings", "name"),
    [
        ({"base_url": "https://papers.example.org"}, "papers.example.org"),
        ({"base_url": "https://192.0.2.1", "mail_from": "a@example.org"}, "example.org"),
        ({"smtp_ehlo_name": "out.example.org", "mail_from": "a@example.org"}, "out.example.org"),
    ],
)
def test_the_server_is_greeted_with_a_domain_name(lab, settings, name):
    world = lab(1, **settings)
    world.work()
    assert world.provider.greetings == {name}


def test_digests_wait_for_a_connection_and_leave_one_for_login_links(lab):
    world = lab(1)
    with (
        throttle.connection(world.app, is_bulk=True),
        throttle.connection(world.app, is_bulk=True),
    ):
        assert deliver.deliver(world.app, [1]) == [1]
        login.request_login(world.app, world.readers[0])
        world.work()
        assert [letter.is_digest for letter in world.provider.letters] == [False]
    world.work()
    assert world.served == world.readers


def test_a_bounce_is_matched_after_a_relay_has_replaced_the_message_id(ada):
    raw = re.sub(rb"Message-ID: .*", b"Message-ID: <1@relay.example>", ada.first.raw)
    assert bounces.receive(ada.app, delivery_report(raw, "5.1.1")).recipient == ADA


def test_the_recorded_ses_bounce_is_matched_by_the_id_that_ses_gave(time, recorded, monkeypatch):
    async def accept(*_):
        return "250 Ok 01010157b3c0c026-110cf920-4be1-4c36-87c0-1f48d0cc6639-000000"

    monkeypatch.setattr(Inbox, "handle_DATA", accept)
    report = recorded("mail/dsn_ses_replaced_message_id.eml")
    with smtp_server() as inbox, closing(World(time, smtp_url=inbox.url).app) as app:
        assert bounces.receive(app, report).recipient is None
        deliver.send_test(app, ADA)
        assert bounces.receive(app, report).recipient == ADA


@pytest.mark.parametrize("password", [":fictional", ""], ids=["password", "oauth"])
def test_each_bounce_is_read_once_over_imap(ada, account, time, password):
    url = f"imap://{USER}{password}@127.0.0.1:{account.imap_port}"
    with closing(World(time, bounce_imap_url=url, **account.settings).app) as app:
        assert list(bounces.read_imap(app)) == []
        account.messages += [b"Subject: Hello\n\nText", delivery_report(ada.first.raw, "5.1.1")]
        assert [bounce.recipient for bounce in bounces.read_imap(app)] == [None, ADA]
        assert list(bounces.read_imap(app)) == []
        account.validity += 1  # The server has numbered the folder anew.
        assert len(list(bounces.read_imap(app))) == 2
    assert ada.subscriber().is_stopped


def test_a_mailbox_that_cannot_be_read_is_reported_until_it_can(lab, account):
    world = lab(1, bounce_imap_url=f"imap://{USER}:new@127.0.0.1:{account.imap_port}")
    world.run(1)
    assert "CITEWIRE_BOUNCE_IMAP_URL" in status(world.app).problems["bounce mailbox"]
    assert "Refused" in status(world.app).problems["bounce mailbox"]
    assert "Bounces cannot be read" in world.alerts[0]
    account.password = "new"
    world.run()
    assert status(world.app).problems == {}
