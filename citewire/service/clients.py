"""Builds the clients of the outside services from the settings."""

from dataclasses import replace

from citewire.settings import Settings, reveal
from citewire.sources.arxiv.client import ARXIV, Arxiv
from citewire.sources.arxiv.html import ArxivHtml
from citewire.sources.biorxiv import BIORXIV, Biorxiv
from citewire.sources.citers import CiterService
from citewire.sources.crossref import CROSSREF, Crossref
from citewire.sources.dblp import DBLP, Dblp
from citewire.sources.dblp.classic import DblpClassic
from citewire.sources.dblp.sparql import DblpSparql
from citewire.sources.enricher import Enricher
from citewire.sources.europe_pmc import EUROPE_PMC, EuropePmc
from citewire.sources.http import Http
from citewire.sources.hugging_face import HuggingFace
from citewire.sources.openalex.client import OPENALEX, OpenAlex
from citewire.sources.openalex.people import OpenAlexPeople
from citewire.sources.orcid import Orcid
from citewire.sources.rate_limits import RateLimiter, Source
from citewire.sources.semantic_scholar import SEMANTIC_SCHOLAR, SemanticScholar
from citewire.sources.summaries import SUMMARIES, Summarizer
from citewire.sources.zotero import Zotero

# What a free key is documented to allow.
_SEMANTIC_SCHOLAR_WITH_KEY = replace(SEMANTIC_SCHOLAR, interval=1.0, daily_requests=None)
_OPENALEX_WITH_KEY = replace(OPENALEX, daily_requests=10_000)


class Clients:
    def __init__(self, settings: Settings, limiter: RateLimiter) -> None:
        self.http = http = Http(limiter, offline=settings.offline, contact=settings.contact)
        self.arxiv = Arxiv(
            http,
            feed_url=settings.arxiv_feed_url,
            oai_url=settings.arxiv_oai_url,
            api_url=settings.arxiv_api_url,
            source=_limited(ARXIV, settings.arxiv_interval),
        )
        self.arxiv_html = ArxivHtml(http, url=settings.arxiv_html_url)
        self.biorxiv = Biorxiv(
            http, url=settings.biorxiv_url, source=_limited(BIORXIV, settings.biorxiv_interval)
        )
        self.crossref = Crossref(
            http,
            url=settings.crossref_url,
            contact=settings.contact,
            source=_limited(CROSSREF, settings.crossref_interval, settings.crossref_daily_requests),
        )
        self.europe_pmc = EuropePmc(
            http,
            url=settings.europe_pmc_url,
            source=_limited(
                EUROPE_PMC, settings.europe_pmc_interval, settings.europe_pmc_daily_requests
            ),
        )
        dblp = _limited(DBLP, settings.dblp_interval)
        self.dblp: Dblp = (
            DblpSparql(http, url=settings.dblp_sparql_url, source=dblp)
            if settings.dblp_api == "sparql"
            else DblpClassic(http, url=settings.dblp_url, source=dblp)
        )
        self.semantic_scholar = SemanticScholar(
            http,
            url=settings.semantic_scholar_url,
            key=reveal(settings.semantic_scholar_key),
            source=_limited(
                _SEMANTIC_SCHOLAR_WITH_KEY if settings.semantic_scholar_key else SEMANTIC_SCHOLAR,
                settings.semantic_scholar_interval,
                settings.semantic_scholar_daily_requests,
            ),
        )
        self.openalex = openalex = OpenAlex(
            http,
            url=settings.openalex_url,
            key=reveal(settings.openalex_key),
            source=_limited(
                _OPENALEX_WITH_KEY if settings.openalex_key else OPENALEX,
                settings.openalex_interval,
                settings.openalex_daily_requests,
            ),
        )
        self.openalex_people = OpenAlexPeople(openalex)
        self.hugging_face = HuggingFace(http, url=settings.hugging_face_url)
        self.orcid = Orcid(http, url=settings.orcid_url)
        self.zotero = Zotero(http, url=settings.zotero_url)
        self.summarizer = None
        if settings.summary_url and settings.summary_model:
            self.summarizer = Summarizer(
                http,
                url=settings.summary_url,
                model=settings.summary_model,
                key=reveal(settings.summary_key),
                source=_limited(SUMMARIES, None, settings.summary_daily_requests),
            )
        self.enrichers: list[Enricher] = [
            self.semantic_scholar,
            openalex,
            self.crossref,
            self.europe_pmc,
        ]
        """In the order in which they are asked. Only the first knows preprints' references."""
        self.citer_services: list[CiterService] = [self.semantic_scholar, openalex]

    def citer_service(self, source_name: str) -> CiterService | None:
        return next((s for s in self.citer_services if s.source.name == source_name), None)


def _limited(source: Source, interval: float | None, daily_requests: int | None = None) -> Source:
    interval = source.interval if interval is None else interval
    return replace(
        source, interval=interval, daily_requests=daily_requests or source.daily_requests
    )
