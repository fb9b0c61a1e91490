"""Alerts' hits as a digest stores them, by their ids alone, and the reading of their papers."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

from sqlmodel import Session

from citewire.model.alerts import HANDFUL, AlertHits, Citation, Hit
from citewire.model.paper import Paper
from citewire.store import catalog, citations

_MOST_CACHED = 8000
"""More than a week of arXiv."""


@dataclass(frozen=True, slots=True)
class HitIds:
    """An `AlertHits` without the papers' text."""

    id: int
    name: str
    papers: tuple[str, ...]
    is_cited_you: bool = False
    cites: Mapping[str, Sequence[str]] = field(default_factory=dict)
    repeats: tuple[str, ...] = ()
    omitted: int = 0

    @classmethod
    def of(cls, alert: AlertHits) -> Self:
        return cls(
            alert.id,
            alert.name,
            tuple(hit.paper.id for hit in alert.hits),
            alert.is_cited_you,
            {hit.paper.id: [one.id for one in hit.cites] for hit in alert.hits if hit.cites},
            tuple(hit.paper.id for hit in alert.hits if hit.is_repeat),
        )

    def handful(self) -> Self:
        repeats = set(self.repeats)
        return self._only([key for key in self.papers if key not in repeats][:HANDFUL])

    def page(self, offset: int, limit: int) -> Self:
        return self._only(self.papers[offset : offset + limit])

    def _only(self, keys: Sequence[str]) -> Self:
        return replace(self, papers=tuple(keys), omitted=len(self.papers) - len(keys))


def read(
    session: Session, lists: Sequence[Iterable[HitIds]], cache: dict[str, Hit] | None = None
) -> list[tuple[AlertHits, ...]]:
    """Returns each list of alerts with its papers. A paper is read once, however many have it.

    With a `cache`, that holds for later calls too.
    """
    every = [one for alerts in lists for one in alerts]
    citing = [(key, one.cites[key]) for one in every for key in one.cites.keys() & one.papers]
    cited = {key for _, keys in citing for key in keys}
    plain = _plain_hits(session, {key for one in every for key in one.papers}, cache)
    papers = catalog.papers(session, cited)
    sentences = citations.sentences(session, {key for key, _ in citing})
    uploads = catalog.unvouched(session, cited)

    def citation(alert: HitIds, hit: Paper, key: str) -> Citation:
        # Anyone can watch the id of somebody else's upload, and must not learn its title.
        is_known = key in papers and (alert.is_cited_you or key not in uploads)
        paper = papers[key] if is_known else Paper(id=key, title="")
        return Citation(paper.id, paper.title or key, sentences.get(hit.id, {}).get(paper.id))

    def with_papers(alert: HitIds) -> AlertHits:
        repeats = set(alert.repeats)
        hits: dict[str, Hit] = {}  # Two of them may have merged.
        for key in filter(plain.__contains__, alert.papers):
            hit = plain[key]
            if key in repeats or key in alert.cites:
                cites = (citation(alert, hit.paper, one) for one in alert.cites.get(key, ()))
                hit = Hit(hit.paper, tuple(cites), key in repeats)
            hits.setdefault(hit.paper.id, hit)
        listed = tuple(hits.values())
        return AlertHits(alert.name, listed, alert.is_cited_you, alert.omitted, alert.id)

    return [tuple(map(with_papers, alerts)) for alerts in lists]


def _plain_hits(session: Session, keys: set[str], cache: dict[str, Hit] | None) -> dict[str, Hit]:
    found = {key: hit for key in keys if cache and (hit := cache.get(key))}
    for key, paper in catalog.papers(session, keys - found.keys()).items():
        found[key] = Hit(replace(paper, references=None))
    if cache is not None and len(cache) < _MOST_CACHED:
        cache.update(found)
    return found
