from citewire.daemon.demo.fiction import READER
from citewire.formats.bibliographies import export
from citewire.store import catalog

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
    assert len(people) >= 5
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
