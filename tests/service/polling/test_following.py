"""Papers by followed authors, and papers that cite a subscriber. All data is fictional."""

from dataclasses import replace
from datetime import timedelta

import pytest

from citewire.model.people import Author
from citewire.model.records import Origin
from citewire.model.schedule import Cadence
from citewire.service.operations.status import status
from citewire.service.subscribers import preferences
from citewire.store import due, subscribers
from tests.catalogs import preprint, published, visits

QUILL = Author("Ada Quill", "11/1")
FEATHER = Author("Cy Feather", "22/2")
OWN = preprint(1, -300, authors=(QUILL,), aliases=("dblp:journals/corr/P1",))


@pytest.fixture
def ada(online):
    """A subscriber who has had her first digest."""
    online.services.publish([OWN, preprint(2)])
    subscriber = online.subscribe(QUILL.name, pid=QUILL.pid)
    assert online.later()
    return subscriber


def titles(world, weeks):
    letters = [letter for _ in range(weeks * 2) for letter in world.later(days=3.5)]
    return [title for letter in letters for title in letter.titles + letter.hits]


@pytest.mark.parametrize("typed", [FEATHER.pid, FEATHER.name])
def test_a_followed_authors_new_paper_comes_from_any_venue(online, ada, typed):
    elsewhere = {"authors": (FEATHER,), "abstract": "Weights."}
    old = published(3, -30, title="Sorting turnips", **elsewhere)
    new = published(4, day=2, title="Sorting parsnips", **elsewhere)
    online.services.publish([old, new])
    online.follow("author", typed)
    online.work()
    assert titles(online, weeks=2) == [new.title]


ORCID = "0000-0002-1825-0097"


def clinical(number, day, title, author):
    """A paper that DBLP does not list."""
    paper = published(number, day, title=title, authors=(author,), abstract="Weights.")
    return replace(paper, id=f"10.5555/c{number}", aliases=(), stream=None, kind="journal")


@pytest.mark.parametrize("typed", ["Nora Vale", "A5000000009", ORCID])
def test_a_followed_author_whom_dblp_lacks_is_polled_at_openalex(online, ada, typed):
    nora = Author("Nora Vale")
    typed = typed.replace("A5000000009", online.services.openalex.describe(nora, orcid=ORCID))
    old, new = clinical(3, -30, "Sorting turnips", nora), clinical(4, 2, "Sorting parsnips", nora)
    online.services.publish([old, new])
    online.follow("author", typed)
    online.work()
    assert titles(online, weeks=2) == [new.title]


def test_a_followed_name_is_found_again_when_openalex_merges_its_profile(online, ada):
    before, after = Author("Nora Vale", "before"), Author("Nora Vale", "after")
    online.services.publish([clinical(3, -30, "Sorting turnips", before)])
    online.follow("author", "Nora Vale")
    online.work()
    new = clinical(4, 2, "Sorting parsnips", after)
    online.services.publish([clinical(3, -30, "Sorting turnips", after), new])
    assert titles(online, weeks=2) == [new.title]


def test_a_paper_that_came_before_openalex_listed_it_still_reaches_the_follower(online, ada):
    nora = Author("Nora Vale")
    online.services.publish([clinical(3, -30, "Sorting turnips", nora)])
    online.follow("author", online.services.openalex.describe(nora))
    online.work()
    online.add(
        [replace(new := clinical(4, 1, "Sorting parsnips", nora), fresh=True)], Origin.CROSSREF
    )
    titles(online, weeks=1)
    online.services.publish([new])
    assert [hit for n in range(4) for one in online.later(days=3.5) for hit in one.hits] == [
        new.title
    ]


def test_a_followed_name_that_dblp_lacks_is_reported_and_is_no_outage(online, ada):
    online.follow("author", "Nobody Atall")
    online.work()
    [trouble] = status(online.app).troubles
    assert "DBLP and OpenAlex have no people known as Nobody Atall" in trouble.error
    assert "could not be reached" not in online.later(weeks=1)[0].text
    assert len(visits(online, "openalex", "search=")) == 1


def monthly(chosen):
    return replace(chosen, schedule=replace(chosen.schedule, cadence=Cadence.MONTHLY))


def set_due(world, subscriber, moment):
    with world.app.database.write() as session:
        due.finish(subscribers.lock(session, subscriber.id), moment)


@pytest.mark.parametrize("category", ["cs.AI", "q-bio.NC"], ids=["watched", "unwatched"])
@pytest.mark.parametrize("paused", [False, True], ids=["monthly", "paused"])
def test_a_paper_that_is_found_late_to_cite_you_is_mailed_once(online, ada, category, paused):
    unlike = {"title": "Sorting turnips", "abstract": "Weights.", "categories": (category,)}
    citer = preprint(3, day=1, references=(OWN.id,), **unlike)
    online.services.publish([citer, *(preprint(10 + n, day=2) for n in range(12))])
    online.services.reference_delay = timedelta(weeks=7)
    preferences.change(online.app, ada.id, monthly)
    assert citer.title not in titles(online, weeks=1)
    if paused:
        set_due(online, ada, None)
        assert titles(online, weeks=14) == []
        set_due(online, ada, online.time.now)
    assert titles(online, weeks=5 if paused else 14).count(citer.title) == 1


def test_nobody_asks_who_cites_a_subscriber_who_has_left(online, ada):
    titles(online, weeks=1)
    asked = len(visits(online, "semantic_scholar", "citationCount"))
    assert asked == 2
    with online.app.database.write() as session:
        row = subscribers.lock(session, ada.id)
        row.unsubscribed_at, row.due_at = online.time.now, None
    titles(online, weeks=2)
    assert len(visits(online, "semantic_scholar", "citationCount")) == asked
