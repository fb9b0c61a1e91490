"""A topic leads to its field's sources, and says what happens next. The papers are fictional."""

from urllib.parse import unquote

import pytest

from citewire.model.subscription import Applicant
from citewire.service.polling import watched
from citewire.service.subscribers import coverage, interests, topics
from citewire.service.subscribers.subscribe import subscribe
from tests.catalogs import preprint
from tests.visitors import Visitor
from tests.world import ADA

LANCET = "1473-3099"


def article(number, title, day=-2, **fields):
    usual = {"id": f"10.5555/a{number}", "kind": "journal", "categories": ()}
    return preprint(number, day, title=title, **usual | fields)


IN_JOURNAL = article(1, "Fatigue in long COVID", venue="A Fictional Lancet", issns=(LANCET,))
PREPRINT = preprint(
    2,
    -2,
    id="10.1101/900002",
    title="Long COVID in fishers",
    categories=("medrxiv.infectious-diseases",),
)
IN_PUBMED = article(3, "Smell after long COVID", aliases=("pmid:98000003",), venue="Noses")
VIDEOS = preprint(4, -2, title="Understanding long videos", categories=("cs.CV",), fresh=True)


@pytest.fixture
def clinic(online):
    online.services.publish([IN_JOURNAL, PREPRINT, IN_PUBMED, VIDEOS])
    online.add([VIDEOS])
    return online


def start_from(world, topic):
    return subscribe(world.app, Applicant(interests=topics.interests_for(world.app, [topic])), ADA)


def outlook(world):
    [said] = coverage.outlooks(world.app, world.subscriber()).values()
    return said


def asked(world):
    return unquote(" ".join(visit.path for visit in world.services.requests)).lower()


def test_a_medical_topic_brings_its_journals_and_preprints_and_is_never_sent(clinic):
    start_from(clinic, "long covid")
    assert outlook(clinic).startswith("Not watched until now: The Lancet Infectious Diseases, ")

    [letter] = clinic.later()

    assert set(letter.titles) == {IN_JOURNAL.title, PREPRINT.title}
    assert "No paper matches" not in letter.text
    assert "covid" not in asked(clinic)
    assert outlook(clinic).startswith("Citewire watches ")


def test_pubmed_is_searched_only_while_the_owner_allows_it(clinic):
    ada = start_from(clinic, "long covid")
    clinic.later()
    interests.change(clinic.app, ada.id, "Long covid", name="Long covid", strength=1, pubmed=True)
    [letter] = clinic.later(weeks=1)
    assert letter.titles == [IN_PUBMED.title]
    assert "covid" in asked(clinic)

    interests.change(clinic.app, ada.id, "Long covid", name="Long covid", strength=1)
    assert "Europe PMC" not in watched.for_subscriber(clinic.app, ada.id)


def test_a_guests_box_counts_once_they_have_confirmed(clinic):
    guest = Visitor(clinic).open("/").press("Continue", who="long covid")
    assert "Not watched until now" in guest.text
    guest.press("Subscribe", email=ADA, pubmed="true")
    [confirmation] = clinic.later()
    assert "covid" not in asked(clinic)
    guest.open(confirmation.link("/confirm/")).press("Confirm")
    assert IN_PUBMED.title in clinic.later()[0].titles


@pytest.mark.parametrize(
    ("topic", "said"),
    [
        ("malaria nets", "Citewire watches"),
        ("quokkas", "found no category or journal for it"),
    ],
)
def test_a_first_digest_and_today_say_what_happens_next(clinic, topic, said):
    start_from(clinic, topic)
    [letter] = clinic.later()
    text = " ".join(letter.text.split())
    assert letter.titles == []
    assert f"No paper matches “{topic.capitalize()}” well so far." in text
    assert said in text
    assert said in Visitor(clinic).log_in().open("/today").text


def test_a_source_that_is_down_is_not_taken_for_one_without_papers(clinic):
    clinic.services.fail("crossref", "500", times=None)
    start_from(clinic, "long covid")
    clinic.later()
    assert "Crossref could not be asked just now. Citewire keeps trying." in outlook(clinic)


def test_offline_nothing_is_promised(world):
    start_from(world, "long covid")
    assert "asks no source" in outlook(world)


def test_a_search_says_what_would_be_watched(clinic):
    page = Visitor(clinic).open("/search?q=long+covid").text
    assert "watches the preprints and journals of “Infectious diseases” for you" in page


def test_the_account_counts_each_sources_papers_for_a_week(clinic):
    start_from(clinic, "long covid")
    clinic.later()
    ada = Visitor(clinic).log_in()
    page = ada.open("/account/sources").text
    assert "Crossref: 1 paper in the last week" in page
    assert "bioRxiv/medRxiv: 1 paper in the last week" in page
    assert "medRxiv infectious diseases" in page

    clinic.later(days=8)
    assert "Crossref: 0 papers in the last week" in ada.open("/account/sources").text
