"""Abstracts and citations: what is asked for, in which order, and for how long."""

from dataclasses import replace
from datetime import timedelta

from citewire.model.paper import Paper
from citewire.model.people import Author
from citewire.model.records import Origin
from citewire.model.subscription import Applicant, Role
from citewire.service.collections import title_search
from citewire.service.polling import poll
from citewire.service.signup import signup
from citewire.service.subscribers import library
from citewire.service.subscribers.subscribe import subscribe
from citewire.store import watches
from citewire.store.tables.polling import WatchKind
from tests.catalogs import held, preprint, published, visits
from tests.world import ADA, START

QUILL = Author("Ada Quill", "11/1")
SCHOLAR = "semantic_scholar"


def announce(world, *papers):
    """The services get all there is to know, and the catalog what a feed would say."""
    world.services.publish(papers)
    world.add([replace(paper, references=None, fresh=True) for paper in papers], Origin.ARXIV)


def poll_scholar(world):
    with world.app.database.read() as session:
        scholar = watches.find(session, WatchKind.ENRICHMENT, "Semantic Scholar")
    poll.poll(world.app, scholar.id)


def by_title_only(paper):
    return replace(paper, id=f"text:{paper.id}", aliases=(), abstract="", references=None)


def test_arrivals_are_asked_about_in_batches_and_not_again_once_answered(online):
    announce(online, *(preprint(number, references=("1901.00001",)) for number in range(150)))
    online.work()
    online.later(weeks=1)
    assert held(online, preprint(149).id).references == ("1901.00001",)
    assert len(visits(online, SCHOLAR)) == 2


def test_missing_references_are_asked_for_again_for_six_weeks(online):
    announce(online, preprint(1))
    for _ in range(60):
        poll_scholar(online)
        online.time.advance(days=1, minutes=1)
    days = [(visit.time - START).days for visit in visits(online, SCHOLAR)]
    assert days == [0, 2, 4, 8, 15, 22, 29, 36, 43]
    assert held(online, preprint(1).id).references is None


def test_while_semantic_scholar_is_down_openalex_gives_abstracts(online):
    paper = published(1)
    online.services.publish([paper])
    online.services.fail(SCHOLAR, "429", times=None)
    online.add([replace(paper, abstract="", fresh=True)], Origin.DBLP)
    online.work()
    assert held(online, paper.id).abstract == paper.abstract


def test_a_new_subscribers_neighbourhood_is_fetched(online):
    cited, stranger = preprint(1, -900), preprint(2, -800)
    own = published(3, -500, authors=(QUILL,), references=(cited.id,))
    citing = preprint(4, -200, references=(own.id,))
    online.services.publish([cited, stranger, own, citing])
    online.subscribe(QUILL.name, pid=QUILL.pid)
    online.work()
    assert held(online, own.id).abstract
    assert [bool(held(online, p.id)) for p in (cited, citing, stranger)] == [True, True, False]


def test_a_paper_that_was_passed_over_is_sent_once_its_references_show_that_it_matters(online):
    own = preprint(1, -300, authors=(QUILL,), aliases=("dblp:journals/corr/P1",))
    alike = [preprint(10 * week + n, 7 * week - 1) for week in (1, 3) for n in range(12)]
    unlike = {"title": "Sorting turnips", "abstract": "Weights.", "references": (own.id,)}
    sleeper = preprint(2, day=3, **unlike)
    online.services.publish([own, sleeper, *alike])
    online.services.reference_delay = timedelta(weeks=2)
    online.subscribe(QUILL.name, pid=QUILL.pid)
    online.work()
    online.mail()

    weeks = [letter for _ in range(18) for letter in online.later(days=2)]

    assert [sleeper.title in digest.hits for digest in weeks] == [
        False,
        False,
        True,
        False,
        False,
    ]


def test_routine_questions_leave_a_new_subscriber_some_of_the_budget(online_with):
    online = online_with(semantic_scholar_daily_requests=10)
    announce(online, *(preprint(number, references=("1901.00001",)) for number in range(850)))
    online.work()
    assert len(visits(online, SCHOLAR)) == 8

    online.services.publish([own := published(900, -99, authors=(QUILL,))])
    online.subscribe(QUILL.name, pid=QUILL.pid)
    online.work()
    assert held(online, own.id).abstract
    assert len(visits(online, SCHOLAR)) == 10


def test_a_new_subscriber_goes_before_older_questions(online):
    announce(online, *map(preprint, range(150)))
    online.services.publish([own := published(900, -99)])
    online.time.advance(minutes=1)
    subscribe(online.app, Applicant(papers=(Paper(id=own.id, title=""),)), ADA)
    poll_scholar(online)
    assert held(online, own.id).title == own.title


def test_guests_cannot_spend_the_budget_and_still_get_their_preview(online_with):
    online = online_with(semantic_scholar_daily_requests=10)
    entries = tuple(by_title_only(preprint(number, -99)) for number in range(30))
    token = signup.begin(online.app, Applicant(Role.LIKED, papers=entries))
    title_search.request(online.app, signup.guest(online.app, token).id)
    online.work()
    assert len(visits(online, SCHOLAR)) == 4
    assert signup.visit(online.app, token).preview

    announce(online, paper := preprint(50, references=("1901.00001",)))
    online.work()
    assert held(online, paper.id).references

    online.later(days=1)
    assert len(visits(online, SCHOLAR)) == 5


def test_an_upload_is_looked_up_by_identifier_and_on_request_by_title(online):
    with_doi, without, unknown = (published(number, -99) for number in (1, 2, 3))
    online.services.publish([with_doi, without])
    entries = (Paper(id=with_doi.id, title=""), by_title_only(without), by_title_only(unknown))
    token = signup.begin(online.app, Applicant(Role.LIKED, papers=entries))
    online.work()
    assert not visits(online, SCHOLAR, "search")

    title_search.request(online.app, signup.guest(online.app, token).id)
    online.work()
    shown = {entry.title: entry.matched for entry in signup.visit(online.app, token).shelf.entries}
    assert shown == {with_doi.title: True, without.title: True, unknown.title: False}


def test_a_title_that_a_source_has_given_is_searched_without_asking(online):
    paper = published(1, -99)
    online.services.publish([paper])
    online.add(
        [listed := replace(paper, id=paper.aliases[0], aliases=(), abstract="")], Origin.DBLP
    )
    subscribe(online.app, Applicant(papers=(listed,)), ADA)
    online.work()
    assert held(online, listed.id).abstract == paper.abstract


def test_an_upload_cannot_merge_or_rename_other_peoples_papers(world):
    one, other = preprint(1), published(2)
    world.add([one, other])
    mistaken = replace(one, title="Defaced", aliases=(other.id,))
    subscriber = subscribe(world.app, Applicant(papers=(mistaken,)), ADA)
    assert [held(world, paper.id).title for paper in (one, other)] == [one.title, other.title]
    assert len(library.get(world.app, subscriber.id).entries) == 1
