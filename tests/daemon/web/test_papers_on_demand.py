"""Papers that the catalog lacks are fetched for those who are signed in. All are fictional."""

import asyncio
import json
from dataclasses import replace

import pytest
from mcp import Client
from sqlmodel import select

from citewire.daemon.web.api import mcp_server
from citewire.model.paper import Paper
from citewire.model.people import Author
from citewire.model.subscription import Applicant, Role
from citewire.service.catalog import on_demand
from citewire.service.collections import saved
from citewire.service.discovery.bibliography import Bibliography
from citewire.service.discovery.search_scope import Corpus
from citewire.service.groups import membership, reading
from citewire.service.operations import maintenance
from citewire.service.signup.start import from_anything
from citewire.service.subscribers import export, feedback, login, tokens
from citewire.service.subscribers.subscribe import subscribe
from citewire.store import erasure, subscribers
from citewire.store.tables.catalog import PaperRow
from citewire.store.tables.polling import LookupRow
from tests.catalogs import preprint
from tests.standins import StandIns
from tests.visitors import Visitor
from tests.world import ADA

PREPRINT = preprint(1, -2, title="Moths under paper lanterns")
ARTICLE = Paper(
    id="10.5555/gout",
    title="Gout among lighthouse keepers",
    authors=(Author("Nora Vale"),),
    date="2019-04-01",
    kind="journal",
    venue="Fictional Medicine",
)
IN_PUBMED = replace(ARTICLE, id="pmid:91234567", title="Tremor after long sea voyages")


def signed_in(world, email):
    visitor = Visitor(world)
    visitor.row = subscribe(world.app, Applicant(), email)
    visitor.client.cookies["citewire_session"] = login.open_session(world.app, visitor.row)
    return visitor


@pytest.fixture
def reader(online):
    online.services.publish([PREPRINT, ARTICLE, IN_PUBMED])
    return signed_in(online, ADA)


def after_waiting(visitor):
    """Let the workers run, and reload as the page tells the browser to."""
    assert visitor.page.xpath("//meta[@http-equiv='refresh']")
    visitor.world.work()
    return visitor.open(visitor.address)


def stored(world, column):
    with world.app.database.read() as session:
        return session.exec(select(column)).all()


@pytest.mark.parametrize(
    ("address", "paper"),
    [
        (f"/papers/{PREPRINT.id}", PREPRINT),
        ("/papers/10.5555/GOUT", ARTICLE),
        ("/search?q=PMID 91234567", IN_PUBMED),
        ("/search?q=https://journal.example/doi/full/10.5555/gout", ARTICLE),
    ],
)
def test_the_page_waits_without_asking_a_source_and_the_paper_is_no_arrival(reader, address, paper):
    assert reader.open(address).heading == "Waiting for this paper"
    assert not reader.world.services.requests
    assert after_waiting(reader).heading == paper.title
    assert stored(reader.world, PaperRow.arrived_in) == [None]


def test_unknown_and_could_not_be_asked_differ_and_the_paper_comes_in_the_end(reader):
    world = reader.world
    assert (
        "No source knows the id 10.5555/no" in after_waiting(reader.open("/papers/10.5555/no")).text
    )
    for service in ("crossref", "europe_pmc", "openalex"):
        world.services.fail(service, "down", times=None)
    assert "could not be asked" in after_waiting(reader.open("/papers/10.5555/gout")).text
    world.services.recover("openalex")
    world.time.advance(hours=1)
    assert after_waiting(reader).heading == ARTICLE.title


def test_an_unknown_id_is_asked_about_again_only_after_an_hour(reader):
    after_waiting(reader.open("/papers/10.5555/new"))
    reader.world.services.publish([replace(ARTICLE, id="10.5555/new", title="Scurvy returns")])
    assert reader.open(reader.address).status == 404
    reader.world.time.advance(minutes=61)
    assert after_waiting(reader.open(reader.address)).heading == "Scurvy returns"


def test_a_stranger_a_prefetch_and_another_sites_link_fetch_nothing(reader):
    stranger = Visitor(reader.world).open("/papers/10.5555/gout")
    assert stranger.status == 404
    assert "/login" in stranger.follow("Sign in to fetch it").address
    for headers in ({"Sec-Purpose": "prefetch"}, {"Sec-Fetch-Site": "cross-site"}):
        assert "Fetch this paper" in reader.client.get("/papers/10.5555/gout", headers=headers).text
    assert not stored(reader.world, LookupRow)


def test_a_link_without_an_identifier_is_never_opened(reader):
    link = f"{reader.world.services.url}/journal/secret"
    assert "Citewire does not open links" in reader.open(f"/search?q={link}").text
    reader.world.work()
    assert not [visit for visit in reader.world.services.requests if visit.service == "journal"]


def test_a_save_takes_effect_when_the_paper_comes_unless_it_is_cancelled(reader):
    for paper in (PREPRINT, ARTICLE):
        assert (
            "It will be saved"
            in reader.open(f"/papers/{paper.id}").press("Save it when it comes").text
        )
    reader.open("/saved").press("Cancel", near=PREPRINT.id)
    reader.world.work()
    assert reader.open("/saved").texts("//h3") == [ARTICLE.title]
    assert "Not added yet" not in reader.text


def test_a_save_of_a_paper_that_is_not_listed_yet_is_tried_daily_and_listed_once(reader):
    world = reader.world
    reader.open("/papers/10.5555/new").press("Save it when it comes")
    assert "It will be saved if it is listed by 2026-08-20" in after_waiting(reader).text
    world.time.advance(hours=2)
    with pytest.raises(on_demand.PaperAwaitedError):
        saved.save(world.app, reader.row.id, "10.5555/new")
    world.work()
    assert reader.open("/saved").text.count("Not added yet") == 1
    world.services.publish([replace(ARTICLE, id="10.5555/new", title="Scurvy returns")])
    world.time.advance(days=1)
    maintenance.tidy(world.app)
    world.work()
    assert reader.open("/saved").texts("//h3") == ["Scurvy returns"]


def test_cancelling_a_save_leaves_the_one_for_another_collection(reader):
    app = reader.world.app
    gout, thesis = (saved.create(app, reader.row.id, name) for name in ("Gout", "Thesis"))
    for collection in (gout, thesis):
        with pytest.raises(on_demand.PaperAwaitedError):
            saved.save(app, reader.row.id, ARTICLE.id, collection)
    reader.open(f"/saved?collection={gout}").press("Cancel")
    reader.world.work()
    assert [one.size for one in saved.collections(app, reader.row.id)] == [0, 1]


def test_the_page_does_not_show_that_someone_else_has_asked_for_the_paper(reader):
    reader.world.services.fail("openalex", "down", times=None)
    assert "OpenAlex could not be asked" in after_waiting(reader.open("/papers/10.5555/hers")).text
    reader.world.time.advance(minutes=10)
    bob = signed_in(reader.world, "bob@example.org")
    [hers], [his] = (bob.open(f"/papers/10.5555/{x}").texts("//main") for x in ("hers", "his"))
    assert hers.replace("/hers", "/his") == his


def test_a_link_or_a_bare_pmid_names_a_paper_wherever_an_id_does(reader):
    world, link = reader.world, "https://www.nature.com/articles/n1"
    world.add([IN_PUBMED, replace(ARTICLE, id="10.1038/n1")])
    assert feedback.rate(world.app, reader.row, "91234567", True).paper.id == IN_PUBMED.id
    assert world.follow("paper", link).query == "cites:10.1038/n1"
    saved.save(world.app, reader.row.id, f"{world.app.settings.site}/papers/pmid%3A91234567?a=b")
    assert saved.papers(world.app, reader.row.id)[0].id == IN_PUBMED.id
    assert [p.id for p in from_anything(world.app, link, Role.OWN).applicant.papers] == [
        "10.1038/n1"
    ]
    bibliography = Bibliography(Corpus([IN_PUBMED, replace(ARTICLE, id="10.1038/n1")]))
    bibliography.add_names(["91234567", link])
    assert bibliography.ids() == (IN_PUBMED.id, "10.1038/n1")


def test_another_subscribers_upload_neither_shows_nor_stands_in_for_the_paper(reader):
    draft = replace(ARTICLE, id="10.5555/draft", title="A secret draft")
    subscribe(reader.world.app, Applicant(papers=(draft,)), "bob@example.org")
    reader.open("/papers/10.5555/draft").press("Save it when it comes")
    reader.world.work()
    assert "No source knows" in reader.open("/saved").text
    assert "secret" not in reader.text


def test_a_recommendation_reaches_the_group_with_its_note_when_the_paper_comes(reader):
    app, bob = reader.world.app, signed_in(reader.world, "bob@example.org")
    group = membership.save(app, "Clinic", [reader.row, bob.row])
    link = "https://doi.org/10.5555/gout"
    reader.open("/account/groups").follow("Clinic").press("Recommend", paper=link, note="Table 2")
    assert "It will be saved" in reader.text
    assert "gout" not in bob.open("/account/groups").follow("Clinic").text
    assert after_waiting(reader).heading == "Clinic"
    [listed] = reading.entries(app, group, 0, 10)
    assert (listed.paper.title, listed.notes[0][1]) == (ARTICLE.title, "Table 2")


def test_a_save_that_cannot_be_done_when_the_paper_comes_says_why(reader, monkeypatch):
    reader.open("/papers/10.5555/gout").press("Save it when it comes")
    monkeypatch.setattr(saved, "MOST_PAPERS", 0)
    reader.world.work()
    assert "could not be added. “Read later” is full" in reader.open("/saved").text


def test_the_limit_is_each_subscribers_own_and_a_reload_does_not_count(reader, monkeypatch):
    monkeypatch.setattr(on_demand, "MOST_A_DAY", 2)
    assert [reader.open(f"/papers/10.5555/{n}").status for n in "aabac"] == [*[202] * 4, 429]
    assert "which is the limit. You can ask again after 12:00 UTC" in reader.text
    assert signed_in(reader.world, "bob@example.org").open("/papers/10.5555/c").status == 202
    reader.world.time.advance(days=1)
    assert reader.open("/papers/10.5555/d").status == 202


def test_the_api_answers_202_and_then_with_the_paper(reader):
    token = tokens.create(reader.world.app, reader.row.id, "A script")
    client, headers = reader.world.new_browser(), {"Authorization": f"Bearer {token}"}
    calls = [("GET", f"papers/{PREPRINT.id}"), ("GET", "search?q=91234567")]
    calls += [("PUT", "saved/10.5555/gout"), ("GET", "papers/10.5555/no")]

    def call_all():
        return [
            client.request(method, f"/api/v1/{path}", headers=headers) for method, path in calls
        ]

    assert [(r.status_code, r.headers["Retry-After"]) for r in call_all()] == [(202, "3")] * 4
    reader.world.work()
    assert saved.papers(reader.world.app, reader.row.id)[0].id == ARTICLE.id
    opened, found, _, unknown = call_all()
    assert opened.json()["paper"]["title"] == PREPRINT.title
    assert found.json()["papers"][0]["title"] == IN_PUBMED.title
    assert unknown.status_code == 404


def test_an_assistant_is_told_that_the_paper_will_be_saved(reader):
    app = reader.world.app
    token = tokens.create(app, reader.row.id, "An assistant")

    async def save():
        async with Client(mcp_server._server(app, lambda _: token)) as client:
            return await client.call_tool("save_paper", {"paper_id": "PMID 91234567"})

    told = asyncio.run(save()).content[0].text
    assert "It will be saved when it comes. Nothing has failed. Call again in 3 seconds." in told
    reader.world.work()
    assert saved.papers(app, reader.row.id)[0].title == IN_PUBMED.title
    assert asyncio.run(save()).structured_content["title"] == IN_PUBMED.title


def test_requests_are_exported_and_go_with_the_account_or_after_a_day(reader):
    app, bob = reader.world.app, signed_in(reader.world, "bob@example.org")
    reader.open("/papers/10.5555/hers")
    bob.open("/papers/10.5555/his")
    assert [one["id"] for one in export.export(app, reader.row)["requested_papers"]] == [
        "10.5555/hers"
    ]
    with app.database.write() as session:
        erasure.delete_subscriber(session, subscribers.lock(session, reader.row.id))
    assert set(stored(reader.world, LookupRow.identifier)) == {"10.5555/his"}
    reader.world.time.advance(hours=25)
    maintenance.tidy(app)
    assert not stored(reader.world, LookupRow)


def test_the_search_command_waits_for_the_paper(cli, monkeypatch):
    with StandIns() as services:
        services.publish([ARTICLE])
        for name, value in (services.environment() | {"CITEWIRE_OFFLINE": "0"}).items():
            monkeypatch.setenv(name, value)
        [found] = json.loads(cli("search", "doi:10.5555/gout", "--json").out)["papers"]
        assert "No source knows" in cli("search", "10.5555/no").err
    assert found["title"] == ARTICLE.title


def test_discover_waits_for_a_pasted_id_that_the_catalog_lacks(reader, online):
    online.add([online.paper("Paper lanterns and their moths")])
    reader.open("/reading-list").press("Make a reading list", papers=PREPRINT.id)
    assert f"{PREPRINT.id} is being fetched" in reader.text
    after_waiting(reader)
    assert reader.texts("//ul[@class='titles']/li/a") == [PREPRINT.title]


def test_discover_answers_from_the_others_meanwhile_and_says_what_no_source_knows(reader, online):
    online.add([known := online.paper("Lanterns", id="10.5555/known"), online.paper("Lighthouse")])
    typed = "\n".join([known.id, ARTICLE.id, "10.5555/mistyped"])
    stranger = Visitor(online).open("/related").press("Find related work", papers=typed)
    assert "Sign in to have papers fetched" in stranger.text
    online.work()

    reader.open("/related").press("Find related work", papers=typed)
    assert f"{ARTICLE.id} is being fetched" in reader.text
    online.work()
    reader.press("Search again with those that have come")

    assert reader.texts("//ul[@class='titles']/li/a") == [known.title, ARTICLE.title]
    assert "No source knows the id 10.5555/mistyped" in reader.text
