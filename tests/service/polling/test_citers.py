"""Who cites the papers that subscribers wrote, watch or like. All papers are fictional."""

import pytest

from citewire.model.alerts import Alert
from citewire.model.people import Author
from citewire.model.subscription import Applicant, Role
from citewire.service.polling import plan
from citewire.service.subscribers.subscribe import subscribe
from citewire.store import alerts, arrivals, catalog, subscribers
from tests.catalogs import arrived, held, preprint, published, visits

QUILL, FEATHER = Author("Ada Quill", "11/1"), Author("Cy Feather", "22/2")
OWN = published(1, -900, authors=(QUILL,))
SCHOLAR = "semantic_scholar"


@pytest.fixture
def lab(online):
    """Its pages of citers are short, so that a few papers fill several."""
    online.services.semantic_scholar.longest_page = 10
    online.app.clients.semantic_scholar.citer_page = 10
    online.services.publish([OWN])
    return online


def join(world, author=QUILL):
    subscriber = world.subscribe(author.name, f"{author.name[:2]}@example.org", author.pid)
    world.work()
    return subscriber


def citers(count, cited=OWN, day=-500, first=100, make=preprint):
    fields = {"references": (cited.id,), "categories": ("q-bio.NC",)}
    return [make(first + n, day - n, **fields) for n in range(count)]


def version(world):
    with world.app.database.read() as session:
        return catalog.edition(session).version


def news(world, since=0):
    with world.app.database.read() as session:
        return set(arrivals.newly_citing(session, since))


def news_in_a_week(world):
    before = version(world)
    world.later(weeks=1)
    return news(world, before)


def known_to_cite(world, papers, cited=OWN):
    found = filter(None, (held(world, paper.id) for paper in papers))
    return sum(cited.id in (paper.references or ()) for paper in found)


def test_a_newcomers_citers_are_all_fetched_and_only_the_recent_ones_are_news(lab):
    old, [recent] = citers(45), citers(1, day=-5, first=200)
    lab.services.publish([*old, recent])
    join(lab)
    assert known_to_cite(lab, old) == 45
    assert news(lab) == set(arrived(lab)) == {recent.id}


def test_a_paper_older_than_the_newest_hundred_has_its_citers_fetched(lab):
    newer = [published(300 + n, -100, authors=(QUILL,)) for n in range(100)]
    lab.services.publish([*newer, *(old := citers(2))])
    join(lab)
    assert known_to_cite(lab, old) == 2


def test_an_older_paper_without_a_doi_is_found_by_its_title_and_has_its_citers_fetched(lab):
    without_doi = published(2, -950, id="dblp:conf/wing/P2", aliases=(), authors=(QUILL,))
    newer = [published(300 + n, -100, authors=(QUILL,)) for n in range(100)]
    lab.services.publish([without_doi, *newer, *(old := citers(2, without_doi))])
    join(lab)
    assert news_in_a_week(lab) == set()
    assert all(held(lab, paper.id).references for paper in old)


def test_while_no_count_changes_a_week_costs_one_request_at_each_service(lab):
    lab.services.publish(citers(25, make=published))
    join(lab)
    lab.services.requests.clear()
    assert news_in_a_week(lab) == set()
    assert [len(visits(lab, service)) for service in (SCHOLAR, "openalex")] == [1, 1]


@pytest.mark.parametrize(("day", "pages"), [(1, 1), (-515, 2), (-800, 5)])
def test_a_list_is_read_as_far_as_its_new_citer_however_old_that_is(lab, day, pages):
    lab.services.publish(citers(45))
    join(lab)
    lab.services.requests.clear()
    lab.services.publish(late := citers(1, day=day, first=200))
    assert news_in_a_week(lab) == {late[0].id}
    assert len(visits(lab, SCHOLAR, "/citations")) == pages
    assert news_in_a_week(lab) == set()


def test_a_citer_that_replaces_another_is_found_although_the_count_stays(lab):
    lab.services.publish(old := citers(15))
    join(lab)
    lab.services.semantic_scholar.unknown.add(old[0].id)
    lab.services.publish(late := citers(1, day=-800, first=200))
    assert [found for _ in range(15) if (found := news_in_a_week(lab))] == [{late[0].id}]


def test_a_citation_that_only_openalex_knows_is_news_and_not_again_when_both_do(lab):
    join(lab)
    lab.services.publish(late := citers(1, make=published))
    lab.services.semantic_scholar.unknown.add(late[0].id)
    assert news_in_a_week(lab) == {late[0].id}
    assert known_to_cite(lab, late) == 1

    lab.services.semantic_scholar.unknown.clear()
    assert news_in_a_week(lab) == set()


def test_a_citer_whose_references_are_withheld_still_cites(lab):
    join(lab)
    lab.services.publish(late := citers(1, day=1))
    lab.services.semantic_scholar.withheld.add(late[0].id)
    assert news_in_a_week(lab) == {late[0].id}
    paper = held(lab, late[0].id)
    assert (paper.references, paper.has_all_references) == ((OWN.id,), False)


def test_a_first_list_that_comes_back_empty_does_not_make_old_citers_news(lab):
    lab.services.publish(old := citers(5))
    lab.services.semantic_scholar.longest_page = 0
    join(lab)
    lab.services.semantic_scholar.longest_page = 10
    assert news_in_a_week(lab) == set()
    assert known_to_cite(lab, old) == 5


@pytest.mark.parametrize("fault", ["truncated", "500", "429"])
def test_a_page_that_fails_is_read_later(lab, fault):
    lab.services.publish(old := citers(25))
    lab.services.fail(SCHOLAR, fault, times=3, only=" 10 1000")  # Its offset and limit.
    join(lab)
    for _ in range(4):
        lab.later(hours=6)
    assert (known_to_cite(lab, old), news(lab)) == (25, set())


def test_a_liked_paper_gets_its_newest_citers_and_all_once_it_is_watched(online):
    online.services.publish([OWN, *(old := citers(40, day=-100))])
    reader = subscribe(online.app, Applicant(Role.LIKED, papers=(OWN,)), "bo@example.org")
    online.work()
    assert known_to_cite(online, old) == known_to_cite(online, old[:30]) == 30

    watch(online, reader, OWN.id)
    assert news_in_a_week(online) == set()
    assert known_to_cite(online, old) == 40


def watch(world, subscriber, key):
    with world.app.database.write() as session:
        row = subscribers.lock(session, subscriber.id)
        alerts.add(session, row, Alert(f"cites:{key}", "Watched"), world.time.now)
    plan.plan(world.app, subscriber)
    world.work()


def test_a_watched_paper_need_not_be_in_the_catalog(lab):
    other = preprint(2, -700)
    lab.services.publish([other, *(old := citers(3, other))])
    watch(lab, join(lab), other.id)
    lab.services.publish(late := citers(1, other, day=-300, first=200))
    assert news_in_a_week(lab) == {late[0].id}
    assert known_to_cite(lab, old, other) == 3


def test_a_much_cited_subscriber_holds_up_nobody_and_the_budget_is_kept(online_with):
    lab = online_with(openalex_daily_requests=5)
    lab.app.clients.citer_services[1].citer_page = 1
    many = [published(n, -900, authors=(QUILL,)) for n in range(1, 9)]
    single = published(50, -900, authors=(FEATHER,))
    fans = [citers(1, p, first=100 + n, make=published)[0] for n, p in enumerate([*many, single])]
    lab.services.publish([*many, single, *fans])
    lab.services.semantic_scholar.unknown.update(fan.id for fan in fans)
    lab.subscribe(QUILL.name, pid=QUILL.pid)
    join(lab, FEATHER)
    lab.later(days=1)
    assert known_to_cite(lab, fans, single) == 1
    assert sum(known_to_cite(lab, fans, paper) for paper in many) < 8

    for _ in range(6):
        lab.later(days=1)
    assert sum(known_to_cite(lab, fans, paper) for paper in many) == 8
    assert max(lab.services.openalex.credits.values()) <= 5
