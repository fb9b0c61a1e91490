"""The JSON interface, and the tokens that open it."""

import pytest

from citewire.daemon.demo.fiction import READER
from citewire.model.drafts import Draft
from citewire.model.errors import InputError
from citewire.service.collections import drafts, saved
from citewire.service.subscribers import account, export, feedback, interests, tokens
from citewire.store import dump
from tests.world import ADA, World

EVE = "eve@example.org"


def client_with(world, token):
    client = world.new_browser()
    client.base_url = f"{world.app.settings.site}/api/v1"
    client.headers["Authorization"] = f"Bearer {token}"
    return client


def every_route(client, **ids):
    paths = client.get("/openapi.json").json()["paths"]
    routes = [(method, path.format(share_id=1, **ids)) for path in paths for method in paths[path]]
    assert len(routes) >= 10
    return routes


def ids(reply):
    return [paper["id"] for paper in reply.json()["papers"]]


def stored(world):
    with world.app.database.read() as session:
        return repr({name: list(rows) for name, rows in dump.tables(session)})


def test_recommendations_and_search_are_those_of_the_pages(ada, member, token):
    api = client_with(ada, token)
    found = api.get("/recommendations").json()["recommendations"]
    titles = [one["paper"]["title"] for one in found]
    assert titles == member.open("/today").texts("//h3/a[@class='title']")
    assert len(titles) >= 10
    assert all(one["why"] for one in found)
    assert [one["paper"]["gist"] for one in found] == member.texts("//p[@class='gist']")

    page = api.get("/recommendations", params={"offset": 2, "limit": 3}).json()
    assert (page["recommendations"], page["next_offset"]) == (found[2:5], 5)
    assert ids(api.get("/search", params={"q": titles[0]}))[0] == found[0]["paper"]["id"]


def test_search_takes_a_query_and_knows_whose_papers_are_mine(ada, token, literature):
    api = client_with(ada, token)
    own = next(p for p in literature if READER in {author.name for author in p.authors})
    ada.add([citer := ada.paper("A reply on scones", references=(own.id,))])
    assert ids(api.get("/search", params={"q": "cites:me scone"})) == [citer.id]
    refused = api.get("/search", params={"q": "scone AND"})
    assert (refused.status_code, "at character 7" in refused.text) == (422, True)


def test_a_filter_ignores_case_and_one_that_names_nothing_is_refused(ada, token):
    api = client_with(ada, token)
    ada.add(
        [ada.paper("Fictional antiquities", date="2019-01-01", venue="Old Scrolls", fresh=False)]
    )
    ada.add([ada.paper("Soaring juvenile dragons in flight", categories=("cs.AI",))])
    interests.add(ada.app, ada.subscriber().id, name="Zithers", words="zither")

    def ask(**filters):
        reply = api.get("/recommendations", params=filters)
        return reply.json().get("recommendations", reply.status_code)

    name = next(one["interest"] for one in ask() if one["interest"])
    assert ask(interest=name.swapcase()) == ask(interest=name) != []
    assert ask(source="CS.ai") == ask(source="cs.AI") != []
    assert [ask(interest="zithers"), ask(source="old scrolls")] == [[], []]
    assert [ask(interest="unicorns"), ask(source="unicorns")] == [422, 422]


def test_reloading_the_page_of_a_new_token_makes_no_second_one(ada, member):
    form = dict(member.open("/account/tokens").page.forms[-1].form_values()) | {"name": "Script"}
    first, again = (member.client.post("/account/tokens", data=form).text for _ in range(2))
    assert "Your new token" in first
    assert "no other was made" in again
    assert len(tokens.listed(ada.app, ada.subscriber().id)) == 1


def test_a_paper_is_rated_and_saved_under_any_of_its_identifiers(ada, member, token):
    ada.add([ada.paper("Fictional slashes", id="2608.99999", aliases=("10.5555/a/b",))])
    api = client_with(ada, token)
    assert api.put("/feedback/10.5555/A/B?relevant=false").json()["relevant"] is False
    assert api.put("/saved/10.5555/a/b").json() == api.put("/saved/arXiv:2608.99999v2").json()

    paper = api.get("/papers/2608.99999").json()["paper"]
    [collection] = api.get("/collections").json()["collections"]
    assert (collection["name"], collection["size"]) == ("Read later", 1)
    assert (paper["relevant"], paper["collections"]) == (False, [collection["id"]])
    last_page = {"papers": [paper], "next_offset": None}
    assert api.get("/saved?limit=1").json() == api.get("/feedback?limit=1").json() == last_page
    assert "Fictional slashes" in member.open("/saved").text

    assert api.delete("/saved/arXiv:2608.99999v2").json()["collections"] == []
    assert api.delete("/feedback/2608.99999").json()["relevant"] is None
    assert ids(api.get("/saved")) == ids(api.get("/feedback")) == []


def test_no_route_reads_or_changes_anothers_data(ada, token, literature):
    hers, paper = ada.subscriber(), literature[-1]
    collection = saved.create(ada.app, hers.id, "A private collection")
    saved.save(ada.app, hers.id, paper.id, collection)
    feedback.rate(ada.app, hers, paper.id, True)
    interests.add(ada.app, hers.id, name="A private hobby", words=paper.title)
    alert = ada.alert("dragon", "A private alert")
    eve = ada.subscribe("Hux Marrowwick", EVE)
    api, her_api = client_with(ada, tokens.create(ada.app, eve.id, "Eve")), client_with(ada, token)
    query = {"q": paper.title, "relevant": False, "subscriber_id": hers.id, "email": ADA}
    secrets = ["A private hobby", "A private collection", '"relevant":true']
    secrets.append("A private alert")
    query["query"] = "kites"
    secrets.append(f'"collections":[{collection}]')
    drafts.put(ada.app, hers.id, collection, Draft(title="A private draft"))
    before = export.export(ada.app, ada.subscriber())
    secrets.append("A private draft")

    routes = every_route(api, paper_id=paper.id, alert_id=alert.id, collection=collection)
    seen_by_her = " ".join(her_api.get(p, params=query).text for m, p in routes if m == "get")
    assert all(secret in seen_by_her for secret in secrets)
    for method, path in routes:
        plain = api.request(method, path, params=query)
        aimed = api.request(method, path, params={**query, "collection": collection})
        is_hers = path.startswith((f"/alerts/{alert.id}/", "/collections/", "/notes/"))
        assert plain.status_code in ((404, 422) if is_hers else (200,)), path
        takes_collection = path.startswith(("/saved", "/notes", "/feedback", "/recommendations"))
        assert aimed.status_code in ((404, 422) if takes_collection else (plain.status_code,)), path
        assert not [secret for secret in secrets if secret in plain.text + aimed.text]
    tokens.revoke(ada.app, eve.id, tokens.listed(ada.app, hers.id)[0].id)

    assert export.export(ada.app, ada.subscriber()) == before
    assert ids(her_api.get("/saved")) == [paper.id]


def test_a_token_is_shown_once_stored_hashed_and_revoked_on_its_page(ada, member, literature):
    member.open("/account").follow("API tokens").press("Make a token", name="<b>Lab bot</b>")
    [token] = member.texts("//*[@id='new-token']")
    collection = saved.create(ada.app, ada.subscriber().id, "Thesis")
    drafts.put(ada.app, ada.subscriber().id, collection, Draft(title="Dragons"))
    api, before = client_with(ada, token), stored(ada)
    routes = every_route(api, paper_id=literature[-1].id, alert_id=1, collection=collection)
    assert {api.get(p, params={"q": "a"}).status_code for m, p in routes if m == "get"} == {200}
    assert stored(ada) == before
    assert token not in before + member.open("/account/tokens").text
    assert "<b>Lab bot</b>" in member.text
    assert export.export(ada.app, ada.subscriber())["api_tokens"] == [
        {"name": "<b>Lab bot</b>", "created_at": ada.time.now.isoformat()}
    ]
    assert api.get(f"{ada.app.settings.site}/account/export.json").url.path == "/login"

    member.press("Revoke")

    for method, path in routes:
        assert api.request(method, path).status_code == 401
        assert member.client.request(method, f"/api/v1{path}").status_code == 401
    assert "/account/tokens" in api.get("/saved").json()["detail"]


def test_tokens_end_with_a_change_of_address_and_with_the_account(ada):
    hers = ada.subscriber()
    api = client_with(ada, tokens.create(ada.app, hers.id, "Before the move"))
    account.request_address(ada.app, hers, "moved@example.org")
    account.change_address(ada.app, ada.later()[-1].link("/address/").rpartition("/")[2])
    assert api.get("/saved").status_code == 401

    api = client_with(ada, tokens.create(ada.app, hers.id, "After the move"))
    assert api.get("/saved").status_code == 200
    account.delete(ada.app, hers.id)
    assert api.get("/saved").status_code == 401
    assert "After the move" not in stored(ada)


def test_bad_input_is_explained(ada, token):
    api = client_with(ada, token)
    for path, status, words in [
        ("/papers/2608.00000", 404, "Search for its title"),
        ("/papers/a%00b", 422, "paper_id"),
        ("/search", 422, "q: Field required"),
        ("/search?q=a&limit=101", 422, "100"),
        ("/search?q=a&since=June", 422, "Write YYYY"),
        ("/nothing", 404, "Not Found"),
    ]:
        reply = api.get(path)
        assert reply.status_code == status
        assert words in reply.json()["detail"]


def test_a_subscribers_tokens_are_limited_in_number_and_share_one_rate_limit(time, literature):
    world = World(time, requests_per_hour=1)
    world.add(literature)
    hers, eve = world.subscribe(), world.subscribe("Hux Marrowwick", EVE)
    made = [tokens.create(world.app, hers.id, f"Script {n}") for n in range(20)]
    for name, remedy in [("One more", "Revoke one"), (" ", "Give the token a name")]:
        with pytest.raises(InputError, match=remedy):
            tokens.create(world.app, hers.id, name)

    def ask(token):
        return world.browser.get("/api/v1/saved", headers={"Authorization": f"Bearer {token}"})

    assert {ask(token).status_code for token in made} == {200}
    refused = ask(made[0])
    assert (refused.status_code, refused.headers["Retry-After"]) == (429, "900")
    assert ask(tokens.create(world.app, eve.id, "Eve")).status_code == 200
    world.app.close()


def test_the_description_names_the_path_of_the_base_url(time):
    world = World(time, base_url="https://example.org/alerts")
    reply = world.browser.get("https://example.org/api/v1/openapi.json")
    assert reply.json()["servers"] == [{"url": "/alerts/api/v1"}]
    world.app.close()


def test_a_rating_takes_a_reason_which_is_listed_and_can_be_taken_back(ada, token, literature):
    api, paper = client_with(ada, token), literature[-1]
    path, author = f"/feedback/{paper.id}", paper.authors[0].name
    given = {"relevant": False, "reason": "author", "about": author}

    for wrong in ({"relevant": True}, {"reason": "none"}, {"reason": "known"}, {"about": "Nobody"}):
        refused = api.put(path, params=given | wrong)
        assert (refused.status_code, ids(api.get("/feedback"))) == (422, [])
    assert author in refused.json()["detail"]
    for params in (given, given, {"relevant": False}):
        api.put(path, params=params)
        [listed] = api.get("/feedback").json()["papers"]
        assert listed["correction"] == {"reason": "author", "about": author}
        assert ada.alerts_of() == {f'author:"{author}"': "mute"}

    taken_back = api.put(path, params={"relevant": False, "reason": "none"}).json()
    assert (taken_back["relevant"], taken_back["correction"], ada.alerts_of()) == (False, None, {})
