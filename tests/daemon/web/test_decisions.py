"""A collection's ratings on the site, in mail and in the API, without scripts. All is fictional."""

import pytest

from citewire.service.collections import decisions, saved
from citewire.service.subscribers import tokens
from citewire.store import feedback
from tests.projects import TABLE, Projects
from tests.visitors import Visitor

PRESSED = "//li[h3 = $title]//button[@aria-pressed = 'true'][starts-with(@data-subject, 'rate')]"


@pytest.fixture
def lab(ada, literature):
    return Projects(ada, literature)


def ratings(lab, title):
    """The paper's rating in Ghosts, in Weather and in general."""
    app, found = lab.world.app, []
    for collection in (lab.ghosts, lab.weather):
        rated, _ = decisions.listed(app, lab.ada, collection)
        found.append({one.paper.title: one.relevant for one in rated}.get(title))
    with app.database.read() as session:
        general = {one.title: one.relevant for one in feedback.of(session, lab.ada).values()}
    return (*found, general.get(title))


def pressed(visitor, title):
    return [button.text_content() for button in visitor.page.xpath(PRESSED, title=title)]


def test_the_cards_of_a_collections_pages_rate_for_it_alone(lab):
    ada = Visitor(lab.world).log_in().open("/today").follow("Ghosts")
    assert ada.heading == "Today for “Ghosts”"
    first, second, *_ = titles = ada.texts("//h3")

    ada.press("Relevant", near=first).press("Irrelevant", near=second)
    assert (ratings(lab, first), ratings(lab, second)) == ((True, None, None), (False, None, None))
    assert ada.texts("//h3") == titles
    assert (pressed(ada, first), pressed(ada, second)) == (["Relevant"], ["Irrelevant"])
    assert "Say why" not in ada.text
    assert {first, second}.isdisjoint(ada.follow("Rank again").texts("//h3"))

    ada.open(f"/saved?collection={lab.ghosts}").press("Irrelevant", near=first)
    assert ratings(lab, first) == (False, None, None)
    assert first not in ada.texts("//h3")
    assert set(ada.follow("Decisions").follow("Irrelevant").texts("//h3")) == {first, second}
    ada.press("Irrelevant", near=second)
    assert ratings(lab, second) == (None, None, None)


def test_the_links_of_a_section_rate_for_its_collection_alone(lab):
    [letter] = lab.world.later(weeks=1)
    title = letter.page.xpath("//h2[. = 'Collection: Ghosts']/following::h3")[0].text_content()

    reader = Visitor(lab.world).open(letter.feedback_link(title, "relevant"))
    assert reader.heading == "Mark this paper relevant for “Ghosts”?"
    assert ratings(lab, title) == (None, None, None)
    assert "It is saved in “Ghosts”" in reader.press("Mark relevant").text
    assert ratings(lab, title) == (True, None, None)
    reader.press("Undo")
    assert ratings(lab, title) == (None, None, None)
    assert "Say why" not in reader.press("Irrelevant").text
    assert reader.client.post(reader.address, data={"reason": "known"}).status_code == 400

    assert "Collection: Weather" in reader.open(letter.link("/digests/")).texts("//h2")
    assert pressed(reader, title) == ["Irrelevant"]
    [why] = reader.page.xpath("//li[h3 = $title]//a[contains(@href, '/why/')]/@href", title=title)
    assert "For your collection “Ghosts”" in reader.open(why).text
    reader.press("Relevant")
    assert ratings(lab, title) == (True, None, None)
    feed = reader.client.get(lab.world.app.links.feed(lab.world.subscriber().feed_key))
    assert "Collection: Ghosts" in feed.text

    saved.delete(lab.world.app, lab.ada, lab.ghosts)
    assert reader.open(letter.link("/digests/")).status == 200
    assert "no such collection" in reader.press("Irrelevant", near=title).text
    with lab.world.app.database.read() as session:
        assert feedback.of(session, lab.ada) == {}


def test_a_table_is_uploaded_corrected_and_exported(member):
    def upload(text):
        return member.press("Add the decisions", files={"file": ("t.csv", text.encode("utf-16"))})

    member.open("/saved").press("Add", name="Kelp review").follow("Decisions")
    assert "No decision was found" in upload("Title,Year\nKelp looms,2020\n").text
    upload(TABLE)
    assert member.last_request.method == "GET"
    assert "2 rated relevant, 1 rated irrelevant, 1 undecided and left out" in member.text

    member.press("Mark irrelevant", near="Tidal looms").press("Remove this paper", near="fodder")

    assert member.texts("//nav[@aria-label = 'Decisions']/a") == [
        "All 2",
        "Relevant 1",
        "Irrelevant 1",
    ]
    [link] = member.page.xpath("//a[. = 'Export decisions']/@href")
    table = member.client.get(link)
    assert "Kelp%20review.csv" in table.headers["Content-Disposition"]
    assert "decisions: 2 as before." in upload(table.text.lstrip("\ufeff")).text
    assert member.follow("Papers").texts("//h3") == ["Kelp looms at low tide in the north"]
    assert "its own section" in member.text


def test_the_api_rates_and_ranks_for_a_collection(lab):
    key = {"Authorization": f"Bearer {tokens.create(lab.world.app, lab.ada, 'Script')}"}

    def call(method, path, **params):
        params = {"collection": lab.ghosts, **params}
        return lab.world.browser.request(method, f"/api/v1{path}", params=params, headers=key)

    paper = call("GET", "/recommendations").json()["recommendations"][0]["paper"]
    path = f"/feedback/{paper['id']}"
    assert lab.fields[paper["id"]] == "Ghost"
    assert call("PUT", path, relevant=False).json()["relevant"] is False
    assert ratings(lab, paper["title"]) == (False, None, None)
    latest = call("GET", "/feedback").json()["papers"][0]
    assert (latest["id"], latest["relevant"]) == (paper["id"], False)
    assert call("PUT", path, relevant=False, reason="known").is_client_error
    assert call("PUT", path, relevant=True, collection=0).status_code == 404
    assert call("DELETE", path).json()["relevant"] is None
    assert ratings(lab, paper["title"]) == (None, None, None)
