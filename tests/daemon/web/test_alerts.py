"""The alerts page, and alerts in the digest's page, the feed and the API. All data is fictional."""

import pytest

from citewire.discovery.matching import Matcher
from citewire.model.errors import InputError
from citewire.service.alerts import manage
from citewire.service.subscribers import tokens
from tests.visitors import Visitor

SCONES = [f"Scone number {n}" for n in range(25)]


def test_an_alert_is_previewed_before_it_is_saved_and_can_be_changed(member, ada):
    ada.add([*map(ada.paper, SCONES), ada.paper("Old scones", date="2026-06-01")])
    member.open("/account/alerts").press("Preview", query="scone NOT 3", name="<b>Baking")
    assert "would have brought 24 papers in the last month" in member.text
    assert (len(member.texts("//ul[@class='hits']/li")), ada.alerts_of()) == (10, {})

    member.press("Save", mode="daily")
    assert ada.alerts_of() == {"scone NOT 3": "daily"}
    assert "<b>Baking" in member.texts("//b")

    member.open(member.page.xpath("//a[@aria-label='Change <b>Baking']/@href")[0])
    member.press("Save", query="scone", mode="mute")
    assert ada.alerts_of() == {"scone": "mute"}
    member.press("Remove")
    assert ada.alerts_of() == {}


@pytest.mark.parametrize("button", ["Preview", "Save"])
def test_a_mistake_is_named_and_the_form_keeps_the_query(member, ada, button):
    member.open("/account/alerts").press(button, query="migraine NOT review[pt]")
    assert (member.status, ada.alerts_of()) == (400, {})
    assert "“[pt]” at character 20" in member.text
    assert member.texts("//textarea") == ["migraine NOT review[pt]"]


def test_the_limit_is_said_at_the_limit_and_a_change_still_works(member, ada, monkeypatch):
    monkeypatch.setattr(manage, "MOST", 1)
    assert "which is the limit" not in member.open("/account/alerts").text
    assert "which is the limit" in member.press("Save", query="scone").text
    assert "You can have 1 alerts and mutes" in member.press("Save", query="jam").text
    member.press("Save", query='"SCONE"', mode="daily")
    assert ada.alerts_of() == {'"SCONE"': "daily"}


def test_a_query_that_the_engine_comes_to_refuse_stops_no_digest_and_loses_no_hit(
    member, ada, monkeypatch
):
    def refusing(self, query, *arguments):
        if "*" in str(query):
            raise InputError("Too many words.")
        return best(self, query, *arguments)

    ada.alert('"scone num*"')
    ada.add([ada.paper(SCONES[0]), ada.paper("Juvenile dragons")])
    best = Matcher._best
    with monkeypatch.context() as patch:
        patch.setattr(Matcher, "_best", refusing)
        assert "Stopped Too many words." in member.open("/account/alerts").text
        assert member.press("Save", query='"jam jar*"').status == 400
        assert ada.later(weeks=1)[0].titles == ["Juvenile dragons"]
    assert ada.later(weeks=1)[0].hits == SCONES[:1]


def test_cited_you_is_turned_off_and_on(member):
    assert "“Cited you” is off" in member.open("/account/following").press("Turn off").text
    assert "Cited you" in member.press("Turn on").texts("//b")


def test_a_card_watches_its_paper_until_it_is_pressed_again(member, ada):
    ada.add([ada.paper("On ovens", id="10.5555/ovens")])
    member.open("/search?q=ovens").press("Watch this paper")
    assert ada.alerts_of() == {"cites:10.5555/ovens": "digest"}
    member.press("Watch this paper")
    assert ada.alerts_of() == {}


def test_nobody_removes_or_changes_the_alert_of_another(member, ada):
    ada.subscribe(email="bob@example.org")
    his = ada.alert("scone", email="bob@example.org")
    form = {
        "form_key": member.open("/account/alerts").page.xpath("//*[@name='form_key']/@value")[0]
    }
    member.client.post("/account/alerts/remove", data={**form, "alert": his.id})
    member.client.post("/account/alerts", data={**form, "change": his.id, "query": "jam"})
    assert ada.alerts_of("bob@example.org") == {"scone": "digest"}
    assert member.open(f"/today?alert={his.id}").status == 404


def test_the_full_list_opens_from_the_mail_and_the_feed_without_signing_in(ada):
    ada.alert("scone", "Baking")
    ada.add(list(map(ada.paper, SCONES)))
    [letter] = ada.later(weeks=1)
    link = letter.link(r"\?alert=1$")
    feed = ada.browser.get(ada.app.links.feed(ada.subscriber().feed_key)).text

    reader = Visitor(ada).open(link)

    assert (len(letter.hits), reader.heading, link in feed) == (5, "Baking", True)
    assert len(reader.page.xpath("//a[. = 'Save']")) == 20
    assert all(title in feed for title in letter.hits)
    listed = [*reader.texts("//h3"), *reader.follow("Next").texts("//h3")]
    assert (listed[:5], sorted(listed)) == (letter.hits, sorted(SCONES))
    assert reader.follow("Back to the digest").texts("//h3") == letter.hits
    assert reader.open(f"{link}7").status == 404


def test_the_api_keeps_alerts_and_lists_their_hits(ada):
    ada.add(list(map(ada.paper, SCONES)))
    client = ada.new_browser()
    client.headers["Authorization"] = f"Bearer {tokens.create(ada.app, ada.subscriber().id, 'T')}"

    assert client.put("/api/v1/alerts", params={"query": "(scone"}).status_code == 422
    saved = client.put("/api/v1/alerts", params={"query": "scone", "name": "Baking"}).json()
    [hits] = client.get("/api/v1/recommendations").json()["alerts"][-1:]
    every = client.get(f"/api/v1/alerts/{saved['id']}/papers", params={"limit": 100}).json()

    assert (hits["name"], hits["count"], hits["papers"]) == ("Baking", 25, every["papers"][:5])
    assert sorted(paper["title"] for paper in every["papers"]) == sorted(SCONES)
    left = client.delete(f"/api/v1/alerts/{saved['id']}").json()["alerts"]
    assert [alert["name"] for alert in left] == ["Cited you"]
