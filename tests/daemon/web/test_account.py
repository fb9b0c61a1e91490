"""Entering the account, and what it holds."""

import json

from citewire.formats.files import open_file
from citewire.service.subscribers import account, export, login
from tests.visitors import Visitor
from tests.world import ADA


def test_the_reply_to_a_login_does_not_reveal_who_is_subscribed(ada):
    known, unknown = (
        Visitor(ada).open("/account").press("Send the link", email=email).text.replace(email, "")
        for email in (ADA, "nobody@example.org")
    )
    assert known == unknown
    assert [letter.to for letter in ada.later()] == [ADA]


def test_an_expired_link_opens_nothing_and_offers_a_new_one(ada):
    visitor = Visitor(ada).open("/account").press("Send the link", email=ADA)
    link = ada.later()[0].link("/login/")
    ada.time.advance(hours=2)

    visitor.open(link).press("Mail me a new link")
    assert visitor.open("/account").heading == "Open your account"

    visitor.open(ada.later()[0].link("/login/")).press(f"Continue as {ADA}")
    assert visitor.heading == "Digests"


def test_every_account_route_needs_a_session_and_every_post_the_forms_key(member, ada):
    before, stranger = export.export(ada.app, ada.subscriber()), ada.new_browser()
    paths = {p: m for p, m in stranger.app.openapi()["paths"].items() if p.startswith("/account")}
    assert len(paths) > 10

    for path, methods in paths.items():
        for method in methods:
            assert stranger.request(method, path).url.path == "/login"
        if "post" in methods:
            assert member.client.post(path, data={"sure": "yes"}).status_code == 403
    assert export.export(ada.app, ada.subscriber()) == before


def test_a_session_ends_on_signing_out_or_after_a_month(member, ada):
    assert member.press("Sign out").open("/account").heading == "Open your account"
    member.log_in()
    ada.time.advance(days=31)
    assert member.open("/account").heading == "Open your account"


def test_past_digests_can_be_searched(member, ada):
    title = ada.first.titles[-1]
    assert title in member.press("Search", q=title.upper()[:-2]).texts("//h3")
    assert member.press("Search", q="<b>unicorns</b>").texts("//h3") == []


def test_feedback_can_be_changed_and_relevant_papers_exported(member, ada, tmp_path):
    kept, dropped = ada.first.titles[:2]
    for title, verdict in ((kept, "irrelevant"), (dropped, "relevant")):
        ada.browser.post(ada.first.feedback_link(title, verdict))

    for title in (dropped, kept):
        member.open("/account/feedback").press("Relevant", near=title)

    for name in ("relevant.bib", "relevant.ris"):
        (tmp_path / name).write_bytes(member.client.get(f"/account/{name}").content)
        with (tmp_path / name).open("rb") as stream:
            assert [paper.title for paper in open_file(stream, name).records] == [kept]
    everything = json.loads(member.client.get("/account/export.json").text)
    assert [said["title"] for said in everything["feedback"]] == [kept]
    assert [paper["title"] for paper in everything["digests"][0]["papers"]].count(kept) == 1


def test_a_new_feed_address_ends_the_old(member, ada):
    [old] = member.open("/account/data").texts("//a[@class='address']")
    [new] = member.press("Make a new address").texts("//a[@class='address']")
    assert [ada.browser.get(address).status_code for address in (old, new)] == [404, 200]


def test_the_address_changes_once_the_new_one_confirms_and_old_sessions_end(member, ada):
    member.open("/account/data").press("Change", email="new@example.org")
    [confirmation] = ada.later()
    elsewhere = Visitor(ada).open(confirmation.link("/address/"))
    assert ada.subscriber()

    elsewhere.press("Confirm")

    assert [letter.to for letter in ada.later(weeks=1) if letter.is_digest] == ["new@example.org"]
    assert member.open("/account").heading == "Open your account"
    assert elsewhere.open("/account").heading == "Digests"


def test_an_address_that_has_an_account_cannot_be_taken(member, ada):
    ada.subscribe(email="taken@example.org")
    ada.later()
    member.open("/account/data").press("Change", email="taken@example.org")
    assert (
        "has an account already"
        in member.open(ada.later()[0].link("/address/")).press("Confirm").text
    )
    assert ada.subscriber()


def test_deletion_leaves_no_trace_on_disk(member, ada):
    entry = b"@misc{x, title={My unpublished fictional manuscript}, author={Quillfeather, Ada}}"
    member.open("/account/papers").press("Add these papers", files={"file": ("my.bib", entry)})
    ada.later(weeks=1)
    uid = ada.subscriber().uid
    account.request_address(ada.app, ada.subscriber(), "elsewhere@example.org")

    member.open("/account/data").press("Delete my account")
    assert ada.subscriber()
    member.press("Delete my account", sure="yes")

    files = [file for file in ada.app.settings.home.rglob("*") if file.is_file()]
    for secret in (ADA, uid, "elsewhere@", "unpublished fictional"):
        assert not [file for file in files if secret.encode() in file.read_bytes()]
    assert ada.browser.post(ada.first.link("/relevant")).status_code == 404
    assert ada.later(weeks=1) == []


def test_the_operators_page_needs_its_link_and_lists_the_subscribers(member, ada):
    assert member.open("/operator").status == 403

    link = login.operator_link(ada.app)
    operator = Visitor(ada).open(link).press("Sign in for twelve hours")

    assert operator.texts(f"//tr[th = '{ADA}']/td")[1:] == ["weekly", "2026-08-20 12:00"]
    ada.time.advance(hours=13)
    assert operator.open("/operator").status == 403
    assert "citewire operator" in operator.open(link).text


def test_the_list_of_digests_gives_each_as_its_mail_did(member, ada):
    titles, page = ada.first.titles, member.client.get("/account").text
    assert ada.first.subject.endswith(f"(and {len(titles) - 1} more)")
    assert ada.first.subject in page
