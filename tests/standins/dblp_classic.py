"""DBLP's search API, person pages and feeds of volumes, in XML."""

import re
from typing import NamedTuple

from citewire.model import names
from tests.standins.messages import NOT_FOUND, Response, tag

_MAX_HITS = 100  # Fewer than the 1,000 that the API documents, to make clients page by `sent`.


class _Type(NamedTuple):
    rdf: str
    element: str
    label: str


_TYPES = {
    "conference": _Type("Inproceedings", "inproceedings", "Conference and Workshop Papers"),
    "journal": _Type("Article", "article", "Journal Articles"),
    "preprint": _Type("Informal", "article", "Informal and Other Publications"),
    "proceedings": _Type("Editorship", "proceedings", "Editorship"),
}


class Record:
    """A paper as DBLP spells it."""

    def __init__(self, entry):
        self.paper = paper = entry.paper
        self.key, self.year = entry.dblp_key, entry.day.year
        self.type = _TYPES.get(paper.kind, _Type("Data", "data", "Data and Artifacts"))
        self.title = paper.title + "." * (not paper.title.endswith(("?", "!", ".")))
        self.stream = paper.stream or self.key.rpartition("/")[0]
        self.arxiv_id = entry.arxiv_id if paper.kind == "preprint" else None
        if self.arxiv_id:
            self.venue, self.doi = "CoRR", f"10.48550/arXiv.{self.arxiv_id}"
            self.link = f"https://arxiv.org/abs/{self.arxiv_id}"
        else:
            self.venue, self.doi = paper.venue, entry.doi
            self.link = f"https://doi.org/{self.doi}" if self.doi else paper.url


def answer(request, people, records):
    if request.path == "search/author/api":
        hits = [_author_hit(p) for p in people.values() if _matches(request.query["q"], p)]
        return _result(hits, request.query)
    if request.path == "search/publ/api":
        stream = re.fullmatch(r"stream:streams/(.+):", request.query["q"])[1]
        found = sorted((r for r in records if r.stream == stream), key=lambda r: -r.year)
        return _result(list(map(_paper_hit, found)), request.query)
    if feed := re.fullmatch(r"feed/streams/(.+)\.rss", request.path):
        years = sorted({record.year for record in records if record.stream == feed[1]})
        volumes = (tag("link", f"https://dblp.org/db/{feed[1]}/{year}.html") for year in years)
        items = "".join(f"<item>{volume}</item>" for volume in volumes)
        return Response(f'<rss version="2.0"><channel>{items}</channel></rss>')
    page = re.fullmatch(r"pid/(.+)\.xml", request.path)
    if not page or page[1] not in people:
        return NOT_FOUND
    return Response(_person_page(people[page[1]], people.values(), records))


def _matches(query, person):
    """Every term must match a word of a name: by prefix, or whole after `$`. `|` means or."""
    terms = [re.compile(term) for term in query.split()]
    return any(
        all(any(map(term.match, names.fold(name).split())) for term in terms)
        for name in (person.name, *person.aliases)
    )


def _result(hits, query):
    first = int(query.get("f", 0))
    sent = hits[first : first + min(int(query.get("h", 30)), _MAX_HITS)]
    listed = "".join(f"<hit><info>{hit}</info></hit>" for hit in sent)
    counts = f'total="{len(hits)}" sent="{len(sent)}" first="{first}"'
    return Response(
        f'<result><status code="200">OK</status><hits {counts}>{listed}</hits></result>'
    )


def _author_hit(person):
    aliases = "".join(tag("alias", alias) for alias in person.aliases)
    return (
        f"{tag('author', person.name)}<aliases>{aliases}</aliases>"
        f"<notes>{tag('note', person.affiliation, type='affiliation')}</notes>"
        f"<url>https://dblp.org/pid/{person.pid}</url>"
    )


def _authors(record, role="author"):
    return "".join(tag(role, author.name, pid=author.pid) for author in record.paper.authors)


def _paper_hit(record):
    fields = {
        "title": record.title,
        "venue": record.venue,
        "year": record.year,
        "type": "Withdrawn Items" if record.paper.withdrawn else record.type.label,
        "key": record.key,
        "doi": record.doi and record.doi.upper(),
        "ee": record.link,
    }
    return f"<authors>{_authors(record)}</authors>" + "".join(map(tag, fields, fields.values()))


def _person(person):
    mixed = ' publtype="disambiguation"' * person.ambiguous
    spellings = "".join(tag("author", n, pid=person.pid) for n in (person.name, *person.aliases))
    note = tag("note", person.affiliation, type="affiliation")
    return f'<person key="homepages/{person.pid}"{mixed}>{spellings}{note}</person>'


def _person_page(person, people, records):
    name = names.without_number(person.name)
    namesakes = (p for p in people if p != person and names.without_number(p.name) == name)
    homonyms = "".join(f"<h>{_person(namesake)}</h>" for namesake in namesakes)
    own = [r for r in records if any(author.pid == person.pid for author in r.paper.authors)]
    listed = "".join(map(_listed, sorted(own, key=lambda record: -record.year)))
    return (
        f'<dblpperson pid="{person.pid}" n="{len(own)}">{_person(person)}'
        f"<homonyms>{homonyms}</homonyms>{listed}</dblpperson>"
    )


def _listed(record):
    element = record.type.element
    informal = ' publtype="informal"' * (record.type.rdf == "Informal")
    publtype = ' publtype="withdrawn"' if record.paper.withdrawn else informal
    fields = {
        "title": record.title,
        "year": record.year,
        "journal" if element == "article" else "booktitle": record.venue,
        "volume": record.arxiv_id and f"abs/{record.arxiv_id}",
        "ee": record.link,
        "url": f"db/{record.stream}/index.html",
    }
    body = _authors(record, "editor" if element == "proceedings" else "author")
    body += "".join(map(tag, fields, fields.values()))
    return f'<r><{element} key="{record.key}"{publtype}>{body}</{element}></r>'
