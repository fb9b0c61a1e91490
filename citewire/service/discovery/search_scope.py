"""The papers that a query searches: the catalog, or a corpus file."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Protocol

from sqlmodel import Session

from citewire.discovery.literature import Literature
from citewire.index.index import Index
from citewire.model import matching
from citewire.model.paper import Paper
from citewire.model.records import Origin
from citewire.service.indexing.indexing import Indexed
from citewire.service.indexing.live_index import former_keys, published
from citewire.service.installation import Installation
from citewire.store import catalog, retractions


class SearchScope(Protocol):
    name: str

    @property
    def literature(self) -> Literature: ...

    def recognised(self, entries: Sequence[Paper]) -> list[str | None]:
        """Return each entry's id in the index, matched by identifier or title, authors and year."""

    def titled(self, title_key: str) -> set[str]:
        """Return the ids of the papers with this `matching.title_key`."""

    def papers(self, ids: Iterable[str]) -> dict[str, Paper]: ...

    def retracted(self, identifiers: Collection[str]) -> set[str]:
        """Return those that are listed as retracted. The scope need not have their papers."""


class Corpus:
    name = "the corpus"

    def __init__(self, papers: Iterable[Paper]) -> None:
        self._papers = {paper.id: paper for paper in papers}

    @cached_property
    def literature(self) -> Literature:
        return Literature(Index.build(list(self._papers.values())))

    def recognised(self, entries: Sequence[Paper]) -> list[str | None]:
        return [e.id if e.id in self._papers else self._recognised(e) for e in entries]

    def titled(self, title_key: str) -> set[str]:
        return set(self._by_title.get(title_key, ()))

    def papers(self, ids: Iterable[str]) -> dict[str, Paper]:
        return {key: self._papers[key] for key in ids}

    def retracted(self, identifiers: Collection[str]) -> set[str]:
        return set()

    def _recognised(self, entry: Paper) -> str | None:
        if known := entry.identifiers & self._by_identifier.keys():
            return self._by_identifier[min(known)]
        key = matching.title_key(entry)
        alike = self.titled(key) if key else ()
        return min((i for i in alike if matching.same_paper(entry, self._papers[i])), default=None)

    @cached_property
    def _by_identifier(self) -> dict[str, str]:
        return {i: paper.id for paper in self._papers.values() for i in paper.identifiers}

    @cached_property
    def _by_title(self) -> dict[str | None, list[str]]:
        ids = defaultdict(list)
        for paper in self._papers.values():
            ids[matching.title_key(paper)].append(paper.id)
        return ids


class Catalog:
    """The papers of one version of the index, without subscribers' private uploads."""

    name = "the catalog"

    def __init__(self, app: Installation, session: Session, indexed: Indexed | None = None) -> None:
        """By default, that is the version which pages read."""
        self._app, self.session, self._indexed = app, session, indexed

    @cached_property
    def literature(self) -> Literature:
        return literature_of(self._indexed or published(self._app, self.session))

    def recognised(self, entries: Sequence[Paper]) -> list[str | None]:
        found = catalog.recognised(self.session, entries)
        keys = catalog.keys(self.session, filter(None, found))
        former = former_keys(self.session, self.literature.index, keys.values())
        indexed = {name: min(former.get(key, [key]), default=None) for name, key in keys.items()}
        return [indexed.get(name or "") for name in found]

    def titled(self, title_key: str) -> set[str]:
        records = catalog.titled(self.session, [title_key]).get(title_key, ())
        public = [record.paper for _, record in records if record.origin is not Origin.UPLOAD]
        return set(filter(None, self.recognised(public)))

    def papers(self, ids: Iterable[str]) -> dict[str, Paper]:
        """A paper that has merged since it was indexed keeps the id that the index knows."""
        index, papers = self.literature.index, catalog.papers(self.session, ids)
        for key, paper in papers.items():
            if key != paper.id and key in index:
                papers[key] = replace(paper, id=key, aliases=(paper.id, *paper.aliases))
        return papers

    def retracted(self, identifiers: Collection[str]) -> set[str]:
        return retractions.among(self.session, identifiers)


def literature_of(indexed: Indexed) -> Literature:
    if "literature" not in indexed.shared:
        indexed.shared["literature"] = Literature(indexed.index, ~indexed.index.uploaded)
    literature: Literature = indexed.shared["literature"]
    return literature
