"""Journals' feeds, in RSS 1.0 as the large publishers send them."""

from html import escape

from citewire.model import identifiers
from tests.standins.messages import NOT_FOUND, Response, conditional, tag

_NAMESPACES = (
    'xmlns="http://purl.org/rss/1.0/" xmlns:dc="http://purl.org/dc/elements/1.1/" '
    'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"'
)


class Journal:
    too_many_requests = Response("Too Many Requests", "text/plain", 429, {"Retry-After": "120"})

    def __init__(self, literature):
        self.feeds = {}
        self._literature = literature

    def answer(self, request):
        if request.path not in self.feeds:
            return NOT_FOUND
        today = str(self._literature.today)
        items = "".join(_item(paper) for paper in self.feeds[request.path] if paper.date <= today)
        channel = f"<channel>{tag('title', request.path)}</channel>"
        return conditional(request, f"<rdf:RDF {_NAMESPACES}>{channel}{items}</rdf:RDF>")


def _item(paper):
    doi = min(filter(identifiers.doi, paper.identifiers), default=None)
    fields = [
        tag("title", paper.title),
        tag("link", paper.url or identifiers.address(paper.id)),
        tag("description", f"<p>{escape(paper.abstract)}</p>"),
        *(tag("dc:creator", author.name) for author in paper.authors),
        tag("dc:date", paper.date),
        tag("dc:identifier", doi and f"doi:{doi}"),
    ]
    return f"<item>{''.join(fields)}</item>"
