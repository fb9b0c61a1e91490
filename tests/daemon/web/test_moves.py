"""After a change of address, the former mailbox knows nothing and can do nothing."""

import pytest
from lxml import etree

from citewire.service.digests import build
from citewire.service.groups import digest, membership
from citewire.service.subscribers import account, export, members
from tests.visitors import Visitor
from tests.world import ADA

NEW, BO = "new@example.net", "bo@example.org"


@pytest.fixture
def lab(world, literature):
    world.add(literature[-150:])
    membership.save(world.app, "Dragon club", [world.subscribe(), world.subscribe(email=BO)])
    world.letters = world.later()
    return world


def links_in(world, letters):
    links = {link for letter in letters for link in letter.links}
    links |= {letter.message["List-Unsubscribe"].strip("<>") for letter in letters}
    return {link for link in links if link.startswith(world.app.settings.site)}


def by_the_operator(world):
    members.move(world.app, ADA, NEW)


def by_the_subscriber(world):
    account.request_address(world.app, world.subscriber(), NEW)
    world.new_browser().post(world.later()[0].link("/address/"))


@pytest.mark.parametrize("move", [by_the_operator, by_the_subscriber])
def test_links_in_the_former_mailbox_end_and_both_addresses_are_told(lab, move):
    hers = [letter for letter in lab.letters if letter.to == ADA]
    links = links_in(lab, hers)
    links |= {
        f"{hers[0].link('/unsubscribe/|/leave-group/')}/{less}" for less in ("pause", "monthly")
    }
    assert {link.split("/")[3] for link in links} >= {"digests", "unsubscribe", "leave-group"}

    move(lab)

    told = {letter.to: letter for letter in lab.later()}
    assert told.keys() == {ADA, NEW}
    assert NEW not in told[ADA].text + told[ADA].html
    before = export.export(lab.app, lab.subscriber(NEW))
    pages = " ".join(lab.browser.request(m, url).text for url in links for m in ("GET", "POST"))
    assert export.export(lab.app, lab.subscriber(NEW)) == before
    assert not [secret for secret in (NEW, *hers[0].titles, "Dragon club") if secret in pages]
    assert "You are unsubscribed" not in pages
    his = links_in(lab, [letter for letter in lab.letters if letter.to == BO])
    assert {lab.browser.get(link).status_code for link in his} == {200}


def test_digests_that_wait_go_to_the_new_address_with_links_that_work(lab):
    lab.add([lab.paper("Soaring juvenile dragons")])
    build.build_now(lab.app, [lab.subscriber().id], None)
    digest.build_now(lab.app, membership.named(lab.app, "Dragon club").id)

    by_the_operator(lab)

    hers = [letter for letter in lab.later() if letter.is_digest and letter.to != BO]
    assert [(one.to, one.titles) for one in hers] == [(NEW, ["Soaring juvenile dragons"])] * 2
    assert {lab.browser.get(link).status_code for link in links_in(lab, hers)} == {200}
    for letter in hers:
        [leave] = letter.message.get_all("List-Unsubscribe")
        assert f"List-Unsubscribe: {leave}".encode() in letter.raw
        assert leave.strip("<>") in letter.text
        assert Visitor(lab).open(leave.strip("<>")).heading.endswith("?")


def test_a_feed_reader_sees_no_digest_twice_after_a_move(lab):
    feed = lab.app.links.feed(lab.subscriber().feed_key)

    def entry_ids():
        return etree.fromstring(lab.browser.get(feed).content).xpath("//*[name()='id']/text()")

    before = entry_ids()
    by_the_operator(lab)
    assert entry_ids() == before
    assert len(before) == 2


def test_the_form_says_first_that_api_tokens_end(lab):
    page = Visitor(lab).log_in().open("/account/data")
    assert "ends your API tokens" in page.texts("//form[@action='/account/address']")[0]
