"""DBLP through its search API, person pages and RSS feeds, for when they are open to scripts."""

import hashlib
import re
from collections.abc import Collection
from dataclasses import replace

from citewire.formats import dblp_search
from citewire.formats.dblp_records import checked_pid, checked_stream
from citewire.formats.dblp_xml import PersonPage, read_person
from citewire.formats.feeds import parse_feed
from citewire.formats.xml import Element, parse_xml
from citewire.model import identifiers, names
from citewire.model.paper import Paper
from citewire.model.people import Person
from citewire.sources.dblp import DBLP
from citewire.sources.dblp.spelling import Spelling
from citewire.sources.http import BadReplyError, Http
from citewire.sources.rate_limits import Source

_MAX_HITS = 1000


class DblpClassic:
    def __init__(self, http: Http, *, url: str, source: Source = DBLP) -> None:
        self.source = source
        self._http = http
        self._url = url.rstrip("/")

    def find_people(self, name: str) -> list[Person]:
        """Search by name. Recent titles are left out, as they take a request for each namesake."""
        spelling = Spelling(name)
        words = names.without_number(names.exact_key(name)).split()
        found = self._people(" ".join(map(_any_spelling, words)))
        if people := spelling.exact(found):
            return self._with_ambiguity(people)
        # The search matches prefixes, so a typo past a word's third letter does no harm.
        return spelling.near(found) or spelling.near(self._people(" ".join(w[:3] for w in words)))

    def person(self, pid: str) -> Person | None:
        page = self._page(pid)
        return page.person if page else None

    def person_with_orcid(self, orcid: str) -> Person | None:
        """Return None: the classic API cannot search by ORCID iD."""
        return None

    def publications(self, pid: str) -> list[Paper]:
        page = self._page(pid)
        return page.papers if page else []

    def venue(self, stream: str, since_year: int, known: Collection[str]) -> list[Paper]:
        """Return a venue's new papers. Hits come newest first, so paging stops at an old one."""
        query, papers = f"stream:streams/{checked_stream(stream)}:", list[Paper]()
        while True:
            page, total = self._search("publ", query, first=len(papers))
            papers += (dblp_search.paper(hit, stream) for hit in page)
            if len(papers) >= total or (papers[-1].year or since_year) < since_year:
                break
        return [
            paper
            for paper in dict.fromkeys(papers)
            if paper.title
            and (paper.year or 0) >= since_year
            and not any(i.startswith(identifiers.DBLP) and i in known for i in paper.identifiers)
        ]

    def volumes(self, stream: str) -> str | None:
        """Hash the venue's RSS feed, which lists its latest volumes but not their papers."""
        url = f"{self._url}/feed/streams/{checked_stream(stream)}.rss"
        with self._http.request(self.source, url, expect=[404, 410]) as reply:
            items = parse_feed(reply.body).entries if reply.status == 200 else []
        listed = sorted(f"{item.get('link')} {item.get('published')}" for item in items)
        return hashlib.sha256(ascii(listed).encode()).hexdigest()[:16] if listed else None

    def _people(self, query: str) -> list[Person]:
        page, _ = self._search("author", query, first=0)
        return [person for person in map(dblp_search.person, page) if person.pid]

    def _with_ambiguity(self, people: list[Person]) -> list[Person]:
        """Mark disambiguation pages, which only the page itself identifies as such."""
        shared = {names.without_number(p.name) for p in people if p.name[-1:].isdigit()}
        return [
            replace(person, ambiguous=page.person.ambiguous)
            if person.name in shared and person.pid and (page := self._page(person.pid))
            else person
            for person in people
        ]

    def _page(self, pid: str) -> PersonPage | None:
        url = f"{self._url}/pid/{checked_pid(pid)}.xml"
        with self._http.request(self.source, url, expect=[404, 410]) as reply:
            return read_person(reply.body) if reply.status == 200 else None

    def _search(self, subject: str, query: str, first: int) -> tuple[list[Element], int]:
        """Return one page of hits, and the total number of hits."""
        with self._http.request(
            self.source,
            f"{self._url}/search/{subject}/api",
            params={"q": query, "format": "xml", "h": _MAX_HITS, "f": first, "c": 0},
        ) as reply:
            root = parse_xml(reply.body)
            counts = root.find("hits")
            if counts is None or root.find("status[@code='200']") is None:
                raise BadReplyError("its reply is not a search result")
            page, total = counts.findall("hit/info"), counts.get("total", "")
            whole = counts.get("sent") == str(len(page)) and re.fullmatch("[0-9]{1,9}", total)
            if not whole or (not page and first < int(total)):
                raise BadReplyError("its reply holds only part of the answer")
            return page, int(total)


def _any_spelling(word: str) -> str:
    """Return a search term that finds both Muller and Mueller. The search ignores accents."""
    bare = names.search_key(word)
    umlauts = (
        f"{bare[: vowel.end()]}e{bare[vowel.end() :]}" for vowel in re.finditer("[aou]", bare)
    )
    return "|".join(f"{spelling}$" for spelling in dict.fromkeys([word, bare, *umlauts]))
