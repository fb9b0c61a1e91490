"""References from arXiv's HTML, ahead of the digests. All papers are fictional."""

from dataclasses import replace
from datetime import timedelta
from itertools import pairwise

import pytest

from citewire.model.people import Author
from citewire.service.operations import problems
from citewire.service.polling.bibliographies import identify
from citewire.store import citations
from tests.catalogs import held, preprint, published, visits
from tests.standins.arxiv_html import page, sentence

QUILL = Author("Ada Quill", "11/1")
OWN = preprint(1, -300, authors=(QUILL,), aliases=("dblp:journals/corr/P1",))
CLASSIC = published(2, -900, title="A theory of heavy wings")
NEW = preprint(3, day=1, references=(CLASSIC.id, OWN.id))


def start(world, *papers):
    """Ada has had a first digest, and the services take two weeks to learn references."""
    world.services.reference_delay = timedelta(weeks=2)
    world.services.publish([OWN, CLASSIC, *papers])
    world.subscribe(QUILL.name, pid=QUILL.pid)
    world.later()
    return world


def forecast(world):
    for hours in (5, 3):
        world.time.now = world.subscriber().due_at - timedelta(hours=hours)
        world.work()


def read(world):
    return [visit.path.removeprefix("/arxiv_html/") for visit in visits(world, "arxiv_html")]


def test_a_new_paper_has_references_before_its_digest_and_the_citing_sentence_is_kept(online):
    forecast(start(online, NEW))
    assert held(online, NEW.id).references == (CLASSIC.id, OWN.id)
    with online.app.database.read() as session:
        assert citations.sentences(session, [NEW.id]) == {NEW.id: {OWN.id: sentence(2)}}


def test_a_services_whole_list_is_still_fetched_and_neither_list_hides_the_other(online):
    unlisted, in_page_only = preprint(4, -400), preprint(5, -400)
    listed = replace(NEW, references=(unlisted.id, published(6).id))
    entries = [[f"arXiv:{paper.id}"] for paper in (OWN, in_page_only)]
    entries += [["doi:10.5555/another-name-of-paper-4"], ["Illegible."]]
    online.services.arxiv_html.pages[NEW.id] = page("", entries)
    forecast(start(online, listed, unlisted))
    assert not held(online, NEW.id).has_all_references

    for _ in range(3):
        online.later(weeks=1)
    paper = held(online, NEW.id)
    assert paper.has_all_references
    assert sorted(paper.references) == sorted([*listed.references, OWN.id, in_page_only.id])


@pytest.mark.parametrize("served", [None, page("No bibliography.", [])], ids=["none", "bare"])
def test_without_a_page_or_a_bibliography_the_references_stay_unknown(online, served):
    online.services.arxiv_html.pages[NEW.id] = served
    forecast(start(online, NEW))
    assert (read(online), held(online, NEW.id).references) == ([NEW.id], None)


def test_a_page_that_comes_late_is_asked_for_again(online):
    online.services.arxiv_html.pages[NEW.id] = None
    forecast(start(online, NEW))
    online.services.arxiv_html.pages.clear()
    online.later(days=0.5)
    assert held(online, NEW.id).references


def test_pages_are_read_once_best_first_and_15_seconds_apart(online):
    alike = [preprint(10 + n, day=1) for n in range(3)]
    unlike = preprint(9, day=1, title="Dragons sorting turnips", abstract="Weights.")
    forecast(start(online, unlike, *alike))
    online.later(weeks=1)
    assert (sorted(read(online)[:3]), read(online)[3:]) == ([p.id for p in alike], [unlike.id])
    times = [visit.time for visit in visits(online, "arxiv_html")]
    assert min(b - a for a, b in pairwise(times)) >= timedelta(seconds=15)


def test_a_page_that_fails_holds_up_no_other_page_and_no_digest(online):
    other = preprint(4, day=1, references=(OWN.id,))
    online.services.fail("arxiv_html", "500", times=None, only=NEW.id)
    forecast(start(online, NEW, other))
    online.later(minutes=5)
    assert held(online, other.id).references

    online.time.now = online.subscriber().due_at
    [letter] = online.later()
    assert NEW.title in letter.text
    assert "arXiv HTML" not in letter.text


def test_after_status_403_nothing_is_asked_for_a_month_and_the_operator_is_told(online):
    online.services.fail("arxiv_html", "403", times=None)
    start(online, *(preprint(10 + n, day=1 + 3 * n) for n in range(9)))
    for _ in range(4):
        forecast(online)
        online.later(days=1)
    assert len(read(online)) == 1
    with online.app.database.read() as session:
        assert any("HTTP 403" in found.detail for found in problems.find(online.app, session))


def test_it_can_be_turned_off(online_with):
    forecast(online := start(online_with(arxiv_html=False), NEW))
    assert read(online) == []


def test_an_entry_is_not_matched_to_a_namesake_of_its_title_or_by_a_mistyped_id(world):
    world.add([OWN, CLASSIC])
    by_title = replace(CLASSIC, id="text:1", aliases=(), kind="other")
    entries = [
        by_title,
        replace(by_title, authors=(Author("Cy Feather"),)),
        replace(by_title, date="1999"),
        replace(by_title, id=OWN.id),
        replace(by_title, id=OWN.id, title="Sorting turnips"),
    ]
    with world.app.database.read() as session:
        assert identify(session, entries) == [CLASSIC.id, None, None, CLASSIC.id, None]
