"""A form acts once, and the page after it says what happened. All data is fictional."""

import re
import zlib
from base64 import urlsafe_b64decode
from contextlib import suppress

import pytest

from citewire.daemon.demo.fiction import READER
from tests.daemon.web.test_every_route import everything
from tests.visitors import Visitor
from tests.world import ADA

BROKEN = b"@article{a, title={Scones in the fog}, author={Else, Some}}\n@article{b, title={"


def header(visitor):
    return visitor.texts("//nav[@aria-label='Site']/a")[-1]


def status(visitor):
    return visitor.texts("//main//*[@role='status']")


def assert_reload_changes_nothing(visitor):
    visitor.world.later()
    before, heading = everything(visitor.world), visitor.heading
    assert visitor.last_request.method == "GET"
    assert visitor.open(visitor.address).heading == heading
    assert (visitor.status, everything(visitor.world)) == (200, before)


@pytest.mark.parametrize(
    ("address", "button", "fields"),
    [
        ("/login", "Send the link", {"email": ADA}),
        ("/account/data", "Change", {"email": "new@example.org"}),
        ("/account/data", "Sign out everywhere", {}),
        ("/account/data", "Delete my account", {"sure": "yes"}),
        ("/account/papers", "Add these papers", {"files": {"file": ("my.bib", BROKEN)}}),
        ("/start", "Use these papers", {"files": {"file": ("my.bib", BROKEN)}}),
    ],
)
def test_a_reload_does_not_send_the_form_again(member, address, button, fields):
    assert_reload_changes_nothing(member.open(address).press(button, **fields))
    assert ("could not be read: 1" in member.text) == ("files" in fields)


def test_nor_at_any_step_of_signing_up_and_leaving(visitor, world, literature):
    world.add(literature)
    visitor.open("/").press("Continue", who=READER).press("Subscribe", email=ADA)
    link = world.later()[0].link("/confirm/")
    assert_reload_changes_nothing(visitor)
    visitor.open(link).press("Confirm")
    leave = world.later()[0].link("/unsubscribe/")
    assert_reload_changes_nothing(visitor)
    assert "Your first digest" in visitor.text
    assert_reload_changes_nothing(visitor.open(leave).press("Unsubscribe"))


def test_weekly_stays_weekly_when_the_button_is_pressed_twice(member, ada):
    member.open("/account/delivery").press("Save", cadence="daily")
    first, second = (Visitor(ada).open(ada.first.link("/unsubscribe/")) for _ in range(2))
    assert_reload_changes_nothing(first.press("Send them weekly"))
    assert second.press("Send them weekly").heading == "Your digests are now weekly"
    assert ada.subscriber().preferences.schedule.cadence == "weekly"


def test_the_unsubscribe_link_never_brings_more_mail(member, ada):
    member.open("/account/delivery").press("Save", cadence="monthly")
    ada.browser.post(ada.first.link("/unsubscribe/") + "/weekly")
    assert ada.subscriber().preferences.schedule.cadence == "monthly"


@pytest.mark.parametrize("pauses", [False, True])
def test_someone_who_paused_and_left_returns_to_their_own_account(ada, week, pauses):
    visitor, link = Visitor(ada), ada.first.link("/unsubscribe/")
    visitor.open(link).press("Pause until I resume").open(link).press("Unsubscribe")

    visitor.follow("subscribe again").press("Send the link", email=ADA)
    visitor.open(ada.later()[0].link("/login/")).press(f"Continue as {ADA}")
    visitor.press("Save and subscribe again", **{"paused": "true"} if pauses else {})

    assert status(visitor) == ["You are subscribed again."]
    assert ada.subscriber().unsubscribed_at is None
    assert len(ada.later(weeks=1)) == (not pauses)


def test_a_sixth_confirmation_is_not_promised(member, ada):
    guest = Visitor(ada).open("/").press("Continue", who=READER).address
    said = [
        Visitor(ada).open(guest).press("Subscribe", email="bo@example.org").text for _ in range(6)
    ]
    said.append(member.open("/account/data").press("Change", email="bo@example.org").text)
    assert ["on its way" in text for text in said] == [True] * 5 + [False] * 2
    assert all("Use the latest link" in text for text in said[5:])
    assert len(ada.later()) == 5


def test_a_feed_that_is_off_is_not_offered(member):
    member.open("/account/delivery").press("Save", channel="mail")
    for address in ("/account/data", "/welcome"):
        assert not member.open(address).page.xpath("//a[contains(@href, '/feeds/')]")


def test_a_used_confirmation_leads_to_the_account(member, ada):
    member.open("/start").press("Continue", who=READER).press("Subscribe", email=ADA)
    member.open("/account/data").press("Change", email="new@example.org")
    for letter in ada.later():
        link = letter.link("/confirm/|/address/")
        member.open(link).press("Confirm").open(link)
        assert (member.status, member.heading) == (200, "You are subscribed")
        assert member.follow("Open your account").heading == "Digests"


def test_the_header_shows_whether_one_is_signed_in(member, ada):
    links = [link for link in ada.first.links if link.startswith(ada.app.settings.site)]
    links += [ada.first.link("/unsubscribe/") + "/state", "/feedback/broken", "/no-such-page"]
    for visitor, expected in ((Visitor(ada), "Sign in"), (member, "Account")):
        assert {header(visitor.open(link)) for link in links} == {expected}


def test_a_removal_says_whether_there_was_anything_to_remove(member, ada):
    ada.alert("kelp", name="Kelp")
    member.open("/account/tokens").press("Make a token", name="Script")
    other_tab = Visitor(ada).log_in()
    for address, button, near, said in [
        ("/account/alerts", "Remove", "Kelp", "“Kelp” is removed."),
        ("/account/tokens", "Revoke", "Script", "“Script” is revoked."),
        ("/account/papers", "Remove", READER, "The list is removed"),
    ]:
        other_tab.open(address)
        assert status(member.open(address).press(button, near=near))[0].startswith(said)
        assert status(other_tab.press(button, near=near))[0].endswith(" already.")


def test_a_message_is_shown_only_to_the_subscriber_it_is_for(member, ada):
    ada.alert("kelp", name="Call this number")
    address = member.open("/account/alerts").press("Remove", near="Call this").address
    ada.subscribe("Hux Marrowwick", "eve@example.org")
    assert status(Visitor(ada).log_in("eve@example.org").open(address)) == []


def readable_in(address):
    """The address, and whatever its tokens hold without encryption."""
    parts = [address]
    for token in re.findall(r"[\w-]{12,}", address):
        with suppress(ValueError, zlib.error):
            parts.append(data := urlsafe_b64decode(token + "=="))
            parts.append(zlib.decompress(data))
    return str(parts)


@pytest.mark.parametrize(
    ("address", "button", "fields"),
    [
        ("/login", "Send the link", {"email": "callme@example.org"}),
        ("/account/data", "Change", {"email": "callme@example.org"}),
        (
            "/account/papers",
            "Add these papers",
            {"files": {"file": ("callme.bib", BROKEN.replace(b"{b,", b"{callme,"))}},
        ),
        ("/account/alerts", "Remove", {"near": "callme"}),
    ],
)
def test_an_address_neither_holds_what_was_typed_nor_shows_it_to_others(
    member, ada, address, button, fields
):
    ada.alert("kelp", name="callme")
    ada.subscribe("Hux Marrowwick", "eve@example.org")
    other = Visitor(ada).log_in("eve@example.org")
    member.open(address).press(button, **fields)
    assert "callme" in member.text
    assert "callme" not in readable_in(member.address)
    assert "callme" not in other.open(member.address).text
    assert other.status == 200


def test_an_address_that_is_typed_before_an_update_is_kept_out_of_the_link(visitor, ada):
    visitor.open("/").press("Continue", who=READER)
    visitor.press("Update the preview", email="callme@example.org")
    assert visitor.page.xpath("//input[@name='email']/@value") == ["callme@example.org"]
    assert "callme" not in readable_in(visitor.address)


def test_a_disambiguation_page_begins_one_sign_up(visitor, world):
    page = """<dblpperson name="Wu Wen" pid="00/1">
    <person key="homepages/00/1" publtype="disambiguation">
    <author pid="00/1">Wu Wen</author></person><homonyms><h><person key="homepages/00/1-2">
    <author pid="00/1-2">Wu Wen 0002</author><note type="affiliation">Kelp Institute</note>
    </person></h></homonyms><r><article key="journals/f/1"><author pid="00/1">Wu Wen</author>
    <title>Scones in the fog</title><year>2020</year></article></r></dblpperson>"""
    visitor.open("/").press("Use these papers", files={"file": ("wen.xml", page.encode())})
    assert_reload_changes_nothing(visitor)
    assert "Choose Wu Wen 0002" in visitor.text
    assert "Scones in the fog" in visitor.follow("Tick your own").text
