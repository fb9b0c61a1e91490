"""The real clients, wired to the stand-ins or to canned replies."""

import datetime
from contextlib import contextmanager

import httpx

from citewire.model.errors import SourceUnavailableError
from citewire.sources.arxiv.client import Arxiv
from citewire.sources.biorxiv import Biorxiv
from citewire.sources.crossref import Crossref
from citewire.sources.dblp.classic import DblpClassic
from citewire.sources.dblp.sparql import DblpSparql
from citewire.sources.europe_pmc import EuropePmc
from citewire.sources.http import Http
from citewire.sources.openalex.client import OpenAlex
from citewire.sources.openalex.people import OpenAlexPeople
from citewire.sources.rate_limits import Turn
from citewire.sources.semantic_scholar import SemanticScholar


class Clock:
    def __init__(self):
        self.now = datetime.datetime(2026, 8, 13, 12, tzinfo=datetime.UTC)

    def __call__(self):
        return self.now

    def advance(self, days):
        self.now += datetime.timedelta(days=days)


class OpenLimiter:
    """Makes nobody wait, and notes what a real limiter would record."""

    def __init__(self):
        self.turns = 0
        self.failures = []
        self.last_turn = None

    @contextmanager
    def turn(self, source):
        self.turns += 1
        self.last_turn = Turn()
        try:
            yield self.last_turn
        except SourceUnavailableError as error:
            self.failures.append(error)
            raise


class Clients:
    def __init__(self, url, key=None, **options):
        self.limiter = OpenLimiter()
        self.http = http = Http(self.limiter, offline=False, **options)
        self.arxiv = Arxiv(
            http,
            feed_url=f"{url}/arxiv",
            oai_url=f"{url}/arxiv/oai",
            api_url=f"{url}/arxiv/api/query",
        )
        self.biorxiv = Biorxiv(http, url=f"{url}/biorxiv")
        self.crossref = Crossref(http, url=f"{url}/crossref")
        self.europe_pmc = EuropePmc(http, url=f"{url}/europe_pmc")
        self.sparql = DblpSparql(http, url=f"{url}/dblp/sparql")
        self.classic = DblpClassic(http, url=f"{url}/dblp")
        self.semantic_scholar = SemanticScholar(http, url=f"{url}/semantic_scholar", key=key)
        self.openalex = OpenAlex(http, url=f"{url}/openalex", key=key)
        self.openalex_people = OpenAlexPeople(self.openalex)


def canned(*replies, **options):
    """Clients that hear these replies in turn, and the last for ever. No socket is opened.

    A reply is a body, a response or an exception. The requests are kept in `.requests`.
    """
    requests = []

    def answer(request):
        reply = replies[min(len(requests), len(replies) - 1)]
        requests.append(request)
        if isinstance(reply, Exception):
            raise reply
        return reply if isinstance(reply, httpx.Response) else httpx.Response(200, content=reply)

    options.setdefault("resolve", lambda host: ["1.2.3.4"])
    clients = Clients("https://service.example", transport=httpx.MockTransport(answer), **options)
    clients.requests = requests
    return clients
