"""What the links in a digest do, and what they must not."""

import feedparser
import pytest

from citewire.service.subscribers import export
from tests.visitors import Visitor

DREAMS = "Slumber codecs for vivid recall in lucid dreams, once more"
DRAGONS = "Thermal soaring for longer glides in juvenile dragons, once more"


def held(world):
    return export.export(world.app, world.subscriber())


def test_opening_every_link_changes_nothing_and_opens_no_account(ada):
    before, scanner = held(ada), Visitor(ada)
    ours = [link for link in ada.first.links if link.startswith(ada.app.settings.site)]

    for link in ours:
        assert scanner.open(link).status == 200
        assert not scanner.page.xpath("//*[@data-press]")
        assert before["feed"] not in scanner.page.xpath("//a/@href")

    assert len(ours) > 2 * len(ada.first.titles)
    assert held(ada) == before
    assert not scanner.client.cookies


def test_a_press_is_stored_and_can_be_undone(ada):
    title = ada.first.titles[0]
    person = Visitor(ada).open(ada.first.feedback_link(title, "irrelevant"))

    assert person.press("Mark irrelevant").heading == "Marked irrelevant"
    assert [(said["title"], said["relevant"]) for said in held(ada)["feedback"]] == [(title, False)]
    assert person.press("Undo").heading == "Not marked"
    assert held(ada)["feedback"] == []


def test_the_page_presses_itself_only_for_the_subscriber_who_pressed_before(ada):
    ada.subscribe(email="other@example.org")
    [others] = ada.later()
    first, second = ada.first.titles[:2]
    person = Visitor(ada).open(ada.first.feedback_link(first, "relevant")).press("Mark relevant")

    assert person.open(ada.first.feedback_link(second, "relevant")).page.xpath("//*[@data-press]")
    assert not person.open(others.feedback_link(second, "relevant")).page.xpath("//*[@data-press]")


@pytest.mark.parametrize(("liked", "winner"), [("dream", DREAMS), ("dragon", DRAGONS)])
def test_clicks_decide_which_subject_leads_the_next_digest(ada, literature, liked, winner):
    abstracts = {paper.title: paper.abstract for paper in literature}
    for title in ada.first.titles:
        verdict = "relevant" if f"study of {liked}" in abstracts[title] else "irrelevant"
        ada.browser.post(ada.first.feedback_link(title, verdict))
    ada.add([ada.paper(DREAMS), ada.paper(DRAGONS)])

    assert ada.later(weeks=1)[0].titles[0] == winner


@pytest.mark.parametrize("body", ["data", "files"])
def test_a_providers_post_unsubscribes_at_once_without_a_redirect(ada, body):
    link = str(ada.first.message["List-Unsubscribe"]).strip("<>")
    form = {"List-Unsubscribe": "One-Click" if body == "data" else (None, "One-Click")}

    reply = ada.new_browser().post(link, follow_redirects=False, **{body: form})

    assert reply.status_code == 200
    assert ada.later(weeks=2) == []


def test_a_token_is_refused_when_cut_short_or_used_for_another_purpose(ada):
    before = held(ada)
    token = ada.first.link("/feedback/").split("/")[-2]
    paths = [f"/{page}/{token}" for page in ("unsubscribe", "confirm", "login", "address", "start")]

    for path in [*paths, f"/feedback/{token[:-9]}/relevant", "/feedback/%C3%A9%01/relevant"]:
        for reply in (ada.browser.get(path), ada.browser.post(path)):
            assert reply.status_code == 404
            assert "copy the whole of it" in reply.text
    assert held(ada) == before


def test_the_feed_parses_cleanly_keeps_its_ids_and_answers_304(ada):
    address = held(ada)["feed"]
    first = ada.browser.get(address)
    unchanged = {"If-None-Match": first.headers["ETag"]}
    assert ada.browser.get(address, headers=unchanged).status_code == 304

    title = "Juvenile dragons <script>when</script> k<n & m>2"
    ada.add([ada.paper(title)])
    ada.later(weeks=1)
    second = ada.browser.get(address, headers=unchanged)

    before, after = (feedparser.parse(r.content, sanitize_html=False) for r in (first, second))
    assert not after.bozo
    assert after.version == "atom10"
    assert after.entries[1].id == before.entries[0].id != after.entries[0].id
    assert after.entries[0].title == title
    assert (
        "&lt;script&gt;when&lt;/script&gt; k&lt;n &amp; m&gt;2" in after.entries[0].content[0].value
    )
    assert ada.browser.get(address.replace("/feeds/", "/feeds/x")).status_code == 404


def test_the_page_of_a_digest_has_more_papers_than_the_mail(ada):
    shown = Visitor(ada).open(ada.first.link("/digests/")).texts("//h3")
    mailed = [*ada.first.hits, *ada.first.titles]
    assert shown[: len(mailed)] == mailed
    assert len(set(shown)) == len(shown) == len(mailed) + 20


def test_the_unsubscribe_page_names_the_address_and_offers_less_mail(ada):
    link = ada.first.link("/unsubscribe/")
    person = Visitor(ada).open(link)
    assert "Digests to ada@example.org are sent weekly" in person.text

    assert person.press("Send them monthly").heading == "Your digests are now monthly"
    assert ada.later(weeks=2) == []
    assert person.open(link).press("Pause until I resume").heading == "Your digests are paused"
    ada.browser.post(f"{link}/rarer")
    assert ada.later(weeks=9) == []

    person.open(link).press("Unsubscribe")
    ada.browser.post(f"{link}/rarer")
    assert ada.subscriber().unsubscribed_at
