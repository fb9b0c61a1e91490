"""What alerts owe in a simulated quarter, worked out from the papers alone.

Nothing here uses the product's parser, matcher or store. Each alert is drawn as its text together
with a test of a paper.
"""

import random
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import compress, cycle, pairwise

USUAL_DELAY = timedelta(weeks=2)
_RECENT = timedelta(weeks=6)
"""A newcomer may be told of citations as recent as this, but need not be."""
CITED_YOU = "Cited you"
HARDSHIPS = ("over six weeks late", "in no watched category", "only at OpenAlex", "withheld")


@dataclass(frozen=True)
class Promise:
    reader: str
    name: str
    query: str
    fits: Callable
    cited: frozenset = frozenset()
    """The papers whose citations it reports."""
    daily: bool = False


class Trial:
    """The papers as sources with the usual gaps give them, and the alerts of the readers."""

    def __init__(self, papers, readers, start, end, alerts, seed=0):
        self._chance = chance = random.Random(seed)
        self._start, self._end = start, end
        theirs = {p.id for p in papers if any(author.name in readers for author in p.authors)}
        new = [p.id for p in papers if p.date > str(start)]
        others = [key for key in new if key not in theirs]
        self.elsewhere = set(chance.sample(others, len(others) // 5))
        """They are in no category that anyone watches. Half are articles that only OpenAlex has."""
        dois = {key: f"10.5555/article{n}" for n, key in enumerate(sorted(self.elsewhere)[::2])}
        self.papers = [self._moved(paper, dois) for paper in papers]
        self.only_openalex = set(dois.values())
        self.elsewhere = {dois.get(key, key) for key in self.elsewhere}
        new = [dois.get(key, key) for key in new]
        self.withheld = set(chance.sample(new, len(new) // 10))
        self.without_html = set(chance.sample(new, len(new) // 3))
        self.known_on = {paper.id: self._day_known(paper) for paper in self.papers}
        self.promises = list(map(self._cited_you, readers))
        drawn = zip(range(alerts), cycle(readers), self._queries(), strict=False)
        self.promises += (
            Promise(reader, f"Alert {n}", *query, daily=n % 5 == 4) for n, reader, query in drawn
        )

    def _moved(self, paper, dois):
        cited = paper.references and tuple(dois.get(key, key) for key in paper.references)
        paper = replace(paper, references=cited)
        if paper.id in dois:
            journal = {"kind": "journal", "venue": "Far Letters", "stream": None, "categories": ()}
            return replace(paper, id=dois[paper.id], aliases=(), **journal)
        if paper.id in self.elsewhere:
            return replace(paper, categories=("q-bio.NC",), aliases=(), stream=None)
        return paper

    def _day_known(self, paper):
        """A third of the new papers' references take up to ten weeks, and some old ones years."""
        day, luck = _day(paper), self._chance.random()
        if day > self._start and luck < 1 / 3:
            return day + timedelta(days=self._chance.randrange(70))
        if day < self._start - _RECENT and luck < 0.02:
            return self._start + timedelta(self._chance.randint(2, (self._end - self._start).days))
        return day + USUAL_DELAY

    def arrange(self, services):
        services.reference_delays.update({p.id: self.known_on[p.id] - _day(p) for p in self.papers})
        services.semantic_scholar.unknown = self.only_openalex
        services.semantic_scholar.withheld = self.withheld
        services.arxiv_html.pages = dict.fromkeys(self.without_html)

    def _cited_you(self, reader):
        own = frozenset(p.id for p in self.papers if reader in (a.name for a in p.authors))
        return Promise(
            reader, CITED_YOU, "cites:me", lambda p: p.id not in own and _cites(p, own), own
        )

    def _queries(self):
        """Yield different queries, each with its test and the papers that it watches."""
        new = [paper for paper in self.papers if paper.date > str(self._start)]
        titles = [re.findall("[a-z]+", paper.title.lower()) for paper in new]
        words = _commonest(w for title in titles for w in title if _is_plain(w))
        phrases = _commonest(p for t in titles for p in pairwise(t) if all(map(_is_plain, p)))
        family = (author.name.split()[-1] for paper in new for author in paper.authors)
        names = _commonest(name for name in family if re.fullmatch("[A-Z][a-z]{4,}", name))
        old = {p.id for p in self.papers if p.date < str(self._start)}
        cited = _commonest(key for paper in new for key in paper.references or () if key in old)
        for phrase, name, key in zip(phrases, names, cited, strict=False):
            yield from _of_each_kind(*self._chance.sample(words, 2), phrase, name, key)

    def tally(self, digests):
        """Count, for "Cited you" and for the other alerts, what was owed and what became of it."""
        counts, faults = {True: Counter(), False: Counter()}, []
        for promise in self.promises:
            alerts = (alert for digest in digests[promise.reader] for alert in digest.alerts)
            hits = [hit for alert in alerts if alert.name == promise.name for hit in alert.hits]
            times, count = Counter(hit.paper.id for hit in hits), counts[promise.name == CITED_YOU]
            named = {hit.paper.id: {citation.id for citation in hit.cites} for hit in hits}
            count["quoted"] += sum(any(c.sentence for c in hit.cites) for hit in hits)
            for paper in self.papers:
                if fault := self._fault(promise, paper, times.pop(paper.id, 0), named, count):
                    faults.append((fault, promise.reader, promise.query, paper.id))
            faults += (("unknown paper", promise.reader, promise.query, key) for key in times)
        return counts[True], counts[False], faults

    def _fault(self, promise, paper, times, named, count):
        if not promise.fits(paper):
            return "does not fit" if times else None
        day, known = _day(paper), self.known_on[paper.id]
        is_old = day < self._start - _RECENT and known <= self._start
        if promise.cited:
            is_owed = self._start < known <= self._end
        else:
            is_owed = day > self._start and paper.id not in self.elsewhere
        count["old"] += bool(is_old and promise.cited)
        if is_owed:
            count.update(self._hardships(paper) if promise.cited else [], owed=1, once=times == 1)
        if times > 1:
            return "repeated"
        if not times:
            return "missed" if is_owed else None
        truly = promise.cited.intersection(paper.references or ())
        if truly and not (named[paper.id] and named[paper.id] <= truly):
            return "names the wrong paper"
        return "old" if is_old else None

    def _hardships(self, paper):
        is_late = self.known_on[paper.id] - _day(paper) > _RECENT
        among = (paper.id in ids for ids in (self.elsewhere, self.only_openalex, self.withheld))
        return list(compress(HARDSHIPS, (is_late, *among)))


def _of_each_kind(one, other, phrase, name, key):
    watched, words = frozenset([key]), " ".join(phrase)
    return [
        (f"cites:{key}", lambda p: _cites(p, watched), watched),
        (f'"{words}"', lambda p: _says(p, *phrase)),
        (f"title:{one} OR title:{other}", lambda p: _has(p.title, one) or _has(p.title, other)),
        (f"{one} NOT {other}", lambda p: _says(p, one) and not _says(p, other)),
        (f"author:{name}", lambda p: name in (author.name.split()[-1] for author in p.authors)),
        (f"{one} AND {other}", lambda p: _says(p, one) and _says(p, other)),
        (
            f"cites:{key} -title:{one}",
            lambda p: _cites(p, watched) and not _has(p.title, one),
            watched,
        ),
    ]


def _commonest(values):
    return [value for value, _ in Counter(values).most_common(40)]


def _is_plain(word):
    """Its plural, if it has one, is made by adding an s."""
    return len(word) > 4 and word[-1] not in "shxiy"


def _has(text, *words):
    phrase = "[^a-z0-9]+".join(f"{word}s?" for word in words)
    return bool(re.search(f"(?<![a-z0-9]){phrase}(?![a-z0-9])", text.lower()))


def _says(paper, *words):
    return _has(paper.title, *words) or _has(paper.abstract, *words)


def _cites(paper, keys):
    return not keys.isdisjoint(paper.references or ())


def _day(paper):
    return date.fromisoformat(paper.date)
