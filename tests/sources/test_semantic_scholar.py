"""Papers that are not from a recorded reply are fictional."""

import json

import httpx
import pytest

from citewire.model.errors import SourceUnavailableError
from citewire.model.paper import Paper
from tests.standins.wiring import canned

TOO_LARGE = httpx.Response(400, json={"error": "Response would exceed maximum size."})


def citing(number, count):
    references = tuple(f"10.5555/cited{n}" for n in range(count))
    return Paper(id=f"10.5555/{number}", title="Moths", date="2026", references=references)


def test_references_past_the_limit_of_a_reply_are_not_lost(services, clients):
    papers = [citing(number, 3000) for number in range(4)]
    services.publish(papers)
    found = clients.semantic_scholar.papers(paper.id for paper in papers)
    assert [paper.references for paper in found.values()] == [p.references for p in papers]


def test_a_batch_that_is_too_large_is_split_down_to_a_paper_without_references(services, clients):
    services.semantic_scholar.max_bytes = 2000
    services.publish([citing(1, 2), citing(2, 100)])
    found = clients.semantic_scholar.papers(["10.5555/1", "10.5555/2"])
    assert [paper.references for paper in found.values()] == [citing(1, 2).references, None]
    assert not clients.limiter.failures


def test_ids_are_spelt_its_way_and_the_key_goes_in_a_header():
    clients = canned(b"[null, null, null]", key="fictional\n")
    clients.semantic_scholar.papers(["hep-th/9711200", "10.5555/a", "s2:ab12"])
    (request,) = clients.requests
    assert json.loads(request.content) == {"ids": ["ARXIV:hep-th/9711200", "DOI:10.5555/a", "ab12"]}
    assert request.headers["x-api-key"] == "fictional"


def test_a_reply_of_the_wrong_length_is_not_matched_up():
    with pytest.raises(SourceUnavailableError, match="does not match"):
        canned(b'[{"title": "Moths"}]').semantic_scholar.papers(["10.5555/a", "10.5555/b"])


def test_a_null_in_a_recorded_batch_shifts_no_paper(recorded):
    asked = ["10.5555/none", "10.2139/ssrn.288970", "10.2139/ssrn.2250500", "10.1257/rct.1355"]
    found = canned(recorded("semanticscholar/batch_with_null.json")).semantic_scholar.papers(asked)
    assert [paper.id for paper in found.values()] == list(found) == asked[1:]
    assert found[asked[1]].title.startswith("How Much Should We Trust")


def test_recorded_papers_keep_their_kinds_and_withheld_abstracts_are_empty(recorded):
    records = json.loads(recorded("semanticscholar/search_with_elided_abstracts.json"))["data"]
    asked = [f"s2:{record['paperId']}" for record in records]
    papers = list(canned(json.dumps(records)).semantic_scholar.papers(asked).values())
    assert [not paper.abstract for paper in papers] == [not r["abstract"] for r in records]
    assert [(papers[n].id, papers[n].kind) for n in (0, 1, 5)] == [
        ("2503.23674", "preprint"),
        ("10.1073/pnas.2313925121", "journal"),
        ("2405.08007", "conference"),
    ]
    assert papers[22].venue == "Chaos, Solitons & Fractals"


@pytest.mark.parametrize(
    "name",
    ["references_page1", "references_page2_null_paperids", "references_with_externalids_2026"],
)
def test_every_matched_reference_gets_one_identifier(recorded, name):
    cited = [r["citedPaper"] for r in json.loads(recorded(f"semanticscholar/{name}.json"))["data"]]
    clients = canned(json.dumps([{"title": "Moths", "references": cited}]))
    references = clients.semantic_scholar.papers(["10.5555/a"])["10.5555/a"].references
    assert len(references) == len({paper["paperId"] for paper in cited} - {None})
    dois = {(paper.get("externalIds") or {}).get("DOI", "").lower() for paper in cited} - {""}
    assert dois <= set(references)


@pytest.mark.parametrize("name", ["citations_first_page", "citations_last_page"])
def test_a_recorded_page_of_citers_says_whether_another_follows(recorded, name):
    reply = recorded(f"semanticscholar/{name}.json")
    citers = [citation["citingPaper"] for citation in json.loads(reply)["data"]]
    page = canned(reply).semantic_scholar.citers(["s2:ab12"])
    assert [p.id for p in page.citers["s2:ab12"]] == [
        f"s2:{c['paperId']}" for c in citers if c["paperId"]
    ]
    assert bool(page.cursor) == (name == "citations_first_page")


def test_paging_ends_where_the_service_would_refuse_it():
    clients = canned(b'{"offset": 9000, "next": 9999, "data": []}')
    assert clients.semantic_scholar.citers(["s2:ab12"], "9000").cursor is None
    assert clients.requests[0].url.params["limit"] == "999"


@pytest.mark.parametrize(
    ("status", "name"), [(200, "search_zero_hits_no_data_key"), (404, "error_404")]
)
def test_citations_that_are_withheld_or_gone_are_none(recorded, status, name):
    page = httpx.Response(status, content=recorded(f"semanticscholar/{name}.json"))
    assert not canned(page).semantic_scholar.citers(["s2:ab12"]).citers.get("s2:ab12")


@pytest.mark.parametrize(("status", "name"), [(400, "error_400_bad_field"), (429, "error_429")])
def test_recorded_refusals_are_failures(recorded, status, name):
    clients = canned(httpx.Response(status, content=recorded(f"semanticscholar/{name}.json")))
    with pytest.raises(SourceUnavailableError, match=str(status)):
        clients.semantic_scholar.papers(["10.5555/a"])
