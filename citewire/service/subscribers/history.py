"""A subscriber's past digests and ratings."""

from dataclasses import dataclass

from citewire.model.digest import Digest, Item
from citewire.model.paper import Paper
from citewire.model.text import prefix_search
from citewire.service.installation import Installation
from citewire.store import catalog, digests, feedback
from citewire.store.owners import Owner


@dataclass(frozen=True, slots=True)
class RatedPaper:
    paper: Paper
    relevant: bool
    catalogued: bool
    """False if only an upload describes the paper, so that it has no page."""


def past_digests(
    app: Installation, owner: Owner, offset: int, limit: int, *, whole: bool = True
) -> list[Digest]:
    """Return the owner's digests, the newest first. Only a search needs them `whole`."""
    with app.database.read() as session:
        return digests.of(
            session, owner, offset=offset, limit=limit, abstracts=whole, all_hits=whole
        )


def search(past: list[Digest], query: str) -> list[Item]:
    """Return the papers in which every word of the query starts a word, newest first."""
    fits = prefix_search(query)
    hits: dict[str, Item] = {}
    for item in (item for digest in past for item in _every_item(digest)):
        paper = item.paper
        parts = [paper.title, paper.abstract, paper.venue or "", *(a.name for a in paper.authors)]
        if fits(" ".join(parts)):
            hits.setdefault(paper.id, item)
    return list(hits.values())


def _every_item(digest: Digest) -> list[Item]:
    hits = (Item(hit.paper, 0, f"From “{a.name}”.") for a in digest.alerts for hit in a.hits)
    return [*digest.chosen, *hits, *digest.runners_up]


def rated_papers(
    app: Installation, subscriber_id: int, *, offset: int = 0, limit: int | None = None
) -> list[RatedPaper]:
    """Return the papers that the subscriber has rated, the latest rating first."""
    with app.database.read() as session:
        verdicts = feedback.latest(session, subscriber_id, offset, limit)
        papers, uploaded = catalog.papers(session, verdicts), catalog.unvouched(session, verdicts)
    return [RatedPaper(papers[key], said, key not in uploaded) for key, said in verdicts.items()]
