"""Each control of the page "Interests" changes the next digest. Ada works on dragons and dreams."""

from collections import Counter

import pytest

from citewire.daemon.demo import fiction
from citewire.formats.bibliographies import export
from citewire.service.alerts import manage
from citewire.service.digests import build
from citewire.service.subscribers import interests, library


@pytest.fixture
def page(member):
    return member.open("/account/interests")


def next_fields(world, week):
    [letter] = world.later(weeks=1)
    return Counter(week[title] for title in letter.titles)


def scores(world):
    [coming] = build.preview(world.app, [world.subscriber()], None)
    return {item.paper.title: item.score for item in (*coming.items, *coming.runners_up)}


def test_a_guest_sees_their_interests_before_giving_an_address(visitor, world, literature):
    world.add(literature)
    visitor.open("/").press("Continue", who=fiction.READER)
    world.work()

    large, small = visitor.open(visitor.address).texts("//*[@id='interests']/details")

    assert "7 papers" in large
    assert "dragon" in large
    assert "2 papers" in small
    assert "dream" in small


def test_a_renamed_interest_heads_its_papers_and_stays_text(page, ada, week):
    page.press("Save", near="dream", name="<b>Naps</b>")

    [letter] = ada.later(weeks=1)

    [first] = letter.page.xpath("//h2[. = '<b>Naps</b>']/following::h3[1]")
    assert week[first.text_content()] == "dream"
    assert page.open("/account/interests").texts("//form/h2")[0] == "<b>Naps</b>"
    assert len(page.texts("//form/h2")) == 2


def test_a_strengthened_interest_gets_more_of_the_digest(page, ada, week):
    [usual] = build.preview(ada.app, [ada.subscriber()], None)
    page.press("Save", near="dream", strength=2)
    before = sum(week[item.paper.title] == "dream" for item in usual.items)
    assert next_fields(ada, week)["dream"] > before > 0


def test_a_muted_interest_gets_none_until_the_change_is_removed(page, ada, week):
    page.press("Save", near="dragon", strength=0)
    assert "dragon" not in next_fields(ada, week)

    assert "Remove" not in page.texts("//button")
    assert "count as usual again" in page.press("Unmute and reset").text
    ada.add([ada.paper("Wingbeat telemetry of soaring juvenile dragons")])
    assert ada.later(weeks=1)[0].titles == ["Wingbeat telemetry of soaring juvenile dragons"]


def test_an_interest_is_added_from_words(page, ada, week):
    page.press("Add it", words="haunted routers and whisper multicast")
    assert "ghost" in next_fields(ada, week)


@pytest.mark.parametrize("removed", [False, True])
def test_an_interest_is_added_from_papers_which_go_with_it(page, ada, week, removed):
    title = "Drizzle looms and monsoon yarn for woollen clouds"
    ada.add([ada.paper(title, id="10.5555/wool", date="2026", fresh=False)])
    before = library.get(ada.app, ada.subscriber().id)

    page.press("Add it", papers="https://doi.org/10.5555/WOOL", name="Wool")
    assert title in page.text
    if removed:
        page.press("Remove")
        assert library.get(ada.app, ada.subscriber().id) == before

    assert ("weather" in next_fields(ada, week)) != removed


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ({"name": "Empty"}, "with some papers, or in"),
        ({"name": "Long", "words": "word " * 100}, "up to 300 characters"),
        ({"name": "Odd", "papers": "not an id"}, "What you typed"),
        ({"name": "", "papers": "10.5555/x"}, "Give the interest a name"),
    ],
)
def test_a_refused_interest_is_kept_in_the_form(page, ada, typed, said):
    page.press("Add it", **typed)
    assert (page.status, said in page.text) == (400, True)
    assert page.page.get_element_by_id("name").get("value") == typed["name"]
    assert ada.subscriber().preferences.interests == ()


def test_two_interests_cannot_share_a_name(page):
    page.press("Save", near="dream", name="Mine").press("Save", near="dragon", name="mine")
    assert "called “mine” already" in page.text


@pytest.mark.parametrize("dial", ["forgetting", "recency"])
def test_a_dial_moves_the_scores(page, ada, week, dial):
    page.press("Save these", **{dial: "low"})
    low = scores(ada)
    page.press("Save these", **{dial: "high"})
    assert page.page.xpath(f"//select[@name='{dial}']/option[@selected]/@value") == ["high"]
    assert list(scores(ada)) != list(low)


@pytest.mark.parametrize("variety", ["low", "usual", "high"])
def test_variety_keeps_near_copies_out(page, ada, week, literature, variety):
    own = [p for p in literature if p.authors[0].name == fiction.READER and "Dragon" in p.venue]
    last, titles = own[-1], [f"Asbestos saddles, part {part}" for part in ("I", "II", "III")]
    interests.add(ada.app, ada.subscriber().id, name="Saddles", words="asbestos saddles")
    manage.remove(ada.app, 1, [manage.find(ada.app, 1, "Cited you").id])  # It would take all three.
    alike = {"abstract": "Asbestos saddles for riders.", "references": tuple(p.id for p in own)}
    ada.add([ada.paper(title, *(a.name for a in last.authors[1:]), **alike) for title in titles])
    page.press("Save these", variety=variety)
    copies = set(ada.later(weeks=1)[0].titles) & set(titles)
    assert len(copies) in ({3} if variety == "low" else {1, 2})


def test_the_page_on_a_paper_charts_its_signals_and_names_the_papers_behind_it(
    visitor, ada, literature
):
    visitor.open(ada.first.link("/why/"))

    shares = [int(share.rstrip("%")) for share in visitor.texts("//table[caption]//td[last()]")]
    assert len(shares) > 1
    assert sum(shares) == pytest.approx(100, abs=3)
    assert visitor.texts("//h3") == ada.first.titles[:1]
    own = {paper.title for paper in literature if paper.authors[0].name == fiction.READER}
    assert set() < set(visitor.texts("//ul[@class='titles']/li")) <= own


def test_the_page_follows_the_papers_at_once(page, ada, literature):
    ghosts = [paper for paper in literature if "ghost networking" in paper.abstract][:6]
    before = page.texts("//form/h2")
    page.open("/account/papers").press(
        "Add these papers", papers=export.bibtex(ghosts), role="liked"
    )
    assert any(paper.title in page.open("/account/interests").text for paper in ghosts)

    page.open("/account/papers").press("Remove", near=fiction.READER).open("/account/interests")
    assert page.texts("//form/h2")
    assert not set(before) & set(page.texts("//form/h2"))


def test_a_renamed_interest_does_not_keep_the_papers_of_a_removed_list(page, ada, week):
    [title, *_] = page.press("Save", near="dream", name="Naps").texts("//ul[@class='titles']/li")
    page.open("/account/papers").press("Remove", near=fiction.READER)
    assert title not in page.open("/account/interests").text
    assert "profile is not ready" in page.open("/today").text
