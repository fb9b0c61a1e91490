"""bioRxiv and medRxiv, from a category to a digest. All data is fictional."""

from dataclasses import replace

import pytest

from citewire.model.paper import Paper
from citewire.model.people import Author
from citewire.model.subscription import Applicant
from citewire.service.operations.status import status
from citewire.service.polling import operator_feeds, poll
from citewire.service.subscribers.subscribe import subscribe
from tests.catalogs import arrived, held, preprint, published, visits
from tests.world import ADA


def posted(number, day=0, category="biorxiv.cell-biology", **fields):
    return preprint(number, day, id=f"10.64898/{100000 + number}", categories=(category,), **fields)


def poll_all(world):
    return [outcome.error for outcome in poll.poll_everything(world.app) if outcome.error]


@pytest.fixture
def lab(online_with):
    return online_with(biorxiv_categories=["biorxiv.cell-biology", "medrxiv"])


def test_new_preprints_of_the_watched_categories_arrive_but_revisions_do_not(lab):
    new = [posted(1, -10), posted(2, category="medrxiv.epidemiology")]
    old = posted(3, -400)
    lab.services.publish([*new, old, replace(old, abstract="Revised today.")])
    lab.services.publish([posted(4, category="biorxiv.ecology")])
    assert poll_all(lab) == []
    assert arrived(lab) == [paper.id for paper in new]
    assert [held(lab, paper.id).venue for paper in new] == ["bioRxiv", "medRxiv"]


def test_after_downtime_and_failures_every_preprint_arrives(lab):
    papers = [posted(number, day=number) for number in range(31)]
    lab.services.publish([*papers, other := posted(99, category="medrxiv.epidemiology")])
    lab.services.biorxiv.page_size, lab.services.biorxiv.overstated_by = 4, 3
    poll_all(lab)
    lab.services.fail("biorxiv", "truncated", times=None, only="/8 ")
    lab.later(days=20)
    assert status(lab.app).sources[-1].failing_since
    lab.services.recover("biorxiv")
    lab.later(days=10)
    assert arrived(lab) == [paper.id for paper in (*papers, other)]


def test_a_mistyped_category_is_reported_and_a_quiet_one_is_not(online_with):
    lab = online_with(biorxiv_categories=["biorxiv.cel-biology", "biorxiv.cell-biology"])
    lab.services.publish([posted(1, -100)])
    [error] = poll_all(lab)
    assert "biorxiv.cel-biology has had no paper for a year" in error
    assert not any(source.failing for source in status(lab.app).sources)


@pytest.mark.parametrize("renamed", [False, True])
def test_a_preprint_and_its_published_version_are_one_paper(lab, renamed):
    authors = (Author("Ada Quill"), Author("Cy Feather"))
    first = posted(1, authors=authors)
    title = "Thermals keep large reptiles aloft" if renamed else first.title
    article = published(2, day=1, authors=authors, title=title, aliases=())
    # The server links the two DOIs. Without that link, the title has to do.
    lab.services.publish([replace(first, aliases=(article.id,)) if renamed else first])
    operator_feeds.add(lab.app, lab.services.journal_feed("wing", [article]))
    poll_all(lab)
    lab.later(days=1)
    [key] = arrived(lab)
    assert held(lab, key).identifiers >= {first.id, article.id}
    assert held(lab, key).kind != "preprint"


def test_ones_own_preprint_is_enough_for_a_digest_from_its_category(online):
    own = posted(1, -300, "medrxiv.epidemiology")
    online.services.publish([own, *(posted(10 + n, -n, "medrxiv.epidemiology") for n in range(12))])
    subscribe(online.app, Applicant(papers=(Paper(id=own.id, title=""),)), ADA)
    [digest] = online.later()
    assert "Chosen from 12 new papers" in digest.text
    assert "medRxiv" in digest.text
    assert not visits(online, "arxiv")


def test_a_followed_category_is_watched_and_its_outage_is_named(online):
    online.services.publish([own := preprint(1, -300), preprint(2), new := posted(3, day=2)])
    online.services.publish([posted(4, -100)])
    ada = subscribe(online.app, Applicant(papers=(own,)), ADA)
    online.later()
    online.follow("category", "bioRxiv.Cell-Biology", email=ada.email)
    online.work()
    assert new.title in online.later(weeks=1)[0].hits
    online.services.fail("biorxiv", "down", times=None)
    assert "bioRxiv/medRxiv could not be reached" in online.later(weeks=1)[0].text
