"""The papers that exist, and what the services can know of them at the clock's time."""

import datetime
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from citewire.model import identifiers
from citewire.model.paper import Paper


@dataclass(eq=False)
class Entry:
    paper: Paper
    number: int
    day: datetime.date
    """When it appears: on its date, or on the first day of its year."""
    revised: tuple[datetime.date, ...] = ()

    @cached_property
    def arxiv_id(self):
        return self._first(identifiers.arxiv_id)

    @cached_property
    def doi(self):
        return self._first(identifiers.doi)

    @cached_property
    def pmid(self):
        return self.own_id(identifiers.PUBMED)

    @cached_property
    def dblp_key(self):
        key = self._first(lambda identifier: identifier.startswith(identifiers.DBLP))
        return key and key.removeprefix(identifiers.DBLP)

    def own_id(self, prefix):
        own = self._first(lambda identifier: identifier.startswith(prefix))
        return own and own.removeprefix(prefix)

    def _first(self, test):
        return min(filter(test, self.paper.identifiers), default=None)


class Literature:
    def __init__(self, clock):
        self.clock = clock
        self.reference_delay = datetime.timedelta(0)
        self.reference_delays = {}
        self._entries = {}
        self._by_identifier = {}
        self._citing = defaultdict(set)
        self._versions = defaultdict(list)

    @property
    def today(self):
        return self.clock().astimezone(datetime.UTC).date()

    def add(self, paper):
        """A paper whose id is there already is revised today."""
        if old := self._entries.get(paper.id):
            entry = Entry(paper, old.number, old.day, (*old.revised, self.today))
        else:
            day = datetime.date.fromisoformat(f"{paper.date or self.today}-01-01"[:10])
            entry = Entry(paper, len(self._entries) + 1, day)
        self._entries[paper.id] = entry
        self._by_identifier.update(dict.fromkeys(paper.identifiers, paper.id))
        for reference in paper.references or ():
            self._citing[reference].add(paper.id)
        return entry

    def alias(self, identifier, entry):
        self._by_identifier[identifier] = entry.paper.id

    def link(self, one, other):
        self._versions[one].append(other)
        self._versions[other].append(one)

    def versions(self, entry):
        """Its preprint or its article, if that is out."""
        return list(filter(None, map(self.find, self._versions.get(entry.paper.id, ()))))

    def visible(self):
        today = self.today
        return [entry for entry in self._entries.values() if entry.day <= today]

    def find(self, identifier):
        entry = self._entries.get(self._by_identifier.get(identifiers.canonical(identifier)))
        return entry if entry and entry.day <= self.today else None

    def references(self, entry):
        """The identifiers that it cites, once they have been parsed."""
        delay = self.reference_delays.get(entry.paper.id, self.reference_delay)
        parsed = entry.day + delay <= self.today
        return (entry.paper.references or ()) if parsed else ()

    def citing(self, entry):
        """Newest first."""
        ids = set().union(*(self._citing.get(i, ()) for i in entry.paper.identifiers))
        entries = [self._entries[i] for i in ids if self.references(self._entries[i])]
        return sorted(entries, key=lambda entry: (entry.day, entry.number), reverse=True)
