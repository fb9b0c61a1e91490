"""Save and Watch, from the links in a digest."""

from citewire.service.alerts import manage
from citewire.service.collections import saved
from tests.visitors import Visitor


def saved_titles(world, collection=None):
    return [paper.title for paper in saved.papers(world.app, world.subscriber().id, collection)]


def test_save_asks_first_then_stores_the_paper_and_can_be_undone(ada):
    title = ada.first.titles[-1]
    person = Visitor(ada).open(ada.first.feedback_link(title, "save"))
    assert (person.heading, saved_titles(ada)) == ("Save this paper?", [])
    assert person.page.xpath("//header//a[. = 'Sign in']")

    assert person.press("Save").heading == "Saved"
    assert saved_titles(ada) == [title]
    assert person.press("Undo").heading == "Save this paper?"
    assert saved_titles(ada) == []
    assert not person.page.xpath("//*[@data-press]")


def test_watch_makes_an_alert_on_the_papers_citations_and_undo_removes_it(ada):
    def watched():
        return [
            row.query for row in manage.listed(ada.app, ada.subscriber().id) if title in row.name
        ]

    title = ada.first.titles[0]
    person = Visitor(ada).open(ada.first.feedback_link(title, "watch"))
    assert (person.heading, watched()) == ("Watch this paper?", [])

    assert person.press("Watch").heading == "Watching this paper"
    [query] = watched()
    assert query.startswith("cites:")
    person.press("Undo")
    assert watched() == []


def test_watch_says_that_nothing_comes_to_someone_who_has_unsubscribed(ada):
    link = ada.first.feedback_link(ada.first.titles[0], "watch")
    assert "You have unsubscribed" not in ada.browser.get(link).text
    ada.browser.post(ada.first.link("unsubscribe"), data={"List-Unsubscribe": "One-Click"})
    assert "You have unsubscribed" in ada.browser.get(link).text


def test_after_one_press_of_any_link_the_page_presses_itself(ada):
    first, second = ada.first.titles[:2]
    person = Visitor(ada).open(ada.first.feedback_link(first, "save")).press("Save")

    assert person.open(ada.first.feedback_link(second, "save")).page.xpath("//*[@data-press]")
    assert person.open(ada.first.feedback_link(second, "relevant")).page.xpath("//*[@data-press]")
    assert not person.open(ada.first.feedback_link(first, "save")).page.xpath("//*[@data-press]")


def test_a_save_link_neither_shows_nor_empties_other_collections(ada):
    link, owner = ada.first.feedback_link(ada.first.titles[0], "save"), ada.subscriber().id
    person = Visitor(ada).open(link).press("Save")
    [paper] = saved.papers(ada.app, owner)
    secret = saved.create(ada.app, owner, "Secret plan")
    saved.save(ada.app, owner, paper.id, secret)

    assert "Secret plan" not in person.open(link).page.text_content()
    person.press("Undo")
    assert saved_titles(ada, secret) == [paper.title]


def test_each_link_serves_only_its_own_purpose(ada):
    rating = ada.first.link("/feedback/").split("/")[-2]
    saving = ada.first.link("/save/").split("/")[-1]

    for path in (f"/save/{rating}/do", f"/watch/{saving}/do", f"/feedback/{saving}/relevant"):
        assert ada.browser.post(path).status_code == 404
    assert saved_titles(ada) == []


def test_the_digests_page_offers_save_without_signing_in(ada):
    person = Visitor(ada).open(ada.first.link("/digests/"))

    best = person.page.xpath("//h2[. = 'Top picks']/following::a[. = 'Save']/@href")[0]
    person.open(best).press("Save")
    assert saved_titles(ada) == ada.first.titles[:1]
