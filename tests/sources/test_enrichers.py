"""What holds for Semantic Scholar and OpenAlex alike. All papers here are fictional."""

import datetime
from dataclasses import replace

import pytest

from citewire.model.paper import Paper
from citewire.model.people import Author


def article(name, date="2026-08-10", cites=()):
    return Paper(
        id=f"10.5555/{name}",
        title=f"On {name}",
        abstract="It is as it is when k<n and m>2.",
        authors=(Author("Zoë Quill"), Author("Wen Dao")),
        date=date,
        kind="journal",
        venue="Moths & Bees",
        references=tuple(f"10.5555/{cited}" for cited in cites),
    )


@pytest.fixture(params=["semantic_scholar", "openalex"])
def enricher(request, clients):
    return getattr(clients, request.param)


def test_papers_are_keyed_by_what_was_asked_and_unknown_ones_are_absent(services, enricher):
    preprint = replace(article("p"), id="2608.00001", kind="preprint", venue=None)
    services.publish([article("a"), preprint])
    found = enricher.papers(["10.5555/a", "10.5555/unknown", "2608.00001", "dblp:conf/x/Y26"])
    assert {asked: replace(paper, aliases=(), references=()) for asked, paper in found.items()} == {
        "10.5555/a": article("a"),
        "2608.00001": preprint,
    }
    assert len(services.requests) == 1


def test_a_batch_of_unknown_papers_is_no_failure(enricher):
    assert enricher.papers(["10.5555/unknown"]) == {}
    assert enricher.citing(["10.5555/unknown"], 10) == []


def test_nothing_is_asked_about_identifiers_that_it_cannot_use(services, enricher):
    assert not enricher.knows("dblp:conf/x/Y26")
    assert enricher.papers(["dblp:conf/x/Y26"]) == {}
    assert enricher.citing(["feed:17"], 10) == []
    assert not services.requests


def test_references_are_unknown_until_parsed_and_can_then_be_followed(services, enricher, clock):
    services.reference_delay = datetime.timedelta(days=14)
    services.publish([article("old", "2020-01-01"), article("new", cites=["old"])])
    assert enricher.papers(["10.5555/new"])["10.5555/new"].references is None
    assert enricher.citing(["10.5555/old"], 10) == []
    clock.advance(days=14)
    (reference,) = enricher.papers(["10.5555/new"])["10.5555/new"].references
    assert enricher.papers([reference])[reference].id == "10.5555/old"


def test_a_paper_can_be_asked_for_by_the_services_own_id(services, enricher):
    services.publish([article("a")])
    (own,) = enricher.papers(["10.5555/a"])["10.5555/a"].aliases
    assert enricher.papers([own])[own].identifiers == {own, "10.5555/a"}


def test_citing_papers_come_once_each_and_newest_first(services, enricher):
    services.publish(
        [
            article("a", "2019-01-01"),
            article("b", "2019-01-01"),
            article("first", "2020-01-01", cites=["a"]),
            article("third", "2022-01-01", cites=["a", "b"]),
            article("second", "2021-01-01", cites=["b"]),
        ]
    )
    assert enricher.citing(["10.5555/a", "10.5555/b"], 2) == ["10.5555/third", "10.5555/second"]


def test_a_much_cited_paper_hides_no_others_citations(services, enricher):
    services.publish([article("giant", "2019-01-01"), article("small", "2019-01-01")])
    services.publish(article(f"fan{n}", "2020-01-01", cites=["giant"]) for n in range(10_050))
    services.publish([article("latest", "2026-01-01", cites=["small"])])
    citing = enricher.citing(["10.5555/giant", "10.5555/small"], 150)
    assert (citing[0], len(set(citing))) == ("10.5555/latest", 150)
    assert len(services.requests) <= 4


@pytest.mark.parametrize("padding", [0, 150])
def test_more_papers_than_a_request_holds_are_all_fetched(services, enricher, padding):
    papers = [article(f"{n}{'x' * padding}") for n in range(enricher.batch + 1)]
    services.publish(papers)
    assert enricher.papers(paper.id for paper in papers).keys() == {paper.id for paper in papers}
    assert padding or len(services.requests) == 2
