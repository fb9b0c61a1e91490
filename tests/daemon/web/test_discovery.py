import random
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from citewire.daemon.demo import fiction
from citewire.daemon.web.discovery import concurrency
from citewire.daemon.web.discovery import papers as routes
from citewire.formats.bibliographies import export
from citewire.model.records import Origin
from tests.servers import until
from tests.visitors import Visitor
from tests.world import START

ASK = {"/reading-list": "Make a reading list", "/related": "Find related work"}


@pytest.fixture
def cited(world, literature):
    world.add(literature)
    return [paper for paper in literature if "dragon flight" in paper.abstract][10:14]


def search(visitor, papers, path="/related"):
    return visitor.open(path).press(ASK[path], papers="\n".join(paper.id for paper in papers))


def listed(visitor):
    return visitor.texts("//ol/li/h3/a")


@pytest.mark.parametrize("path", ASK)
def test_anyone_gets_a_list_with_reasons_and_its_map(visitor, cited, path):
    search(visitor, cited, path)
    assert len(listed(visitor)) == len(visitor.texts("//ol/li/p[@class='why']")) == 10
    drawn = visitor.texts("//svg//title")
    assert [title.rpartition(" (")[0] for title in drawn] == [
        *listed(visitor),
        *(paper.title for paper in cited),
    ]


def test_an_upload_pasted_text_and_titles_give_the_same_list(visitor, cited):
    expected = listed(search(visitor, cited))
    stranger = visitor.world.paper("Nobody knows that k<n and m>2", "No Body")
    bibliography = export.bibtex([*cited, stranger])
    for brought in (
        {"files": {"file": ("draft.bib", bibliography.encode("utf-16"))}},
        {"papers": bibliography},
        {"papers": "\n".join(paper.title for paper in [*cited, stranger])},
    ):
        assert listed(visitor.open("/related").press(ASK["/related"], **brought)) == expected
        assert f"Not found, and left out: 1 {stranger.title}" in visitor.text


def test_marks_refine_the_list_without_scripts_and_can_be_undone(visitor, cited):
    before = listed(search(visitor, cited))
    visitor.press("Irrelevant", near=before[0]).press("Relevant", near=before[1])
    assert not set(before[:2]) & set(listed(visitor))
    assert listed(visitor.press("Undo").press("Undo")) == before


@pytest.mark.parametrize(("ending", "write"), [("bib", export.bibtex), ("ris", export.ris)])
def test_the_export_holds_what_was_marked_relevant_and_the_list(world, cited, ending, write):
    form = {"papers": cited[0].id, "relevant": cited[1].id, "top": 5, "export": ending}
    reply = world.browser.post("/related", data=form)
    assert reply.text.startswith(write([cited[1]]))
    assert reply.text.count("This paper is fictional") == 6
    assert f"citewire.{ending}" in reply.headers["Content-Disposition"]


@pytest.mark.parametrize(
    ("brought", "message"),
    [
        ({"papers": " "}, "Give some papers"),
        ({"papers": "10.5555/none"}, "None of these papers is in the catalog: 10.5555/none"),
        ({"papers": "\n".join(f"10.5555/{n}" for n in range(1001))}, "1,000 papers at most"),
        ({"files": {"file": ("draft.pdf", b"%PDF-1.7")}}, "PDF"),
    ],
)
def test_what_cannot_be_searched_for_is_explained_on_the_form(visitor, brought, message):
    visitor.open("/related").press(ASK["/related"], **brought)
    assert (visitor.status, visitor.heading) == (400, "Related work")
    assert message in visitor.text


def test_what_a_subscriber_uploaded_is_shown_to_nobody(visitor, cited):
    secret = visitor.world.paper(f"{cited[0].title}, in secret", abstract=cited[0].abstract)
    visitor.world.add([secret], Origin.UPLOAD)
    assert "in secret" not in search(visitor, cited[:1]).press("Update", top=50).text
    form = {"papers": cited[0].id, "relevant": secret.id}
    assert "in secret" not in visitor.client.post("/related", data=form).text


def test_a_new_paper_is_found_at_once(visitor, cited):
    search(visitor, cited)
    visitor.world.add([new := visitor.world.paper("Brand new", references=(cited[0].id,))])
    assert len(listed(search(visitor, [new]))) == 10


def test_a_query_is_saved_as_an_interest(member, cited):
    search(member, cited).press("Add interest", name="My draft")
    [interest] = member.world.subscriber().preferences.interests
    assert (interest.name, set(interest.papers)) == ("My draft", {paper.id for paper in cited})


def test_one_click_follows_a_person_and_a_muted_one_is_not_offered(member):
    first, second, *_ = member.open("/people").texts("//ol/li/h2")
    member.press("Follow", near=first)
    assert member.world.alerts_of() == {f'author:"{first}"': "digest"}
    assert "Followed" in member.texts("//ol/li")[0]
    member.world.follow("author", second, "mute")
    assert second not in member.open("/people").texts("//ol/li/h2")


def test_other_pages_answer_while_more_queries_wait_than_the_site_has_threads(
    world, cited, monkeypatch
):
    release, answer = threading.Event(), routes.answer
    monkeypatch.setattr(routes, "answer", lambda *given: release.wait(60) and answer(*given))
    full, form = (
        concurrency.AT_ONCE + concurrency.MOST_WAITING,
        {"papers": cited[0].id, "export": "ris"},
    )
    with world.browser as browser, ThreadPoolExecutor(full) as pool:
        try:
            browser.post("/related", data={"papers": ""})
            replies = [pool.submit(browser.post, "/related", data=form) for _ in range(full)]
            until(lambda: browser.app.state.turns.admitted == full)
            assert browser.get("/").status_code == 200
            assert browser.post("/related", data=form).status_code == 503
            assert not any(reply.done() for reply in replies)
        finally:
            release.set()
        assert {reply.result().status_code for reply in replies} == {200}


def test_papers_that_the_catalog_lacks_are_matched_by_their_text(visitor, cited, literature):
    world = visitor.world
    ghosts = world.paper("Notes from the attic", "No Body", abstract="Seance handshakes, routers.")
    upload = {"file": ("draft.bib", export.bibtex([ghosts]).encode())}

    alone = listed(visitor.open("/related").press(ASK["/related"], files=upload))
    assert f"Not in the catalog, so matched by text: 1 {ghosts.title}" in visitor.text
    on_ghosts = {paper.title for paper in literature if "ghost networking" in paper.abstract}
    assert len(on_ghosts.intersection(alone)) == 10
    assert listed(visitor.press("Update")) == alone

    both = visitor.open("/related").press(ASK["/related"], files=upload, papers=cited[0].id)
    assert listed(both)[1::2] == alone[:5]


def test_results_have_an_address_to_share(visitor, cited):
    search(visitor, cited).press("Irrelevant").press("Update", top=5, kappa=0.9)
    [link] = visitor.page.xpath("//a[@id='share']/@href")
    assert listed(Visitor(visitor.world).open(link)) == listed(visitor)


def test_without_citations_the_map_draws_similarity(visitor, world, literature):
    world.add([replace(paper, references=None) for paper in literature[-60:]])
    search(visitor, literature[-2:])
    assert visitor.page.xpath("//g[@class='edges similar']/path")
    assert "similar text" in visitor.text


def shared_link(visitor):
    [link] = visitor.page.xpath("//input[@id='link']/@value")
    return link


def exported(visitor):
    """The titles that Export RIS gives."""
    form = dict(visitor.page.get_element_by_id("search").form_values())
    text = visitor.client.post("/related", data=form | {"export": "ris"}).text
    return re.findall(r"TI  - (.*)\r", text)


@pytest.mark.parametrize("place", [0, 4, 8])
def test_titles_among_ids_count_and_the_list_is_the_same_everywhere(visitor, ada, place):
    papers = [
        replace(p, id=f"10.5555/p{n}", references=None)
        for n, p in enumerate(fiction.invent(START.date(), seed=3)[:8])
    ]
    ada.add(papers)
    titles = ["Seance handshakes for haunted routers", "Smith, J. Drizzle looms and yarn, 2020"]
    lines = [paper.id for paper in papers]
    lines[place:place] = [titles[0], "10.5555/none"]
    visitor.open("/related").press(ASK["/related"], papers="\n".join([*lines, titles[1]]))

    shown = listed(visitor)
    assert "could not be read" not in visitor.text
    assert "matched by text: 2" in visitor.text
    assert listed(Visitor(ada).open(shared_link(visitor))) == shown
    assert exported(visitor) == shown
    assert listed(visitor.press("Update")) == shown
    assert listed(visitor.press("Search again", papers=papers[0].id)) != shown


@pytest.mark.parametrize(("strangers", "has_query"), [(30, True), (600, False)])
def test_any_result_has_a_link_that_a_proxy_accepts(
    visitor, cited, literature, strangers, has_query
):
    words, dice = sorted({word for p in literature for word in p.title.split()}), random.Random(0)
    unknown = [visitor.world.paper(" ".join(dice.sample(words, 9))) for _ in range(strangers)]
    upload = {"file": ("long.bib", export.bibtex([*cited, *unknown]).encode())}
    link = shared_link(visitor.open("/related").press(ASK["/related"], files=upload))

    colleague = Visitor(visitor.world).open(link)

    assert len(link) < 8000
    assert listed(colleague) == listed(visitor) == exported(visitor)
    assert ("Search again" in colleague.text) == has_query
