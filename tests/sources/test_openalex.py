"""Papers that are not from a recorded reply are fictional."""

import json

import httpx
import pytest

from citewire.model.errors import SourceUnavailableError
from citewire.model.paper import Paper
from citewire.sources.openalex.works import as_paper
from tests.standins.wiring import canned


def page(*works):
    return json.dumps({"meta": {"count": len(works)}, "results": works})


def test_a_retracted_paper_is_withdrawn(services, clients):
    services.publish([Paper(id="10.5555/a", title="Moths", date="2026", withdrawn=True)])
    assert clients.openalex.papers(["10.5555/a"])["10.5555/a"].withdrawn


def test_of_two_records_for_a_doi_the_one_with_references_is_taken():
    bare = {"id": "https://openalex.org/W1", "doi": "https://doi.org/10.5555/a", "title": "Moths"}
    full = bare | {"id": "https://openalex.org/W2", "referenced_works": ["https://openalex.org/W3"]}
    found = canned(page(full, bare)).openalex.papers(["10.5555/a"])
    assert found["10.5555/a"].references == ("openalex:W3",)


@pytest.mark.parametrize("identifier", ["10.5555/a|b", "10.5555/a,type:book", "openalex:W1|W2"])
def test_an_identifier_never_becomes_part_of_the_filters_syntax(identifier):
    clients = canned(page())
    assert clients.openalex.papers([identifier]) == {}
    assert not clients.requests


def test_the_key_stays_out_of_the_address():
    clients = canned(page(), key="fictional")
    clients.openalex.papers(["2608.00001"])
    (request,) = clients.requests
    assert request.url.params["filter"] == "doi:10.48550/arxiv.2608.00001"
    assert request.headers["Authorization"] == "Bearer fictional"
    assert "fictional" not in str(request.url)


def test_a_real_preprints_references_are_unknown_and_its_journal_versions_are_not(recorded):
    clients = canned(recorded("openalex/works_preprint_0_refs_and_journal_twin_57_refs.json"))
    found = clients.openalex.papers(["2304.05376", "10.1038/s42256-024-00832-8"])
    preprint, published = found["2304.05376"], found["10.1038/s42256-024-00832-8"]
    assert (preprint.kind, preprint.references) == ("preprint", None)
    assert (published.venue, len(published.references)) == ("Nature Machine Intelligence", 57)


def test_recorded_works_are_all_found_with_the_abstracts_that_they_have(recorded):
    data = recorded("openalex/works_doi_filter_25_full_records.json")
    works = {w["doi"].removeprefix("https://doi.org/"): w for w in json.loads(data)["results"]}
    found = canned(data).openalex.papers(works)
    assert found.keys() == works.keys()
    for doi, work in works.items():
        for word, positions in (work["abstract_inverted_index"] or {}).items():
            if word.isalpha() and 0 in positions:
                assert found[doi].abstract.startswith(word)
    assert sum(bool(paper.abstract) for paper in found.values()) == sum(
        bool(work["abstract_inverted_index"]) for work in works.values()
    )


def test_a_recorded_work_is_found_by_its_own_id(recorded):
    clients = canned(page(json.loads(recorded("openalex/work_single.json"))))
    paper = clients.openalex.papers(["openalex:W2162348455"])["openalex:W2162348455"]
    assert (paper.id, paper.date, paper.kind) == ("10.1038/35002501", "2000-02-01", "journal")


@pytest.mark.parametrize(("count", "requests"), [(2, 1), (3, 2)])
def test_paging_ends_on_the_count_or_on_an_empty_page(recorded, count, requests):
    first = json.loads(recorded("openalex/works_cursor_page1.json"))
    first["meta"]["count"] = count
    clients = canned(json.dumps(first), recorded("openalex/works_cursor_page2_empty.json"))
    assert [as_paper(work).id for work in clients.openalex.works("cites:W1", "id,doi")] == [
        "10.1016/j.joi.2017.08.007",
        "10.7717/peerj.4375",
    ]
    assert len(clients.requests) == requests


@pytest.mark.parametrize(
    ("status", "name"),
    [(400, "error_400_bad_select.json"), (401, "error_401_bad_key.json"), (404, "error_404.html")],
)
def test_recorded_refusals_are_failures(recorded, status, name):
    clients = canned(httpx.Response(status, content=recorded(f"openalex/{name}")))
    with pytest.raises(SourceUnavailableError, match=str(status)):
        clients.openalex.papers(["10.5555/a"])
