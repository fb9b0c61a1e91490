"""All papers and people here are fictional."""

import datetime
from dataclasses import replace

import httpx
import pytest

from citewire.model.errors import InputError, SourceUnavailableError
from citewire.model.paper import Paper
from citewire.model.people import Author
from tests.standins.wiring import canned

PAPER = Paper(
    id="2608.00001",
    title="Sorting in $O(n \\log n)$ for k<n and m>2",
    abstract="We gain 5% when k<n and m>2 & <b is small.",
    authors=(Author("Zoë Müller-Padó"), Author("Łukasz O'Neil")),
    date="2026-08-13",
    kind="preprint",
    categories=("cs.CL", "cs.AI"),
    aliases=("10.5555/sorting",),
    fresh=True,
)
MONDAY = datetime.date(2026, 8, 10)


def numbered(count):
    return [replace(PAPER, id=f"2608.{n:05d}", aliases=()) for n in range(count)]


def test_all_three_interfaces_describe_a_paper_alike(services, clients):
    services.publish([PAPER])
    assert clients.arxiv.feed("cs.CL", None).papers == [PAPER]
    assert clients.arxiv.changes("cs.AI", MONDAY, None).papers == [PAPER]
    assert clients.arxiv.papers([PAPER.id, "2608.99999"]) == [replace(PAPER, fresh=False)]


def test_an_unchanged_feed_differs_from_an_empty_one(services, clients, clock):
    services.publish([PAPER])
    etag = clients.arxiv.feed("cs.CL", None).etag
    assert clients.arxiv.feed("cs.CL", etag) is None
    clock.advance(days=1)
    assert clients.arxiv.feed("cs.CL", etag).papers == []


def test_what_a_stale_feed_hides_is_found_by_catching_up(services, clients):
    services.publish([PAPER])
    services.fail("arxiv", "stale", times=None)
    assert clients.arxiv.feed("cs.CL", None).papers == []
    assert clients.arxiv.changes("cs.CL", MONDAY, None).papers == [PAPER]


def test_a_revision_is_fresh_only_if_the_first_version_was_missed(services, clients, clock):
    old = replace(PAPER, id="2501.00001", date="2025-01-02", aliases=())
    services.publish([PAPER, old])
    clock.advance(days=9)
    services.publish([PAPER, old])
    assert [paper.fresh for paper in clients.arxiv.feed("cs.CL", None).papers] == [False, False]
    assert clients.arxiv.changes("cs.CL", MONDAY, None).papers == [PAPER, replace(old, fresh=False)]


def test_tokens_lead_through_every_page(services, clients):
    services.arxiv.page_size = 2
    services.publish(numbered(5))
    pages = [clients.arxiv.changes("cs.CL", MONDAY, None)]
    while pages[-1].token:
        pages.append(clients.arxiv.changes("cs.CL", MONDAY, pages[-1].token))
    assert [paper for page in pages for paper in page.papers] == numbered(5)
    assert len(pages) == 3


def test_an_expired_token_starts_the_list_again(services, clients, clock):
    services.arxiv.page_size = 2
    services.publish(numbered(3))
    token = clients.arxiv.changes("cs.CL", MONDAY, None).token
    clock.advance(days=1)
    assert clients.arxiv.changes("cs.CL", MONDAY, token).papers == numbered(2)
    assert not clients.limiter.failures


@pytest.mark.parametrize(
    ("category", "oai_set"),
    [("cs.AI", "cs:cs:AI"), ("hep-th", "physics:hep-th"), ("astro-ph.CO", "physics:astro-ph:CO")],
)
def test_a_category_is_asked_for_under_its_group(category, oai_set):
    clients = canned(b'<OAI-PMH><error code="noRecordsMatch"/></OAI-PMH>')
    assert clients.arxiv.changes(category, MONDAY, None).papers == []
    assert clients.requests[0].url.params["set"] == oai_set


@pytest.mark.parametrize("category", ["xx.YY", "../oai", "cs.CL+cs.AI", ""])
def test_a_wrong_category_is_not_held_against_arxiv(clients, category):
    with pytest.raises(InputError, match="no category"):
        clients.arxiv.feed(category, None)
    with pytest.raises(InputError, match="no category"):
        clients.arxiv.changes(category, MONDAY, None)
    assert not clients.limiter.failures


def test_other_oai_errors_are_failures():
    clients = canned(b'<OAI-PMH><error code="badArgument">start date too late</error></OAI-PMH>')
    with pytest.raises(SourceUnavailableError, match="badArgument"):
        clients.arxiv.changes("cs.CL", MONDAY, None)


def test_a_batch_of_papers_takes_one_request(services, clients):
    papers = numbered(clients.arxiv.BATCH + 1)
    services.publish(papers)
    assert len(clients.arxiv.papers(paper.id for paper in papers)) == len(papers)
    assert len(services.requests) == 2


def test_an_impossible_id_does_not_spoil_its_batch(services, clients):
    services.publish([PAPER])
    assert [paper.id for paper in clients.arxiv.papers(["2613.00001", PAPER.id])] == [PAPER.id]


def test_recorded_refusals_are_told_apart(recorded):
    def hearing(status, name):
        return canned(httpx.Response(status, content=recorded(f"arxiv/{name}"))).arxiv

    assert hearing(400, "api_error_400_bad_id.xml").papers(["abc"]) == []
    with pytest.raises(SourceUnavailableError, match="400"):
        hearing(400, "api_error_bad_start.xml").papers([PAPER.id])
    with pytest.raises(SourceUnavailableError, match="fewer requests"):
        hearing(429, "error_429_rate_exceeded.txt").papers([PAPER.id])
