"""The pages for a subscriber's papers, and for what they follow."""

from citewire.daemon.demo.fiction import READER
from citewire.formats.bibliographies import export as formats
from citewire.service.subscribers import export
from tests.world import ADA

PAGE = b"""<dblpperson name="Ivo Fictional" pid="00/5"><person key="homepages/00/5">
<author pid="00/5">Ivo Fictional</author></person>
<r><article key="journals/f/1"><author pid="00/5">Ivo Fictional</author>
<title>Fictional scones.</title><year>2025</year></article></r></dblpperson>"""


def bibliography(world, count, *authors):
    papers = [
        world.paper(f"Scones, batch {n}", *authors or [f"Ann Baker{'s' * n}"]) for n in range(count)
    ]
    return {"file": ("papers.bib", formats.bibtex(papers).encode())}


def scones(world):
    papers = export.export(world.app, world.subscriber())["papers"]
    return [paper for paper in papers if paper["title"].startswith("Scones")]


def test_a_long_library_is_searched_and_paged_and_saving_stays_on_the_page(member, ada):
    member.open("/account/papers").press("Add these papers", files=bibliography(ada, 60, READER))
    assert "Are these your own" not in member.text

    assert len(member.press("Search", q="BATCH scon").texts("//ul[@class='boxes']/li")) == 50
    assert len(member.follow("Next").texts("//ul[@class='boxes']/li")) == 10
    member.press("Save", paper=[])

    assert "Page 2" in member.text
    assert sum(not paper["counts"] for paper in scones(ada)) == 10


def test_an_uploaded_dblp_page_shows_the_persons_name(member):
    member.open("/account/papers").press("Add these papers", files={"file": ("a.xml", PAGE)})
    assert "Ivo Fictional" in member.texts("//form[@class='line']//strong")


def test_an_upload_by_other_authors_is_questioned(member, ada):
    upload = bibliography(ada, 3, "Some One Else")
    member.open("/account/papers").press("Add these papers", files=upload)
    member.press("No, they are papers I like")
    assert [paper["role"] for paper in scones(ada)] == ["liked"] * 3
    assert ada.subscriber().names == [READER]


def test_so_is_one_at_sign_up(visitor, world):
    visitor.open("/").press("Use these papers", files=bibliography(world, 3))
    visitor.press("No, they are papers I like").press("Subscribe", email=ADA)
    visitor.open(world.later()[0].link("/confirm/")).press("Confirm")
    assert [paper["role"] for paper in scones(world)] == ["liked"] * 3


def test_following_suggests_and_says_when_nothing_matches(member, ada):
    def suggested(kind, typed):
        reply = member.client.get(
            "/account/alerts/suggestions", params={"kind": kind, "typed": typed}
        )
        return [suggestion["value"] for suggestion in reply.json()]

    assert suggested("category", "robot") == ["cs.RO"]
    assert suggested("venue", "symp drag") == ["Fictional Symposium on Dragon Flight"]
    assert suggested("author", "ada qu") == [READER]

    member.open("/account/alerts").press("Follow", kind="category", value="cs.XX")
    assert (member.status, ada.alerts_of()) == (400, {})
    for kind, known in [("author", READER), ("venue", "dragon flight"), ("keyword", "wyverns")]:
        assert member.press("Mute", kind=kind, value=known).texts("//*[@role='status']") == [
            "Saved."
        ]
        assert "nothing in the catalog matches" in member.press("Mute", kind=kind, value="Zzz").text


def test_past_digests_are_paged(member, ada):
    for _ in range(10):
        ada.later(weeks=1)
    member.log_in()
    assert len(member.open("/account").texts("//ul[@class='cards']/li")) == 10
    assert len(member.follow("Next").texts("//ul[@class='cards']/li")) == 1
