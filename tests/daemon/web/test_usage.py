"""The plots on the operator's page, for fictional people who rate their digests."""

from dataclasses import replace

import pytest

from citewire.daemon.demo import fiction
from citewire.model.digest import Digest, Item, Match
from citewire.model.records import Origin
from citewire.model.subscription import Applicant
from citewire.service.collections import saved
from citewire.service.operations import maintenance
from citewire.service.subscribers import account, feedback, login
from citewire.service.subscribers.subscribe import subscribe
from citewire.store import digests
from tests.visitors import Visitor

PEOPLE, PLACE = "People who rated or saved a paper", "Places 1 to 3, in per cent"
MATCHES = [Match.STRONG] * 2 + [Match.GOOD] * 4 + [Match.LOOSE] * 2


@pytest.fixture
def lab(world):
    """On Thursday 13 August, eight people were each sent the same eight papers."""
    *others, own = fiction.invent(world.time.now.date())[:60]
    lab_papers, world.others = others[:8], others[8:]
    world.add(lab_papers[:4], Origin.ARXIV)
    world.add([own, *lab_papers[4:], *world.others], Origin.CROSSREF)
    items = tuple(Item(p, 1, "", match=match) for p, match in zip(lab_papers, MATCHES, strict=True))
    world.papers = [paper.id for paper in lab_papers]
    world.people = [
        subscribe(world.app, Applicant(papers=(own,)), f"p{n}@example.org") for n in range(8)
    ]
    with world.app.database.write() as session:
        for person in world.people:
            digests.add(session, person.id, Digest("first", world.time.now, items, 8))
    return world


def rate(lab, people, place, relevant):
    for person in people:
        feedback.rate(lab.app, lab.people[person], lab.papers[place - 1], relevant)


def plots(lab):
    """What the page tells a screen reader of each plot, by its caption or heading."""
    link = login.operator_link(lab.app)
    page = Visitor(lab).open(link).press("Sign in for twelve hours").open("/operator").page
    return {
        svg.xpath("string((ancestor::section/h3 | ../figcaption)[last()])"): svg.get("aria-label")
        for svg in page.xpath("//figure/svg")
    }


def test_the_plots_give_each_weeks_people_shares_and_sources(lab):
    rate(lab, range(6), 1, True)
    rate(lab, range(4), 3, False)
    rate(lab, [0, 1], 5, True)
    rate(lab, [2, 3, 4], 6, False)
    for person in lab.people[3:7]:
        saved.save(lab.app, person.id, lab.others[0].id)
    lab.time.advance(weeks=1)
    rate(lab, range(4), 7, False)
    rate(lab, [7], 8, True)
    lab.time.advance(weeks=1)

    assert {title: said.strip() for title, said in plots(lab).items()} == {
        PEOPLE: "Week from 10 Aug: 7. Week from 17 Aug: 5.",
        PLACE: "Week from 10 Aug: 60%.",
        "Places 4 to 6, in per cent": "Week from 10 Aug: 40%.",
        "Later places, in per cent": "Week from 17 Aug: 20%.",
        "Strong matches, in per cent": "Week from 10 Aug: 85%.",
        "Good matches, in per cent": "Week from 10 Aug: 20%.",
        "Loose matches, in per cent": "Week from 17 Aug: 20%.",
        "arXiv": "Week from 10 Aug: 6.",
        "Journals at Crossref": "Week from 10 Aug: 6.",
    }


def test_four_people_give_no_figure_however_much_they_rate(lab):
    for place in range(1, 9):
        rate(lab, range(4), place, place % 2 == 0)
    lab.time.advance(weeks=1)

    assert plots(lab) == {}


def test_a_share_that_is_largely_one_persons_is_left_out(lab):
    rate(lab, range(5), 1, False)
    rate(lab, [0], 2, False)
    rate(lab, [0], 3, True)
    lab.time.advance(weeks=1)

    # Of the top three's ratings they gave three in seven, and of the strong matches' two in six.
    assert list(plots(lab)) == [PEOPLE, "Strong matches, in per cent"]


@pytest.mark.parametrize("relevant", [4, 5])
def test_a_share_does_not_tell_that_everyone_said_the_same(lab, relevant):
    for person in range(5):
        rate(lab, [person], 1, person < relevant)
    lab.time.advance(weeks=1)

    assert plots(lab)[PLACE].strip() == "Week from 10 Aug: 80%."


@pytest.mark.parametrize(("savers", "total"), [(1, 4 + 2), (3, 4 + 3 * 20)])
@pytest.mark.parametrize("saves", [21, 40])
def test_many_saves_neither_hide_a_sources_figure_nor_show_in_it(lab, savers, total, saves):
    rate(lab, range(4, 8), 5, True)
    for person in lab.people[:savers]:
        for paper in lab.others[:saves]:
            saved.save(lab.app, person.id, paper.id)
    lab.time.advance(weeks=1)

    assert plots(lab)["Journals at Crossref"].strip() == f"Week from 10 Aug: {total}."


def test_the_running_week_is_not_shown(lab):
    rate(lab, range(8), 1, True)

    assert plots(lab) == {}


def test_a_past_week_does_not_change_when_someone_leaves_or_changes_their_mind(lab):
    rate(lab, range(5), 1, True)
    rate(lab, [5, 6], 1, False)
    lab.time.advance(weeks=1)
    maintenance.tidy(lab.app)
    before = plots(lab)

    account.delete(lab.app, lab.people[6].id)
    rate(lab, [5], 1, None)

    assert plots(lab) == before
    assert before[PLACE].strip() == "Week from 10 Aug: 70%."


def test_a_paper_that_was_rated_before_its_digest_has_no_place(lab):
    paper = lab.others[0]
    for person in lab.people:
        feedback.rate(lab.app, person, paper.id, True)
    lab.time.advance(hours=1)
    with lab.app.database.write() as session:
        for person in lab.people:
            [first] = digests.of(session, person.id)
            later = replace(first, period="second", created_at=lab.time.now)
            digests.add(session, person.id, replace(later, items=(Item(paper, 1, ""),)))
    lab.time.advance(weeks=1)

    assert list(plots(lab)) == [PEOPLE, "Journals at Crossref"]
