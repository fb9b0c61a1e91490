"""Papers' bibliographies, from the HTML that arXiv makes of most new papers."""

from citewire.formats.arxiv_html import Reference, read_bibliography
from citewire.sources.http import BadReplyError, Http
from citewire.sources.rate_limits import Source

# arXiv's robots.txt allows /html, with a Crawl-delay of 15 seconds.
ARXIV_HTML = Source("arXiv HTML", interval=15.0)
REFUSED = "it refused access (HTTP 403), so it is left alone for 30 days"
"""arXiv takes a robot that goes on after status 403 for an attack."""


class ArxivHtml:
    def __init__(self, http: Http, *, url: str, source: Source = ARXIV_HTML) -> None:
        self.source = source
        self._http = http
        self._url = url.rstrip("/")

    def bibliography(self, arxiv_id: str) -> list[Reference] | None:
        """Return the entries of the paper's bibliography, or None if arXiv has no HTML of it."""
        address = f"{self._url}/{arxiv_id}"
        with self._http.request(self.source, address, expect=[403, 404], web_page=True) as reply:
            if reply.status == 403:
                raise BadReplyError(REFUSED)
            return read_bibliography(reply.body) if reply.status == 200 else None
