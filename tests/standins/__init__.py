"""Stand-ins for the outside services: one loopback server that speaks all their protocols.

    with StandIns(clock) as services:
        services.publish(papers)
        os.environ.update(services.environment())

The services are named `arxiv`, `biorxiv`, `crossref`, `dblp`, `europe_pmc`, `semantic_scholar`,
`openalex` and `journal`.
"""

from tests.standins.server import StandIns

__all__ = ["StandIns"]
