"""Search, a paper's page, an author's page and saved papers."""

from dataclasses import replace
from urllib.parse import quote

import pytest

from citewire.daemon.demo.fiction import READER
from citewire.model.records import Origin
from tests.visitors import Visitor
from tests.world import World


def listed(visitor):
    return visitor.texts("//ol/li/h3/a")


def test_a_search_pages_through_its_results_and_becomes_an_interest(member, ada, literature):
    first = listed(member.open("/search").press("Search", q="ghost networking"))
    second = listed(member.follow("Next"))
    about_ghosts = {paper.title for paper in literature if "ghost networking" in paper.abstract}
    assert len(set(first + second) & about_ghosts) == 40

    member.press("Make this search an interest")
    assert [i.words for i in ada.subscriber().preferences.interests] == ["ghost networking"]


def test_a_query_shows_how_it_was_read_and_becomes_an_alert(member, ada):
    ada.add([ada.paper("Kites in fog"), ada.paper("Kites in storms")])
    member.open("/search").press("Search", q="kites -fog")
    assert (listed(member), "fit kites AND NOT fog" in member.text) == (["Kites in storms"], True)
    assert "an interest" not in member.text

    member.follow("Make this an alert").press("Save")
    assert "kites -fog" in ada.alerts_of()


def test_a_search_for_a_name_follows_the_author_and_one_for_an_id_uses_the_paper(member, ada):
    ada.add([ada.paper("Kites in fog", "Quoc Le", id="2608.00001")])

    member.open("/search?q=Quoc+Le").press("Follow this author")
    assert 'author:"Quoc Le"' in ada.alerts_of()

    member.open("/search?q=arXiv:2608.00001").press("Make this paper an interest")
    (added,) = ada.subscriber().preferences.interests
    assert (added.name, added.papers, added.words) == ("Kites in fog", ("2608.00001",), "")


@pytest.mark.parametrize(
    ("query", "button"), [("Quoc+Le", "like theirs"), ("2608.00001", "like this one")]
)
def test_a_visitor_starts_from_a_name_or_an_id_as_from_liked_papers(world, visitor, query, button):
    world.add([world.paper("Kites in fog", "Quoc Le", id="2608.00001")])
    visitor.open(f"/search?q={query}").press(f"Get new papers {button}")
    assert (visitor.status, "Kites in fog" in visitor.text) == (200, True)
    assert "The words" not in visitor.text


def test_a_query_that_is_typed_as_an_interest_is_offered_as_an_alert(member, ada):
    member.open("/account/interests").press("Add it", words="migraine NOT review[pt]")
    assert (member.status, ada.subscriber().preferences.interests) == (400, ())
    assert "“[pt]” at character 20 is an unknown tag" in member.text
    member.follow("Make this an alert")
    assert "migraine NOT review[pt]" in member.texts("//textarea[@name='query']")


@pytest.mark.parametrize(
    ("query", "status", "said"),
    [
        (" ", 200, "Type some words"),
        ("?!*", 400, "Type some words"),
        ("the of", 200, "No papers were found"),
        ("x" * 5000, 400, "up to 300 characters"),
        ("'; DROP TABLE paper; --", 200, "No papers were found"),
        ("><script>alert(1)</script>", 200, "No paper has “script” or “alert”"),
        ('"><script>alert(1)</script>', 400, "at character 1 opens a phrase that is not closed"),
        ('"<script>alert(1)</script>"', 200, 'those that fit "<script>alert(1)</script>"'),
    ],
    ids=range(8),
)
def test_an_odd_query_gets_a_clear_answer_and_stays_text(world, visitor, query, status, said):
    world.add([world.paper("Kites in storms")])
    visitor.open(f"/search?q={quote(query)}")
    assert (visitor.status, said in visitor.text) == (status, True)
    assert visitor.page.xpath("//main//input[@name='q']/@value") == [query[:4000]]
    assert not visitor.page.xpath("//body//script")


@pytest.mark.parametrize("path", ["/search?q=kites", "/papers/x", "/authors/x", "/start/x"])
def test_pages_that_cost_work_are_rate_limited(time, path):
    browser = World(time, requests_per_hour=1).browser
    statuses = [browser.get(path).status_code for _ in range(51)]
    assert statuses.index(429) == 50


def test_a_papers_page_has_its_versions_citations_and_neighbours(member, ada, literature):
    own = next(p for p in literature if READER in {a.name for a in p.authors})
    title = r"Wyvern flocks in $\mathbb{R}^3$ when k<n"
    preprint = ada.paper(title, "Zoë Fictional", id="2608.00001", references=(own.id, "10.1/x"))
    journal = replace(preprint, id="10.5555/a(b)/c?d", kind="journal", venue="Fictional Letters")
    ada.add([preprint, journal, ada.paper("A reply on scones", references=("2608.00001",))])

    member.open("/papers/" + quote("10.5555/A(b)/c?d"))

    assert member.page.xpath("//h1/math//msup")
    versions, cites, cited_by, bibtex = member.texts("//div[contains(@class, 'side')]/section")
    assert "Fictional Letters" in versions
    assert "preprint" in versions
    assert (own.title in cites, "A reply on scones" in cited_by) == (True, True)
    assert "not in this catalog: 1" in member.text
    assert "@article{" in bibtex
    assert member.texts("//p[@class='why']")[0].startswith("Cites ")
    assert all("wyvern" in similar.lower() for similar in listed(member)[:3])
    assert member.follow("Zoë Fictional").heading == "Zoë Fictional"
    assert len(listed(member)) == 1


def test_nobody_sees_anothers_upload_or_rating(member, ada, literature):
    paper = literature[-1]
    secret = replace(paper, id="10.5555/secret", title="Secret sequel", references=(paper.id,))
    ada.add([secret, ada.paper("Secret solo", "Una Known")], Origin.UPLOAD)
    member.open(f"/papers/{paper.id}").press("Relevant")
    ada.subscribe("Hux Marrowwick", "eve@example.org")
    ada.later()
    eve = Visitor(ada).log_in("eve@example.org")

    for path in (
        *(f"/papers/{paper.id}", f"/authors/{paper.authors[0].key}", "/today?period=month"),
        *("/search?q=sequel", "/search?q=10.5555/secret", "/search?q=una+known"),
    ):
        assert eve.open(path).status == 200
        assert "Secret s" not in eve.text
        assert not eve.page.xpath("//*[@aria-pressed='true']")
    for path in ("/papers/10.5555/secret", "/authors/name:una known"):
        assert eve.open(path).status == 404
    form = {"form_key": eve.open("/saved").page.xpath("//input[@name='form_key']/@value")[0]}
    for action in ("rate/relevant", "save"):
        assert eve.client.post(f"/actions/{action}?paper={secret.id}", data=form).status_code == 404


def test_papers_are_saved_sorted_into_a_collection_and_exported(member, literature):
    first, second = literature[:2]
    member.open("/saved").press("Add", name="<Thesis>")
    member.open(f"/papers/{first.id}").press("Save")
    member.open(f"/papers/{second.id}").press("<Thesis>")

    assert set(listed(member.open("/saved"))) == {first.title, second.title}
    assert listed(member.follow("<Thesis>")) == [second.title]
    bibtex, ris = (
        member.client.get(a).text
        for a in member.page.xpath("//a[.='Export BibTeX' or .='Export RIS']/@href")
    )
    assert (bibtex.count("@inproceedings{"), ris.count("ER  -")) == (1, 1)
    assert f"TI  - {second.title}" in ris

    member.follow("Settings").press("Save changes", name="Thesis", is_interest="true")
    assert "of 1 paper has its own section" in member.open("/account/interests").text
    member.follow("This collection").follow("Settings").press("Delete this collection")
    assert listed(member) == [first.title]
    assert listed(member.press("Save").follow("Back to the page")) == []


def test_a_paper_of_dblps_dump_has_a_page_although_it_is_not_indexed(member, ada):
    ada.add([ada.paper("Dormant scones", "Una Known", id="dblp:x/1", fresh=False)], Origin.DUMP)
    assert member.open("/papers/dblp:x/1").heading == "Dormant scones"
    assert listed(member.follow("Una Known")) == ["Dormant scones"]
