"""Signing in at a real provider on loopback. All its people are fictional."""

import subprocess
import sys
from contextlib import ExitStack, closing

import httpx
import httpx2
import pytest

from citewire.daemon.doctor import examine
from citewire.model.errors import InputError
from citewire.service.operations import backup
from citewire.service.subscribers import account, export, identities, login, members, tokens
from citewire.service.subscribers.identities import Identity
from citewire.settings import load_settings
from tests.standins.provider import running_provider
from tests.visitors import Visitor
from tests.world import ADA, World

BO, OPERATOR = "bo@example.org", "librarian@example.org"


@pytest.fixture
def provider():
    with running_provider() as provider:
        provider.describe("ada", ADA, email_verified=True)
        provider.describe("bo", BO, email_verified=True)
        yield provider


@pytest.fixture
def site(provider, time):
    """Makes an installation that has the provider, and these settings besides."""
    with ExitStack() as stack:

        def make(**settings):
            world = World(time, **provider.settings | settings)
            stack.enter_context(closing(world.app))
            return world

        yield make


def signed_in_as(visitor):
    cookie = visitor.client.cookies.get("citewire_session", "")
    holder = login.session_holder(visitor.world.app, cookie)
    return holder and holder.email


@pytest.fixture
def alter_replies(monkeypatch):
    """Changes the provider's JSON from the path with this end, on its way to Authlib."""

    def alter(end, change):
        send = httpx2.AsyncClient.send

        async def altered(client, request, **options):
            reply = await send(client, request, **options)
            if request.url.path.endswith(end):
                return httpx2.Response(200, json=change(reply.json()), request=request)
            return reply

        monkeypatch.setattr(httpx2.AsyncClient, "send", altered)

    return alter


def test_a_new_person_takes_the_first_steps_with_no_mail_before_their_digest(
    site, provider, literature
):
    world = site()
    world.add(literature)

    bo = provider.sign_in(Visitor(world), "bo")
    assert bo.address.endswith("/start")
    assert world.later(hours=1) == []
    bo.press("Continue", who="haunted routers").press("Subscribe")

    assert bo.heading == "You are subscribed"
    [digest] = world.later()
    assert (digest.to, digest.is_digest, bool(digest.titles)) == (BO, True, True)


def test_the_request_has_pkce_a_nonce_and_the_base_url_whatever_the_host(site, provider):
    visitor = Visitor(site())
    visitor.client.headers["Host"] = "elsewhere.example"
    provider.authorize(visitor, "bo")
    asked = provider.asked.params

    assert (asked["code_challenge_method"], asked["scope"]) == ("S256", "openid email")
    assert asked["redirect_uri"] == "http://127.0.0.1:8000/oidc/callback"
    assert asked["nonce"]
    assert "response_mode" not in asked


def test_an_existing_subscriber_keeps_their_account_and_gets_the_page_they_wanted(site, provider):
    world = site()
    before = world.subscribe()
    provider.describe("ada", "Ada@Example.ORG", email_verified=True)

    ada = Visitor(world).open("/account/delivery")
    assert ada.texts("//main//a[contains(@href, '/oidc')]") == ["Sign in with Fictional University"]
    provider.sign_in(ada, "ada")

    assert ada.address.endswith("/account/delivery")
    assert [(row.id, row.uid) for row in members.everyone(world.app)] == [(before.id, before.uid)]
    [linked] = export.export(world.app, before)["identities"]
    assert (linked["issuer"], linked["email"]) == (provider.issuer, ADA)
    assert signed_in_as(Visitor(world).log_in()) == ADA


@pytest.mark.parametrize("claims", [{}, {"email_verified": False}])
def test_an_unverified_address_is_confirmed_by_mail_once(site, provider, claims):
    world = site()
    provider.describe("bo", BO, **claims)

    bo = provider.sign_in(Visitor(world), "bo")
    assert (bo.heading, signed_in_as(bo), world.subscriber(BO)) == ("Check your mail", None, None)
    [letter] = world.later()
    bo.open(letter.link("/oidc/confirm/")).press("Confirm")

    assert signed_in_as(bo) == letter.to == BO
    assert "confirmed already" in bo.open(letter.link("/oidc/confirm/")).text
    assert signed_in_as(provider.sign_in(Visitor(world), "bo")) == BO
    assert world.later() == []


def test_entras_claim_counts_as_verified(site, provider):
    provider.describe("bo", BO, xms_edov=True)
    assert signed_in_as(provider.sign_in(Visitor(site()), "bo")) == BO


@pytest.mark.parametrize(("claim", "meant"), [("true", True), ("false", False), (None, False)])
def test_a_claim_in_text_means_what_it_says(claim, meant):
    claims = {"iss": "a", "sub": "1", "email": BO, "email_verified": claim}
    assert Identity.from_claims(claims).is_verified is meant


def test_a_click_on_the_confirmation_links_nobody_else_to_the_account(site, provider):
    world = site()
    row = world.subscribe()
    world.later()
    provider.describe("eve", ADA)
    provider.describe("ada", ADA)
    eve = provider.sign_in(Visitor(world), "eve")
    [letter] = world.later()
    link = letter.link("/oidc/confirm/")

    for ada in (Visitor(world).log_in(), provider.sign_in(Visitor(world), "ada")):
        assert ada.open(link).heading == "Open this link where you signed in"
        assert ada.client.post(link).status_code == 403

    assert export.export(world.app, row)["identities"] == []
    assert signed_in_as(provider.sign_in(eve, "eve")) is None


def test_a_confirmation_works_in_a_second_browser_after_a_sign_in_there_but_not_late(
    site, provider
):
    world = site()
    provider.describe("bo", BO)
    desk = provider.sign_in(Visitor(world), "bo")
    late = world.later()[0].link("/oidc/confirm/")
    world.time.advance(minutes=61)
    assert desk.client.post(late).status_code == 404

    provider.sign_in(desk, "bo")
    link = world.later()[0].link("/oidc/confirm/")
    phone = provider.sign_in(Visitor(world), "bo").open(link).press("Confirm")
    assert signed_in_as(phone) == BO


def test_a_changed_address_opens_the_same_account_and_is_offered_once(site, provider):
    world, new = site(), "ada.lovelace@example.org"
    row = world.subscribe()
    token = tokens.create(world.app, row.id, "A script")
    provider.sign_in(Visitor(world), "ada")
    provider.describe("ada", new, email_verified=True)

    ada = provider.sign_in(Visitor(world), "ada")
    assert (ada.heading, signed_in_as(ada)) == ("You have a new address", ADA)
    assert tokens.owner(world.app, token).id == row.id
    assert provider.sign_in(Visitor(world), "ada").heading != ada.heading

    ada.press("Use the new address")
    [letter] = [one for one in world.later() if one.to == new]
    ada.open(letter.link("/address/")).press("Confirm")
    assert signed_in_as(provider.sign_in(Visitor(world), "ada")) == new
    assert [one.id for one in members.everyone(world.app)] == [row.id]


def test_the_next_holder_of_an_address_gets_no_account_until_it_is_unlinked(site, provider):
    world = site()
    first = provider.sign_in(Visitor(world), "ada")
    provider.describe("other", ADA, email_verified=True)

    other = provider.sign_in(Visitor(world), "other")
    assert (other.status, signed_in_as(other)) == (400, None)
    assert "linked to another person" in other.text

    identities.unlink(world.app, world.subscriber())
    assert (signed_in_as(first), signed_in_as(provider.sign_in(other, "other"))) == (None, ADA)


def test_a_click_by_the_holder_of_an_address_gives_it_to_nobody_at_the_provider(site, provider):
    world = site(operators=OPERATOR)
    bo = provider.sign_in(Visitor(world), "bo")
    account.request_address(world.app, world.subscriber(BO), OPERATOR)
    link = world.later()[0].link("/address/")

    for reader in (Visitor(world), provider.sign_in(Visitor(world), "ada")):
        assert "Sign in to the account whose address is to change" in reader.open(link).text
        assert reader.client.post(link).status_code == 400

    assert provider.sign_in(bo, "bo").open("/operator").status == 403
    assert bo.open(link).press("Confirm").open("/operator").heading == "Operator"


def test_a_move_keeps_the_person_at_the_provider_but_makes_them_no_operator(site, provider):
    world, new = site(operators=OPERATOR), "bo@example.net"
    provider.sign_in(Visitor(world), "bo")
    members.move(world.app, BO, new)
    assert signed_in_as(provider.sign_in(Visitor(world), "bo")) == new

    with pytest.raises(InputError, match="subscribers unlink"):
        members.move(world.app, new, OPERATOR)
    identities.unlink(world.app, world.subscriber(new))
    members.move(world.app, new, OPERATOR)
    assert provider.sign_in(Visitor(world), "bo").open("/operator").status == 403


def test_after_a_restore_each_person_at_the_provider_has_the_account_they_had_last(world, tmp_path):
    def account_of(subject, email):
        identity = Identity("https://a.example", subject, email, True)
        return identities.recognise(world.app, identity).subscriber.email

    world.subscribe(email=BO)
    account_of("1", ADA)
    backup.back_up(world.app, tmp_path / "backup.zip", on_table=str)
    identities.unlink(world.app, world.subscriber())
    account_of("1", BO)
    account_of("2", ADA)
    backup.restore(world.app, tmp_path / "backup.zip", on_table=str, replace=True)

    with pytest.raises(InputError, match="linked to another person"):
        account_of("3", BO)
    assert [account_of(subject, "renamed@example.org") for subject in "12"] == [BO, ADA]


def test_the_same_subject_at_another_issuer_is_someone_else(world):
    people = [
        Identity("https://a.example", "1", ADA, True),
        Identity("https://b.example", "1", BO, True),
    ]
    assert [identities.recognise(world.app, one).subscriber.email for one in people] == [ADA, BO]


def test_a_deleted_account_takes_its_identity_along(site, provider):
    world = site()
    provider.sign_in(Visitor(world), "ada")
    account.delete(world.app, (old := world.subscriber()).id)
    assert signed_in_as(provider.sign_in(Visitor(world), "ada")) == ADA
    assert world.subscriber().id != old.id


@pytest.mark.parametrize("settings", [{"signup_domains": "example.net"}, {"members_only": True}])
def test_the_rule_of_who_may_join_holds_but_not_for_those_who_have(site, provider, settings):
    world = site(**settings)
    world.subscribe()
    world.later()

    refused = provider.sign_in(Visitor(world), "bo")
    assert "Ask the person who runs this Citewire for an invitation" in refused.text
    provider.describe("bo", BO)
    provider.sign_in(refused, "bo")

    assert (world.later(), world.subscriber(BO)) == ([], None)
    assert signed_in_as(provider.sign_in(Visitor(world), "ada")) == ADA


def test_a_wrong_a_foreign_or_a_used_state_signs_nobody_in(site, provider):
    world = site()
    bo, other = Visitor(world), Visitor(world)
    back = httpx.URL(provider.authorize(bo, "bo"))

    for visitor, address in [
        (bo, back.copy_set_param("state", "wrong")),
        (bo, back.copy_remove_param("state")),
        (other, back),
    ]:
        assert (visitor.open(str(address)).status, signed_in_as(visitor)) == (400, None)
        assert "begun in another browser" in visitor.text
    assert world.subscriber(BO) is None

    assert bo.open(str(back)).open(str(back)).address.endswith("/start")  # As after Back.
    bo.open("/account").press("Sign out")
    assert (bo.open(str(back)).status, signed_in_as(bo)) == (400, None)


def test_someone_who_cancels_can_try_again(site, provider):
    bo = Visitor(site())
    back = httpx.URL(provider.authorize(bo, "bo")).copy_remove_param("code")
    assert "cancelled" in bo.open(str(back.copy_add_param("error", "access_denied"))).text
    assert signed_in_as(provider.sign_in(bo, "bo")) == BO


def test_a_provider_that_is_down_is_named_and_mailed_links_still_work(site, provider, caplog):
    world = site()
    world.subscribe()
    halfway = Visitor(world)
    back = provider.authorize(halfway, "ada")
    provider.stop()

    for visitor in (halfway.open(back), Visitor(world).open("/oidc")):
        assert (visitor.status, signed_in_as(visitor)) == (502, None)
        assert "Signing in with Fictional University does not work just now" in visitor.text
    assert f"{provider.issuer} gave no usable answer" in caplog.text
    assert signed_in_as(halfway.log_in()) == ADA


@pytest.mark.parametrize(
    ("path", "change"),
    [
        ("/token", lambda token: {"access_token": "a", "token_type": "Bearer"}),
        ("/token", lambda token: token | {"id_token": token["id_token"][:-8] + "A" * 8}),
        ("/token", lambda token: ["not", "an", "object"]),
        ("/jwks", lambda keys: {"keys": []}),
        ("/jwks", lambda keys: {}),
    ],
    ids=["no ID token", "wrong signature", "other JSON", "no keys", "no key set"],
)
def test_an_answer_that_proves_nothing_signs_nobody_in(site, provider, alter_replies, path, change):
    alter_replies(path, change)
    bo = provider.sign_in(Visitor(site()), "bo")
    assert (bo.status, signed_in_as(bo)) == (502, None)


def test_an_address_that_only_userinfo_has_is_used_and_none_at_all_is_explained(
    site, provider, alter_replies
):
    world = site()
    provider.describe("cy", "")
    assert "gave no e-mail address" in provider.sign_in(Visitor(world), "cy").text

    alter_replies("/userinfo", lambda about: about | {"email": BO, "email_verified": True})
    assert signed_in_as(provider.sign_in(Visitor(world), "cy")) == BO


def test_in_place_of_mailed_links_no_link_opens_a_session(site, provider, literature):
    earlier = site()
    earlier.add(literature)
    earlier.subscribe()
    login.request_login(earlier.app, ADA)
    [link] = [link for one in earlier.later() for link in one.links if "/login/" in link]
    invitation = login.invitation_link(earlier.app, BO)
    world = site(signin_links=False)
    world.mail()
    visitor = Visitor(world)

    assert not visitor.open("/login").page.xpath("//main//form")
    for address in ("/login", link, invitation):
        assert visitor.client.post(address, data={"email": ADA}).status_code == 400
    assert world.later() == []

    visitor.open("/").press("Continue", who="haunted routers").press("Subscribe", email=ADA)
    visitor.open(world.later()[0].link("/confirm/")).press("Confirm")
    assert signed_in_as(visitor) is None
    assert provider.sign_in(visitor, "ada").heading == "You are subscribed"


def test_an_operator_who_is_named_signs_in_like_anyone_else(site, provider):
    world = site(operators="Ada@example.org", members_only=True, signup_domains="example.org")
    ada, bo = Visitor(world).open("/operator/subscribers"), Visitor(world)

    assert provider.sign_in(ada, "ada").heading == "Subscribers"
    assert provider.sign_in(bo, "bo").open("/operator/subscribers").status == 403


def checked(world):
    findings = examine(world.app, accept_key=False)
    return next((one.state, one.detail) for one in findings if one.check == "sign-in provider")


def test_doctor_checks_the_provider(site, provider, alter_replies, monkeypatch):
    monkeypatch.setattr("citewire.daemon.doctor._base_url", lambda app: ("ok", "Not asked."))
    state, detail = checked(site(oidc_issuer=f"{provider.issuer}/.well-known/openid-configuration"))
    assert (state, detail.split()[-1]) == ("ok", "http://127.0.0.1:8000/oidc/callback")

    def failure(**settings):
        state, detail = checked(site(**settings))
        assert state == "failed"
        return detail

    assert "CITEWIRE_OIDC_CLIENT_SECRET" in failure(oidc_client_secret="wrong")
    assert "404" in failure(oidc_issuer=f"{provider.issuer}/realms/none")
    tenantless = {"issuer": "https://login.example.org/{tenantid}/v2.0"}
    alter_replies("/.well-known/openid-configuration", lambda known: known | tenantless)
    assert "one realm or tenant" in failure()
    assert Visitor(site()).open("/oidc").status == 502
    provider.stop()
    assert "gave no usable answer" in failure()


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"OIDC_ISSUER": "https://login.example.org"}, "CITEWIRE_OIDC_CLIENT_ID: set both"),
        ({"OIDC_ISSUER": "http://login.example.org", "OIDC_CLIENT_ID": "a"}, "https://"),
        ({"SIGNIN_LINKS": "0"}, "nobody could sign in"),
        ({"OPERATORS": "ada"}, "not an e-mail address"),
    ],
)
def test_settings_that_cannot_work_are_refused(monkeypatch, settings, said):
    for name, value in settings.items():
        monkeypatch.setenv(f"CITEWIRE_{name}", value)
    with pytest.raises(InputError, match=said):
        load_settings()


def test_without_a_provider_the_site_does_not_import_authlib(request):
    script = (
        "import sys, citewire.daemon.doctor; from tests.world import Time, World;"
        "assert World(Time()).browser.get('/oidc').status_code == 404;"
        "assert not {'authlib', 'joserfc'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", script], cwd=request.config.rootpath, check=True)
