"""What mail, feeds and pages say of a paper, whoever reads them."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

from citewire.display.readable import byline, gist_of, readable, shorten
from citewire.model import identifiers
from citewire.model.abstracts.code import code_link
from citewire.model.paper import Paper

_LONGEST_URL = 1000


@dataclass(frozen=True)
class PaperText:
    """Plain text of a bounded length, without TeX."""

    paper: Paper
    title: str
    byline: str
    short_byline: str
    """Such as "Ada Quill et al."."""
    published: str
    url: str | None
    links: dict[str, str]
    """Its other URLs, such as those of the PDF and the code, by their labels."""

    @cached_property
    def gist(self) -> str:
        """It costs more than all the rest, and most hits of alerts are shown without it."""
        return readable(gist_of(self.paper))


@lru_cache(maxsize=4096)  # A week's papers recur in many digests, and each has two parts.
def text_of(paper: Paper) -> PaperText:
    known = {**addresses_of(paper), "Code": code_link(paper.abstract)}
    links = {label: url for label, url in known.items() if url and len(url) <= _LONGEST_URL}
    url = links.pop(next(iter(known)), None)
    return PaperText(
        paper=paper,
        title=shorten(readable(paper.title), 300) or paper.id,
        byline=byline(paper.authors),
        short_byline=_short_byline(paper),
        published=published(paper),
        url=url,
        links=links,
    )


def published(paper: Paper) -> str:
    """Return the venue and date, such as `arXiv cs.CL, 2026-06-24`."""
    venue = paper.venue
    if not venue and identifiers.arxiv_id(paper.id):
        venue = " ".join(["arXiv", *paper.categories[:1]])
    return ", ".join(filter(None, [shorten(readable(venue or ""), 80), paper.date]))


def addresses_of(paper: Paper) -> dict[str, str]:
    """Return the URLs of a paper by their labels, best first."""
    known = sorted(paper.identifiers)
    found: dict[str, str | None] = {}
    if arxiv := next(filter(identifiers.arxiv_id, known), None):
        found |= {"Abstract": identifiers.address(arxiv), "PDF": f"https://arxiv.org/pdf/{arxiv}"}
    if doi := paper.doi:
        found["DOI"] = identifiers.address(doi)
    if not found:
        on_the_web = paper.url and paper.url.startswith(("https://", "http://"))
        found["Page"] = paper.url if on_the_web else identifiers.address(paper.id)
    return {label: url for label, url in found.items() if url}


def address_of(paper: Paper) -> str | None:
    """Return the best URL of a paper, if it has any."""
    return next(iter(addresses_of(paper).values()), None)


def _short_byline(paper: Paper) -> str:
    if len(paper.authors) <= 2:
        return " & ".join(byline([author]) for author in paper.authors)
    return f"{byline(paper.authors[:1])} et al."
