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
    assert enricher.citation_counts(["10.5555/unknown"]) == []


def test_nothing_is_asked_about_identifiers_that_it_cannot_use(services, enricher):
    assert not enricher.knows("dblp:conf/x/Y26")
    assert enricher.papers(["dblp:conf/x/Y26"]) == {}
    assert enricher.citation_counts(["feed:17"]) == []
    assert not services.requests


def test_references_are_unknown_until_parsed_and_can_then_be_followed(services, enricher, clock):
    services.reference_delay = datetime.timedelta(days=14)
    services.publish([article("old", "2020-01-01"), article("new", cites=["old"])])
    assert enricher.papers(["10.5555/new"])["10.5555/new"].references is None
    assert [count.citers for count in enricher.citation_counts(["10.5555/old"])] == [0]
    clock.advance(days=14)
    (reference,) = enricher.papers(["10.5555/new"])["10.5555/new"].references
    assert enricher.papers([reference])[reference].id == "10.5555/old"


def test_a_paper_can_be_asked_for_by_the_services_own_id(services, enricher):
    services.publish([article("a")])
    (own,) = enricher.papers(["10.5555/a"])["10.5555/a"].aliases
    assert enricher.papers([own])[own].identifiers == {own, "10.5555/a"}


def test_one_request_tells_which_of_several_papers_each_citer_cites(services, enricher):
    services.publish(
        [
            article("a", "2019-01-01"),
            article("b", "2019-01-01"),
            article("first", "2020-01-01", cites=["a"]),
            article("third", "2022-01-01", cites=["a", "b"]),
        ]
    )
    counts = {c.paper.title: c for c in enricher.citation_counts(["10.5555/a", "10.5555/b"])}
    a, b = counts["On a"], counts["On b"]
    page = enricher.citers([a.own_id, b.own_id])
    assert (a.citers, b.citers, page.cursor, len(services.requests)) == (2, 1, None, 2)
    assert {cited: [paper.title for paper in papers] for cited, papers in page.citers.items()} == {
        a.own_id: ["On third", "On first"],
        b.own_id: ["On third"],
    }


def test_a_long_list_of_citers_is_read_page_by_page(services, enricher):
    fans = [article(f"fan{n}", cites=["giant"]) for n in range(enricher.citer_page + 5)]
    services.publish([article("giant", "2019-01-01"), *fans])
    [giant] = enricher.citation_counts(["10.5555/giant"])
    first = enricher.citers([giant.own_id])
    last = enricher.citers([giant.own_id], first.cursor)
    found = [paper.id for page in (first, last) for paper in page.citers[giant.own_id]]
    assert (sorted(found), last.cursor) == (sorted(fan.id for fan in fans), None)


@pytest.mark.parametrize("padding", [0, 150])
def test_more_papers_than_a_request_holds_are_all_fetched(services, enricher, padding):
    papers = [article(f"{n}{'x' * padding}") for n in range(enricher.batch + 1)]
    services.publish(papers)
    assert enricher.papers(paper.id for paper in papers).keys() == {paper.id for paper in papers}
    assert padding or len(services.requests) == 2
