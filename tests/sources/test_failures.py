"""However a service fails, every client says so, and the limiter hears of it. Data is fictional."""

import datetime
import re
from contextlib import closing, suppress

import httpx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from citewire.model.errors import InputError, SourceUnavailableError
from citewire.model.paper import Paper, parse_date
from citewire.model.people import Author
from citewire.sources.feeds import fetch_feed
from tests.standins import StandIns
from tests.standins.wiring import Clients, Clock, canned

PAPER = Paper(
    id="2608.00001",
    aliases=("10.5555/moths", "dblp:conf/moth/Q26", "openalex:W1", "pmid:7"),
    title="Moths",
    abstract="They fly.",
    authors=(Author("Zoë Quill", "11/1"),),
    date="2026-08-13",
    kind="conference",
    venue="MOTH",
    issns=("1234-5679",),
    categories=("biorxiv.ecology", "cs.CL"),
    references=("10.5555/moths",),
)
SINCE = datetime.date(2026, 8, 10)
QUESTIONS = {
    "arxiv feed": lambda c, url: c.arxiv.feed("cs.CL", None).papers,
    "arxiv changes": lambda c, url: c.arxiv.changes("cs.CL", SINCE, None).papers,
    "arxiv papers": lambda c, url: c.arxiv.papers([PAPER.id]),
    "arxiv paper": lambda c, url: [c.arxiv.paper(PAPER.id)],
    "biorxiv posted": lambda c, url: c.biorxiv.posted("biorxiv", SINCE, SINCE.max, 0).papers,
    "crossref journal": lambda c, url: [c.crossref.journal("1234-5679")],
    "crossref journals": lambda c, url: c.crossref.journals(None).items,
    "crossref papers": lambda c, url: [*c.crossref.papers(["10.5555/moths"]).values()],
    "europe_pmc indexed": lambda c, url: (
        c.europe_pmc.indexed("TITLE:moths", SINCE, SINCE.max, None).papers
    ),
    "europe_pmc papers": lambda c, url: [*c.europe_pmc.papers(["pmid:7"]).values()],
    "dblp sparql people": lambda c, url: c.sparql.find_people("Zoe Quill"),
    "dblp sparql publications": lambda c, url: c.sparql.publications("11/1"),
    "dblp sparql venue": lambda c, url: c.sparql.venue("conf/moth", 2026, ()),
    "dblp classic people": lambda c, url: c.classic.find_people("Zoe Quill"),
    "dblp classic publications": lambda c, url: c.classic.publications("11/1"),
    "dblp classic venue": lambda c, url: c.classic.venue("conf/moth", 2026, ()),
    "semantic_scholar papers": lambda c, url: [*c.semantic_scholar.papers([PAPER.id]).values()],
    "semantic_scholar counts": lambda c, url: c.semantic_scholar.citation_counts([PAPER.id]),
    "openalex papers": lambda c, url: [*c.openalex.papers(["10.5555/moths"]).values()],
    "openalex counts": lambda c, url: c.openalex.citation_counts(["10.5555/moths"]),
    "journal feed": lambda c, url: fetch_feed(c.http, url, None).papers,
}
DEBRIS = [
    "",
    "0",
    "9" * 30,
    "-1",
    "null",
    "[]",
    "{}",
    '""',
    "<",
    "&#xD800;",
    "&#0;",
    "\\",
    "²",
    "\0",
]


@pytest.mark.parametrize("question", QUESTIONS)
def test_every_failure_is_recorded_and_the_next_try_succeeds(services, clients, question):
    services.publish([PAPER])
    url = services.journal_feed("moths", [PAPER])
    modes = ["down", "429", "challenge", "truncated", "disconnect"]
    for mode in modes:
        services.fail(question.split()[0], mode)
        with pytest.raises(SourceUnavailableError):
            QUESTIONS[question](clients, url)
    assert len(clients.limiter.failures) == len(services.requests) == len(modes)
    assert len(QUESTIONS[question](clients, url)) == 1


@pytest.mark.parametrize("question", QUESTIONS)
@pytest.mark.parametrize("body", [b"", b"{}", b"<other/>", b"<html>Sign in</html>"])
def test_a_reply_of_another_kind_is_never_an_empty_answer(question, body):
    with pytest.raises(SourceUnavailableError):
        QUESTIONS[question](canned(body), "https://moths.example/feed")


@pytest.fixture(scope="module")
def sound_replies():
    """The first reply to each question."""
    replies = {}

    class Recorder(httpx.HTTPTransport):
        def handle_request(self, request):
            body = super().handle_request(request).read()
            replies.setdefault(question, body.decode())
            return httpx.Response(200, content=body)

    with StandIns(Clock()) as services:
        services.publish([PAPER])
        clients = Clients(services.url, transport=Recorder())
        with closing(clients.http):
            for question in QUESTIONS:
                QUESTIONS[question](clients, services.journal_feed("moths", [PAPER]))
    return replies


@pytest.mark.parametrize("question", QUESTIONS)
@settings(max_examples=60)
@given(data=st.data())
def test_a_mangled_reply_gives_sound_papers_or_a_recorded_failure(sound_replies, question, data):
    tokens = re.findall(r'"[^"]*"|\w+|\W', sound_replies[question])
    words = [at for at, token in enumerate(tokens) if len(token) > 1]
    debris = st.sampled_from(DEBRIS) | st.sampled_from(tokens) | st.text(max_size=5)
    for at in data.draw(st.lists(st.sampled_from(words), min_size=1, max_size=3)):
        tokens[at] = data.draw(debris)
    clients = canned("".join(tokens), httpx.Response(503))
    found = None
    with suppress(SourceUnavailableError):
        found = QUESTIONS[question](clients, "https://moths.example/feed")
    assert (found is None) == bool(clients.limiter.failures)
    for paper in (each for each in found or () if isinstance(each, Paper)):
        assert paper.identifiers == {paper.id, *paper.aliases}
        assert not paper.date or parse_date(paper.date) == paper.date


@given(st.text(max_size=30))
@settings(max_examples=40)
def test_whatever_is_typed_as_a_name_makes_a_valid_query(empty_dblp, typed):
    with suppress(InputError):
        assert empty_dblp.find_people(typed) == []


@pytest.fixture(scope="module")
def empty_dblp():
    with StandIns() as services, closing((clients := Clients(services.url)).http):
        yield clients.sparql
