"""The one box of the home page. The iDs are ORCID's own example, and one made to fit."""

import json

import pytest

from citewire.daemon.demo.fiction import READER
from citewire.model.errors import InputError
from citewire.model.people import Person
from citewire.model.subscription import Role
from citewire.service.signup import applicants, start
from citewire.service.subscribers import subscribe
from citewire.sources.orcid import Orcid
from citewire.store import watches
from tests.standins.wiring import canned
from tests.world import ADA

ORCID = "0000-0002-1825-0097"


def read(world, typed):
    return start.from_anything(world.app, typed, Role.OWN).applicant


def test_the_box_tells_a_name_a_topic_and_titles_apart(world, literature):
    world.add(literature)
    known, unknown = literature[0], "A title that no catalog has"

    assert read(world, READER.lower()).person.name == READER
    for topic in ("haunted routers", "Haunted Routers", "wyvern", "how do ghosts use old routers"):
        assert [interest.words for interest in read(world, topic).interests] == [topic]
    assert len(read(world, "wyvern flocks; coastal fog").interests) == 2
    assert [paper.id for paper in read(world, known.title.upper()).papers] == [known.id]
    assert [paper.title for paper in read(world, f"{known.title}; {unknown}").papers] == [
        "",
        unknown,
    ]
    assert start.from_anything(world.app, READER[:-1] + "x", Role.OWN).near


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("https://scholar.google.de/citations?user=abc", "choose Export, then BibTeX"),
        ("0000-0002-1825-0098", "not a valid ORCID iD"),
        (ORCID, "ORCID is unavailable"),
        ("Nobody Atall", "DBLP is unavailable"),
        ("x " * 1001, "Upload a long list"),
    ],
    ids=range(5),
)
def test_what_cannot_be_used_is_explained(world, typed, said):
    with pytest.raises(InputError, match=said):
        read(world, typed)


def test_an_orcid_leads_to_a_dblp_page_or_else_to_orcids_own_list(online):
    online.services.orcid.works[ORCID] = [("Kites in fog", "10.5555/KITES"), ("Scones", None)]
    papers = read(online, f"https://orcid.org/{ORCID}").papers
    assert [paper.title for paper in papers] == ["Kites in fog", "Scones"]
    assert (papers[0].id, papers[1].id[:5]) == ("10.5555/kites", "text:")

    online.services.add_people([Person("Ivo Fictional", "00/5")])
    online.services.dblp.link_orcid("00/5", ORCID)
    online.time.advance(hours=1)  # DBLP's last answer is kept for a while.
    assert read(online, ORCID.replace("-", "")).person.pid == "00/5"
    online.services.fail("dblp", "down")
    online.time.advance(days=2)
    assert len(read(online, ORCID).papers) == 2
    with pytest.raises(InputError, match="no record of 0000-0000-0000-0001"):
        read(online, "0000-0000-0000-0001")


def test_orcids_recorded_replies(recorded):
    def works(name):
        return Orcid(canned(recorded(name)).http, url="https://service.example").works(ORCID)

    papers = works("orcid/works.json")
    assert len(papers) == len(json.loads(recorded("orcid/works.json"))["group"])
    assert (papers[0].id, papers[0].date) == ("10.3897/biss.2.25589", "2018")
    assert works("orcid/works_empty.json") == []


def test_on_an_empty_catalog_a_topic_leads_to_its_categories(online):
    def paper(number, title, category):
        return online.paper(title, id=f"2608.{number:05}", categories=(category,))

    kites = [paper(n, f"Stunt kites, part {n}", "physics.flu-dyn") for n in range(1, 4)]
    online.services.publish([*kites, paper(9, "Scones", "cs.DB")])

    subscriber = subscribe.subscribe(online.app, read(online, "stunt kites"), ADA)
    [letter] = online.later()

    with online.app.database.read() as session:
        watched = {
            w.target for w in watches.serving(session, subscriber.id) if w.kind == "category"
        }
    assert watched == {"physics.flu-dyn"}
    assert letter.titles
    assert set(letter.titles) <= {paper.title for paper in kites}


def test_dblp_is_asked_only_about_what_is_written_as_a_name(online):
    online.add([online.paper(f"Stunt kites, part {number}") for number in range(3)])
    online.services.add_people([Person("Ivo Fictional", "00/5")])

    for topic in ("wyvern flocks", "Wyverns", "Stunt Kites", "ivo fictional"):
        assert [interest.words for interest in read(online, topic).interests] == [topic]
    assert not online.services.requests

    assert read(online, "Ivo Fictional").person.pid == "00/5"


def test_papers_seem_not_to_be_own_when_most_lack_the_name(world):
    def applicant(*bylines):
        papers = tuple(world.paper(f"P{n}", *names) for n, names in enumerate(bylines))
        return applicants.Applicant(papers=papers)

    hers = applicant(["A. Müller", "Bo Chen"], ["Ada Mueller"], ["Cy Other"])
    assert not applicants.seems_not_own(hers, [])
    assert not applicants.seems_not_own(hers, ["Ada Müller"])
    assert applicants.seems_not_own(hers, ["Bo Chen"])
    assert applicants.seems_not_own(applicant(["Ada One"], ["Bo Two"]), [])
