"""The loopback server: routing, a log of requests, and failures on demand."""

import datetime
import random
import threading
from collections import defaultdict
from dataclasses import dataclass, replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import parse_qsl, unquote, urlsplit

from tests.standins.arxiv import Arxiv
from tests.standins.arxiv_html import ArxivHtml
from tests.standins.biorxiv import Biorxiv
from tests.standins.crossref import Crossref
from tests.standins.dblp import Dblp
from tests.standins.europe_pmc import EuropePmc
from tests.standins.hugging_face import HuggingFace
from tests.standins.journal import Journal
from tests.standins.language_model import LanguageModel
from tests.standins.literature import Literature
from tests.standins.messages import Request, Response
from tests.standins.openalex import OpenAlex
from tests.standins.orcid import Orcid
from tests.standins.semantic_scholar import SemanticScholar
from tests.standins.zotero import Zotero

_STATUSES = ("400", "403", "406", "500", "504")
_MODES = ("down", "429", "challenge", "truncated", "disconnect", "stale", *_STATUSES)
_CHALLENGE = Response(
    "<!doctype html><html><title>Making sure you're not a bot!</title>"
    '<script src="/.within.website/x/main.mjs"></script></html>',
    "text/html",
)
_DOWN = Response("<html><h1>503 Service Unavailable</h1></html>", "text/html", 503)
_MAX_REQUEST_LINE = 8190


class Visit(NamedTuple):
    service: str
    time: datetime.datetime
    path: str
    """With the query."""
    body: bytes = b""


@dataclass
class _Failure:
    mode: str
    times: int | None
    rate: float
    random: random.Random


class StandIns:
    def __init__(self, clock=lambda: datetime.datetime.now(datetime.UTC)):
        self.requests = []
        self._literature = Literature(clock)
        self.reference_delays = self._literature.reference_delays
        """By paper id, the exceptions to `reference_delay`."""
        self.arxiv = Arxiv(self._literature)
        self.arxiv_html = ArxivHtml(self._literature)
        self.biorxiv = Biorxiv(self._literature)
        self.crossref = Crossref(self._literature)
        self.europe_pmc = EuropePmc(self._literature)
        self.dblp = Dblp(self._literature)
        self.semantic_scholar = SemanticScholar(self._literature)
        self.openalex = OpenAlex(self._literature)
        self.hugging_face = HuggingFace()
        self.orcid = Orcid()
        self.zotero = Zotero()
        self.language_model = LanguageModel()
        self.journal = Journal(self._literature)
        self._failures = defaultdict(dict)
        self._lock = threading.Lock()

    def __enter__(self):
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.answer = self._answer
        self.url = f"http://127.0.0.1:{self._server.server_port}"
        threading.Thread(target=self._server.serve_forever, args=[0.01], daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()

    def environment(self):
        return {
            "CITEWIRE_ARXIV_FEED_URL": f"{self.url}/arxiv",
            "CITEWIRE_ARXIV_OAI_URL": f"{self.url}/arxiv/oai",
            "CITEWIRE_ARXIV_API_URL": f"{self.url}/arxiv/api/query",
            "CITEWIRE_ARXIV_HTML_URL": f"{self.url}/arxiv_html",
            "CITEWIRE_BIORXIV_URL": f"{self.url}/biorxiv",
            "CITEWIRE_CROSSREF_URL": f"{self.url}/crossref",
            "CITEWIRE_EUROPE_PMC_URL": f"{self.url}/europe_pmc",
            "CITEWIRE_DBLP_SPARQL_URL": f"{self.url}/dblp/sparql",
            "CITEWIRE_DBLP_URL": f"{self.url}/dblp",
            "CITEWIRE_SEMANTIC_SCHOLAR_URL": f"{self.url}/semantic_scholar",
            "CITEWIRE_HUGGING_FACE_URL": f"{self.url}/hugging_face",
            "CITEWIRE_ORCID_URL": f"{self.url}/orcid",
            "CITEWIRE_ZOTERO_URL": f"{self.url}/zotero",
            "CITEWIRE_OPENALEX_URL": f"{self.url}/openalex",
        }

    @property
    def reference_delay(self):
        """How long after a paper's date its references, and so its citations, become known."""
        return self._literature.reference_delay

    @reference_delay.setter
    def reference_delay(self, delay):
        self._literature.reference_delay = delay

    def publish(self, papers):
        """Each paper appears once the clock has reached its date. Publishing again revises it."""
        with self._lock:
            for paper in papers:
                entry = self._literature.add(paper)
                for service in (self.crossref, self.dblp, self.semantic_scholar, self.openalex):
                    service.add(entry)

    def link(self, preprint, article):
        """Let the services know, once both are out, that the preprint became this article."""
        with self._lock:
            self._literature.link(preprint.id, article.id)

    def add_people(self, people):
        """Give DBLP aliases, affiliations and disambiguation pages. Authors need no adding."""
        with self._lock:
            self.dblp.add_people(people)

    def journal_feed(self, name, papers):
        """Serve these papers as a journal's feed, in place of any before. Returns its address."""
        with self._lock:
            self.journal.feeds[name] = list(papers)
        return f"{self.url}/journal/{name}"

    def fail(self, service, mode, times=1, *, only="", rate=1.0, seed=0):
        """Fail the next requests, or with `times=None` all of them until `recover`.

        `truncated` sends half a reply as if it were whole, and `disconnect` breaks off halfway.
        `stale` gives yesterday's arXiv feed, and leaves other requests alone.

        `only` limits the failure to requests with this text in their path, query or body:
        "api/query" for arXiv's export API, "conf/wing" for one venue, a paper's id for every
        batch that holds it. Failures with different texts add up.
        `rate` is the share of those requests that fail, drawn at random from `seed`.
        """
        assert hasattr(getattr(self, service), "answer")
        assert mode in _MODES
        with self._lock:
            self._failures[service][only] = _Failure(mode, times, rate, random.Random(seed))
            return self._failures[service][only]

    def recover(self, service, only=None):
        """End the service's failures, or the one that was limited to this text."""
        with self._lock:
            failures = self._failures[service]
            for text in list(failures) if only is None else [only]:
                failures.pop(text, None)

    def _answer(self, target, headers, body):
        address = urlsplit(target)
        name, _, path = unquote(address.path).removeprefix("/").partition("/")
        request = Request(path, dict(parse_qsl(address.query)), headers, body)
        service = getattr(self, name)
        with self._lock:
            self.requests.append(Visit(name, self._literature.clock(), target, body))
            match mode := self._failure(name, request):
                case "down":
                    return _DOWN
                case "challenge":
                    return _CHALLENGE
                case "429":
                    return service.too_many_requests
                case str() if mode in _STATUSES:
                    return Response("", "text/plain", int(mode))
                case "stale":
                    return service.answer(request, stale=True)
            if len(target) > _MAX_REQUEST_LINE:
                return Response("URI Too Long", "text/plain", 414)
            response = service.answer(request)
        if mode is None:
            return response
        promise = {"Content-Length": str(len(response.body))} if mode == "disconnect" else {}
        half = response.body[: len(response.body) // 2]
        return replace(response, body=half, headers=response.headers | promise)

    def _failure(self, service, request):
        sent = " ".join([request.path, *request.query.values(), request.body.decode()])
        for text, failure in self._failures[service].items():
            applies = text in sent and (failure.mode != "stale" or request.path.startswith("rss/"))
            if applies and failure.times != 0 and failure.random.random() < failure.rate:
                failure.times = failure.times and failure.times - 1
                return failure.mode
        return None


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        sent = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        response = self.server.answer(self.path, self.headers, sent)
        body = response.body.encode()
        self.send_response(response.status)
        headers = {"Content-Type": response.content_type, "Content-Length": str(len(body))}
        for name, value in (headers | response.headers).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def do_POST(self):
        self.do_GET()

    def log_message(self, *_):
        """Requests are listed in `StandIns.requests`."""
