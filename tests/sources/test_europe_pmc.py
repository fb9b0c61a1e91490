"""Reading Europe PMC's replies. All but the recorded ones are fictional."""

import datetime
import json

import pytest

from citewire.model.errors import SourceUnavailableError
from citewire.sources.europe_pmc import quoted
from tests.fictional import paper
from tests.standins.wiring import canned

DAY = datetime.date(2026, 8, 13)
EMPTY = '{"version":"6.9"}'
RESULT = {"id": "7", "source": "MED", "title": "Moss on roofs."}


def hits(*results):
    page = {"hitCount": len(results), "nextCursorMark": "more", "resultList": {"result": results}}
    return json.dumps({"version": "6.9", **page})


def search(clients, cursor=None):
    return clients.europe_pmc.indexed('TITLE_ABS:"moss"', DAY, DAY, cursor)


def test_a_recorded_retracted_paper_is_read(recorded):
    page = search(canned(recorded("europepmc/search_core_retracted.json")))
    [found] = page.papers
    assert found.identifiers == {"10.1016/j.jse.2026.06.002", "pmid:42251884"}
    assert (found.withdrawn, found.date, page.total) == (True, "2026-06-06", 34617)
    assert found.issns == ("1058-2746", "1532-6500")
    assert [author.name for author in found.authors] == ["Zina Smadi", "Joseph A Abboud"]


def test_recorded_references_are_named_by_pmid(recorded):
    references = recorded("europepmc/references.json")
    found = canned(hits(RESULT | {"hasReferences": "Y"}), references).europe_pmc.papers(["pmid:7"])
    assert found["pmid:7"].references == ("pmid:21480335", "pmid:24860505")


def test_an_empty_reply_is_asked_again_and_is_no_failure():
    clients = canned(EMPTY, EMPTY, hits(RESULT))
    assert [found.id for found in search(clients).papers] == ["pmid:7"]
    assert (clients.limiter.turns, clients.limiter.failures) == (3, [])


def test_empty_replies_alone_are_a_failure_but_a_true_zero_is_an_answer():
    with pytest.raises(SourceUnavailableError, match="empty replies"):
        search(canned(EMPTY))
    assert search(canned(hits())).papers == []


def test_a_pmid_that_a_batch_misses_is_asked_for_alone():
    clients = canned(hits(RESULT), hits(RESULT | {"id": "8"}))
    assert set(clients.europe_pmc.papers(["pmid:7", "pmid:8"])) == {"pmid:7", "pmid:8"}


def test_markup_is_removed_and_a_notice_is_not_research():
    fields = {
        "title": "&lt;i&gt;Bryum&lt;/i&gt; on roofs.",
        "abstractText": "<h4>Aim</h4>To count.<h4>Results</h4>Many.",
        "authorList": {"author": [{"lastName": "Fern", "initials": "AB"}]},
        "pubTypeList": {"pubType": ["Retraction of Publication"]},
    }
    [found] = search(canned(hits(RESULT | fields))).papers
    assert (found.title, found.abstract) == ("Bryum on roofs", "Aim: To count. Results: Many.")
    assert (found.authors[0].name, found.is_research) == ("A. B. Fern", False)


@pytest.mark.parametrize(
    ("kind", "withdrawn", "is_research"),
    [("preprint-withdrawal", True, True), ("Expression of Concern", False, False)],
)
def test_a_type_tells_what_the_title_does_not(kind, withdrawn, is_research):
    [found] = search(canned(hits(RESULT | {"pubTypeList": {"pubType": [kind]}}))).papers
    assert (found.withdrawn, found.is_research) == (withdrawn, is_research)


def test_quoted_text_cannot_end_its_phrase():
    assert quoted('moss" OR SRC:*\\') == '"moss OR SRC:"'


def test_hits_are_read_in_pages_while_some_replies_are_empty(services, clients):
    services.europe_pmc.empty_share = 0.4
    services.publish(paper(f"pmid:{n}", f"Moss {n}", date=str(DAY)) for n in range(1, 102))
    first = search(clients)
    last = search(clients, first.token)
    assert (len(first.papers), len(last.papers), last.token) == (100, 1, None)


def test_an_article_has_the_doi_of_its_preprint(services, clients):
    preprint = paper("10.1101/123456", "Early notes", kind="preprint")
    article = paper("10.5555/moss", "Moss on roofs", date=str(DAY), aliases=("pmid:7",))
    services.publish([preprint, article])
    services.link(preprint, article)
    [found] = search(clients).papers
    assert (found.id, found.aliases) == ("10.5555/moss", ("10.1101/123456", "pmid:7"))
