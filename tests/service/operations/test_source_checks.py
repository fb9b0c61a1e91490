"""The doctor's checks of the sources. Apart from the recorded replies, all data is fictional."""

import json
import threading
from dataclasses import replace

import pytest

from citewire.service.operations import source_checks
from citewire.service.operations.source_checks import check_sources
from tests.standins.known_records import publish_known_records
from tests.standins.messages import Response


@pytest.fixture
def well(online):
    publish_known_records(online.services)
    return online


def unwell(world, **options):
    return {name: o for name, o in check_sources(world.app, **options).items() if o[0] != "ok"}


def test_every_source_gets_a_request_and_passes(well):
    assert unwell(well) == {}
    assert {visit.service for visit in well.services.requests} == {
        *("arxiv", "arxiv_html", "biorxiv", "crossref", "dblp", "europe_pmc", "hugging_face"),
        *("openalex", "orcid", "semantic_scholar", "zotero"),
    }


@pytest.mark.parametrize(
    ("service", "name", "renamed", "lacking"),
    [
        ("openalex", "OpenAlex", '"authorships"', "authors"),
        ("openalex", "OpenAlex", '"hint"', "affiliation"),
        ("crossref", "Crossref", '"reference"', "references"),
        ("europe_pmc", "Europe PMC", '"abstractText"', "abstract"),
        ("semantic_scholar", "Semantic Scholar", '"abstract"', "abstract"),
    ],
)
def test_a_renamed_field_fails_that_source_alone(
    well, monkeypatch, service, name, renamed, lacking
):
    standin = getattr(well.services, service)
    answer = standin.answer

    def changed(request):
        response = answer(request)
        return replace(response, body=response.body.replace(renamed, '"other"'))

    monkeypatch.setattr(standin, "answer", changed)
    [(failed, (state, detail))] = unwell(well).items()
    assert (failed, state) == (name, "failed")
    assert f"has no {lacking}." in detail


def test_being_told_to_slow_down_is_a_warning_and_a_clients_crash_a_failure(well, monkeypatch):
    well.services.fail("openalex", "429", times=None)
    monkeypatch.setattr(well.app.clients.orcid, "works", lambda _: {}["group"])
    found = unwell(well)
    assert {name: state for name, (state, _) in found.items()} == {
        "OpenAlex": "warning",
        "ORCID": "failed",
    }
    assert "could not be read (KeyError)" in found["ORCID"][1]


def test_a_source_that_lacks_its_known_record_is_not_called_well(online):
    assert unwell(online).keys() == check_sources(online.app).keys() - {"Zotero"}


def test_a_source_that_hangs_is_given_up_on(well, monkeypatch):
    released = threading.Event()
    monkeypatch.setattr(well.app.clients.orcid, "works", lambda _: released.wait() and None)
    checks = source_checks._checks(well.app)
    monkeypatch.setattr(source_checks, "_checks", lambda _: {"ORCID": checks["ORCID"]})
    assert unwell(well, seconds=0) == {"ORCID": ("failed", "It did not answer within 0 seconds.")}
    released.set()


def test_arxivs_html_is_left_alone_once_it_has_refused(well, monkeypatch):
    refusal = Response("", "text/plain", 403)
    monkeypatch.setattr(well.services.arxiv_html, "answer", lambda _: refusal)
    assert "refused access" in unwell(well)["arXiv HTML"][1]
    well.time.advance(days=1)
    assert "arXiv HTML" not in check_sources(well.app)


def test_the_recorded_replies_of_the_known_records_pass(well, recorded, monkeypatch):
    work = json.loads(recorded("crossref/work.json"))["message"]
    replies = {
        ("arxiv", "api/query"): recorded("arxiv/api_one_entry.xml"),
        ("arxiv", "oai"): recorded("arxiv/oai_getrecord_arXivRaw_current.xml"),
        ("arxiv", "rss/cs.CL"): recorded("arxiv/rss_cs.CL_all_four_types.xml"),
        ("arxiv_html", "1706.03762"): recorded("arxiv/html_fulltext_1706.03762v7.html"),
        ("crossref", "works"): json.dumps(
            {"message": {"items": [work], "total-results": 1}}
        ).encode(),
        ("orcid", f"{source_checks.ORCID}/works"): recorded("orcid/works.json"),
        ("zotero", "items/new"): recorded("zotero/item_template.json"),
    }
    for name in {service for service, _ in replies}:
        standin = getattr(well.services, name)

        def answer(request, name=name, otherwise=standin.answer):
            reply = replies.pop((name, request.path), None)
            return Response(reply.decode()) if reply else otherwise(request)

        monkeypatch.setattr(standin, "answer", answer)
    assert (unwell(well), replies) == ({}, {})
