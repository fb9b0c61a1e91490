import pytest

from citewire.daemon.demo.fiction import READER
from citewire.formats.bibliographies import export
from citewire.model.subscription import Applicant, Role
from citewire.service.subscribers.subscribe import subscribe
from citewire.store import catalog
from tests.visitors import Visitor

VENUE = "Fictional Symposium on Dragon Flight"


def listed(visitor):
    return [title.partition(" ")[2] for title in visitor.texts("//ol/li/h3")]


def test_an_edition_is_ranked_with_the_people_to_meet_there(member, literature):
    there = [paper for paper in literature if (paper.venue, paper.year) == (VENUE, 2025)]
    others = [paper for paper in there if READER not in {author.name for author in paper.authors}]
    member.open(f"/papers/{others[0].id}").press("Relevant")

    member.open("/planner").press("Find", q="dragon").follow("2025")

    assert member.heading == f"{VENUE} 2025"
    assert sorted(listed(member)) == sorted(paper.title for paper in others)
    bylines = {paper.title: {author.name for author in paper.authors} for paper in there}
    people = member.page.xpath("//ul[contains(@class, 'people')]/li")
    assert len({person.findtext("span") for person in people}) == len(people) >= 3
    for person in people:
        places = person.findtext("span").partition(" ")[2].split(", ")
        assert all(person.findtext("a") in bylines[listed(member)[int(n) - 1]] for n in places)


def test_an_uploaded_programme_is_ranked_and_not_stored(member, ada):
    titles = ["Baking scones at scale", "Thermal soaring in young dragons", "Darning old socks"]
    programme = export.bibtex([ada.paper(title, f"Speaker Number{len(title)}") for title in titles])
    with ada.app.database.read() as session:
        before = catalog.edition(session)

    for given in (
        {"files": {"file": ("p.bib", programme.encode("utf-16"))}},
        {"papers": "\n".join(titles)},
    ):
        member.open("/planner").press("Rank this programme", **given)
        assert (listed(member)[0], len(listed(member))) == (titles[1], 3)
        assert not member.page.xpath("//ol//button | //ol//h3/a")

    with ada.app.database.read() as session:
        assert catalog.edition(session) == before


def test_what_cannot_be_planned_is_explained(member):
    assert "Choose a file" in member.open("/planner").press("Rank this programme").text
    assert "has no titles" in member.press("Rank this programme", papers="10.5555/none").text
    assert member.open("/planner/edition?venue=Nope&year=2025").status == 404


PROGRAMME = """Session,Time,Room,Title,Authors
Kitchens,Mon 9:00,Hall A,Baking scones at scale,"Bo Baker, Cy Cook"
Flight,Mon 9:00,Hall B,Thermal soaring in young dragons,"Di Drake, Ed Ember"
,Mon 11:00,,Wingbeat telemetry of dragon flight,"Flo Flame, Gus Glide"
Laundry,Mon 11:00,Hall A,Darning old socks,"Hal Hose, Ida Iron"
"""


@pytest.mark.parametrize(
    "given",
    [
        {"files": {"file": ("programme_v3.csv", PROGRAMME.encode("utf-16"))}},
        {"papers": PROGRAMME.replace("Session,", "Track,")},
    ],
)
def test_a_programme_with_times_and_rooms_says_where_to_go(member, given):
    member.open("/planner").press("Rank this programme", **given)
    assert member.heading == "Your conference plan"
    assert member.texts("//*[@class='warning']") == []
    rows = [
        [text.strip() for text in row.itertext() if text.strip()]
        for row in member.page.xpath("//tbody/tr")
    ]
    assert [row[:3] for row in rows] == [
        ["Mon 9:00", "Hall B", "Thermal soaring in young dragons"],
        ["Mon 11:00", "Hall B", "Wingbeat telemetry of dragon flight"],
    ]
    marks = member.texts("//li[contains(., 'Darning')]//span[@class='mark']")
    assert marks == ["Mon 11:00", "Hall A", "Laundry"]


@pytest.mark.parametrize(
    ("morning", "afternoon"),
    [("9:00", "14:00"), ("11:00", "1:30"), ("11 am", "12:15 PM"), ("9.30", "13h00")],
)
def test_a_programme_that_goes_by_room_is_put_in_order_of_time(member, morning, afternoon):
    programme = f"""Day,Time (CEST),Room,Title
01.07.2026,{afternoon},A,Baking scones at scale
,{morning},B,Thermal soaring in young dragons
02.07.2026,{afternoon},A,Darning old socks
,{morning},B,Wingbeat telemetry of dragon flight
"""
    member.open("/planner").press("Rank this programme", papers=programme)
    assert member.page.xpath("//tbody/tr/th/text()") == [
        f"{day} {time}" for day in ("01.07.2026", "02.07.2026") for time in (morning, afternoon)
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_text_file_of_titles_is_read_as_if_pasted(member, encoding):
    titles = "[Re] Thermal soaring in young dragons\r\n\r\nCrème brûlée for large crowds\r\n"
    upload = {"file": ("titles.txt", titles.encode(encoding))}
    member.open("/planner").press("Rank this programme", files=upload)
    assert listed(member) == [title for title in titles.splitlines() if title]
    assert member.open("/related").press("Find related work", files=upload).status == 200
    member.open("/account/papers").press("Add these papers", files=upload, role="liked")
    assert "Crème brûlée for large crowds" in member.text


def test_a_subject_that_all_of_a_readers_papers_share_still_counts(ada):
    others = ["harbours", "meadows", "glaciers", "deserts", "canyons", "cities", "rivers", "caves"]
    papers = [
        ada.paper(f"Kelp splatting for {place} with efficient {tool} training", fresh=False)
        for place in others
        for tool in ("lens", "prism", "mirror", "lamp")
    ]
    subscribe(ada.app, Applicant(Role.LIKED, papers=tuple(papers)), "bo@example.org")
    titles = ["Fast kelp splatting for underwater scenes", "A lens on decoding in cities"]
    visitor = Visitor(ada).log_in("bo@example.org").open("/planner")
    assert listed(visitor.press("Rank this programme", papers="\n".join(titles))) == titles
    assert "Loose" not in visitor.texts("//ol/li/p[@class='labels']")[0]
