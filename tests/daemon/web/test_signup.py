import pytest

from citewire.daemon.demo.fiction import READER
from citewire.model.people import Person
from citewire.service.operations import maintenance
from citewire.service.subscribers import export
from citewire.store import catalog
from tests.visitors import Visitor
from tests.world import ADA, ADA_PID, as_published

FICTIONAL_PAGE = """<?xml version="1.0"?>
<dblpperson name="Ivo Fictional" pid="00/5" n="2">
<person {kind} key="homepages/00/5"><author pid="00/5">Ivo Fictional</author></person>
<r><article key="journals/f/1"><author pid="00/5">Ivo Fictional</author>
<title>Slumber codecs for lucid dreams, revisited.</title><year>2025</year></article></r>
<r><article key="journals/f/2"><author pid="00/5">Ivo Fictional</author>
<title>Drizzle looms for woollen clouds, revisited.</title><year>2025</year></article></r>
</dblpperson>"""


@pytest.fixture
def guest(world, literature, visitor):
    """Ada has typed her name."""
    world.add(literature)
    return visitor.open("/").press("Continue", who="quillfeather, ada")


def upload(visitor, content, **fields):
    return visitor.open("/start").press(
        "Use these papers", files={"file": ("my.xml", content)}, **fields
    )


def confirm(visitor, email=ADA):
    visitor.press("Subscribe", email=email)
    visitor.open(visitor.world.later()[-1].link("/confirm/")).press("Confirm")
    return visitor.world.later()


def test_a_name_leads_to_progress_and_then_a_preview_before_any_address(guest, world):
    assert guest.heading == "This is what we think you work on"
    assert guest.page.xpath("//progress")

    assert world.later() == []
    guest.open(guest.address)

    preview = guest.texts("//section//h3")
    assert not guest.page.xpath("//progress")
    [letter] = confirm(guest)
    assert sorted([*letter.titles, *letter.hits]) == sorted(preview) != []


def test_nothing_but_the_confirmation_is_sent_until_its_button_is_pressed(guest, world):
    guest.press("Subscribe", email="Ada <Ada@Example.ORG>")
    [confirmation] = world.later()
    guest.open(confirmation.link("/confirm/"))

    assert world.later(days=3) == []
    assert world.subscriber() is None

    guest.press("Confirm")
    assert [letter.is_digest for letter in world.later()] == [True]
    assert guest.open(confirmation.link("/confirm/")).heading == "You are subscribed"


def test_a_used_confirmation_cannot_bring_back_someone_who_left(guest, world):
    guest.press("Subscribe", email=ADA)
    link = world.later()[0].link("/confirm/")
    guest.open(link).press("Confirm")
    guest.client.post(world.later()[0].link("/unsubscribe/"))

    assert guest.client.post(link).status_code == 404
    assert world.later(weeks=1) == []


def test_a_sign_up_expires_and_is_forgotten(visitor, world):
    upload(visitor, FICTIONAL_PAGE.format(kind="")).press("Subscribe", email=ADA)
    link = world.later()[0].link("/confirm/")
    world.time.advance(days=8)
    maintenance.tidy(world.app)

    assert "start again" in visitor.open(link).text
    with world.app.database.read() as session:
        assert catalog.size(session) == 0


def test_the_guest_page_closes_once_the_address_is_confirmed(guest):
    page = guest.address
    confirm(guest)
    assert Visitor(guest.world).open(page).status == 404


def test_a_wrong_address_is_kept_in_the_form_with_what_to_fix(guest, world):
    guest.press("Subscribe", email='ada"<b>')

    assert guest.status == 400
    assert guest.page.xpath("//input[@name='email']/@value") == ['ada"<b>']
    assert "not an e-mail address" in guest.text
    assert world.later() == []


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("O'Neil \"<b>}\\", "does not know"),
        ("https://example.org/me", "DBLP page"),
        ("?", "Type a name"),
    ],
)
def test_a_wrong_name_is_kept_in_the_form_with_what_to_fix(visitor, typed, said):
    visitor.open("/").press("Continue", who=typed)
    assert visitor.status == 400
    assert visitor.page.xpath("//input[@id='who']/@value") == [typed]
    assert said in visitor.texts("//*[@role='alert']")[0]


@pytest.mark.parametrize(
    ("content", "status", "said"),
    [(b"", 400, "empty"), (b"%PDF-1.7", 400, "PDF"), (b"x" * 20_000_001, 413, "20 MB")],
    ids=["empty", "pdf", "huge"],
)
def test_a_wrong_file_is_explained(visitor, content, status, said):
    assert upload(visitor, content).status == status
    assert said in visitor.text


def test_a_strangers_inbox_cannot_be_flooded(guest, world):
    page = guest.address
    for _ in range(8):
        assert guest.open(page).press("Subscribe", email=ADA).heading == "Check your mail"
    assert len(world.later()) == 5


def test_namesakes_are_offered_with_affiliation_and_recent_titles(online, literature):
    online.services.publish(as_published(literature))
    online.services.add_people(
        [
            Person(READER, ADA_PID, affiliation="Fictional Aviary"),
            Person(f"{READER} 0002", "00/1-2", affiliation="Fictional Bakery"),
        ]
    )
    visitor = Visitor(online).open("/").press("Continue", who=READER)

    aviary, bakery = visitor.texts("//li[h2]")
    assert "Fictional Aviary" in aviary
    assert "Fictional Bakery" in bakery
    assert len(visitor.texts("//li[h2]//li")) == 3
    assert confirm(visitor.press(f"Choose {READER}"))[0].titles


def test_an_uploaded_page_works_offline_from_its_titles(visitor, world, literature):
    world.add(literature)
    abstracts = {paper.title: paper.abstract for paper in literature}

    [first] = confirm(upload(visitor, FICTIONAL_PAGE.format(kind="").encode("utf-16")))

    fields = {abstracts[title].split("study of ")[1].split(".")[0] for title in first.titles}
    assert fields == {"dream compression", "weather knitting"}


def test_on_a_disambiguation_page_only_ticked_papers_count(visitor, world, literature):
    world.add(literature)
    upload(visitor, FICTIONAL_PAGE.format(kind='publtype="disambiguation"'))
    assert visitor.heading == "This page mixes several people"

    visitor.open(visitor.page.xpath("//a[contains(., 'Tick your own')]/@href")[0])
    assert "Tick at least one" in visitor.press("Subscribe", email=ADA).text
    [first] = confirm(visitor.press("Update the preview", paper="dblp:journals/f/2"))

    assert "weather knitting" in first.text
    assert "dream compression" not in first.text


def test_a_student_starts_from_an_advisor_and_is_not_called_their_author(
    visitor, world, literature
):
    world.add(literature)
    [first] = confirm(visitor.open("/").press("Use their papers", who=READER))
    assert "dragon flight" in " ".join(first.text.split())
    assert "your paper" not in first.text
    assert "your coauthor" not in first.text


def test_subscribing_again_adds_to_the_papers_and_keeps_the_digests(guest, world):
    confirm(guest)
    before = export.export(world.app, world.subscriber())["papers"]
    assert confirm(upload(guest, FICTIONAL_PAGE.format(kind=""))) == []

    held = export.export(world.app, world.subscriber())
    assert (len(held["papers"]), len(held["digests"])) == (len(before) + 2, 1)
    assert held["names"] == [READER, "Ivo Fictional"]
    assert "were added to the ones that you had" in guest.text


def test_names_are_suggested_from_the_catalog(guest):
    assert guest.client.get("/names", params={"typed": "ÁDA qui"}).json() == [READER]
    assert guest.client.get("/names", params={"typed": "%"}).json() == []


def test_links_come_from_the_base_url_and_never_the_host_header(guest, world):
    guest.client.post(guest.address, data={"email": ADA}, headers={"Host": "evil.example"})
    assert world.later()[0].link("/confirm/").startswith("http://127.0.0.1:8000/")


def test_a_topic_gives_a_list_at_once_and_its_ratings_outlast_the_sign_up(visitor, ada):
    before = visitor.open("/").press("Continue", who="haunted routers").texts("//h3")
    assert "routers" in before[0].lower()

    after = visitor.press("Irrelevant", near=before[0]).texts("//h3")
    assert before[0] not in after
    assert "Ranked again with your 1 rating" in visitor.text

    visitor.press("Subscribe", email=ADA).open(ada.later()[0].link("/confirm/")).press("Confirm")
    held = export.export(ada.app, ada.subscriber())
    assert [(said["title"], said["relevant"]) for said in held["feedback"]] == [(before[0], False)]
    assert [i["words"] for i in held["preferences"]["interests"]] == ["haunted routers"]
