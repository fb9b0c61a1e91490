"""The HTML of arXiv's papers, with a bibliography as BibTeX's plain style prints it."""

from html import escape

from citewire.model import identifiers, names
from tests.standins.messages import Response

_NO_PAGE = Response("<!DOCTYPE html><html><h1>No HTML for this paper</h1></html>", "text/html", 404)


class ArxivHtml:
    too_many_requests = Response("Rate exceeded.", "text/plain", 429)

    def __init__(self, literature):
        self._literature = literature
        self.pages = {}
        """By arXiv id, a page to serve in place of the usual one, or None for no page."""

    def answer(self, request):
        entry = self._literature.find(request.path)
        page = entry and self.pages.get(request.path, self._page(entry.paper))
        return Response(page, "text/html") if page else _NO_PAGE

    def _page(self, paper):
        cited = list(enumerate(paper.references or (), 1))
        text = " ".join(sentence(f'<a href="#bib.bib{n}">{n}</a>', "cite") for n, _ in cited)
        return page(text, [self._blocks(number, key) for number, key in cited])

    def _blocks(self, number, key):
        """Every other entry gives no identifier, if its title is known."""
        link = f"arXiv:{key}" if identifiers.arxiv_id(key) else key
        if not (entry := self._literature.find(key)):
            return [escape(link)]
        authors = " and ".join(names.without_number(a.name) for a in entry.paper.authors)
        ending = f"{link}, {entry.day.year}" if number % 2 else f"Preprint, {entry.day.year}"
        return [f"{escape(block)}." for block in (authors, entry.paper.title, ending)]


def sentence(number, tag=None):
    """The sentence that cites the entry of this number."""
    marker = f'<{tag} class="ltx_cite">[{number}]</{tag}>' if tag else f"[{number}]"
    return f"Our fictional method builds on that of {marker}."


def page(paragraph, entries):
    """A paragraph and the entries are given as HTML, each entry as a list of blocks."""
    items = (
        f'<li id="bib.bib{number}" class="ltx_bibitem">'
        f'<span class="ltx_tag ltx_tag_bibitem">[{number}]</span>'
        + "".join(f'<span class="ltx_bibblock">{block}</span>' for block in blocks)
        + "</li>"
        for number, blocks in enumerate(entries, 1)
    )
    return (
        f'<!DOCTYPE html><html><body><p class="ltx_p">{paragraph}</p>'
        f'<ul class="ltx_biblist">{"".join(items)}</ul></body></html>\n'
    )
