"""Semantic Scholar's Graph API: the batch endpoint, a paper's citations and the title match."""

import hashlib
import json
import re

from rapidfuzz import process

from citewire.model import identifiers, names
from tests.standins.messages import NOT_FOUND, as_json

_MAX_IDS = 500
_TYPES = {"conference": ["JournalArticle", "Conference"]}


class SemanticScholar:
    too_many_requests = as_json({"message": "Too Many Requests.", "code": "429"}, 429)

    def __init__(self, literature):
        self.max_bytes = 10_000_000
        self.longest_page = 1000
        self.unknown, self.withheld = set(), set()
        """The ids of papers that it lacks, and of those whose references it may not show."""
        self._literature = literature

    def add(self, entry):
        self._literature.alias(identifiers.SEMANTIC_SCHOLAR + _paper_id(entry), entry)

    def answer(self, request):
        fields = request.query.get("fields", "title").split(",")
        if request.path == "paper/batch":
            return self._batch(json.loads(request.body)["ids"], fields)
        if request.path == "paper/search/match":
            return self._match(request.query["query"], fields)
        citations = re.fullmatch(r"paper/(.+)/citations", request.path)
        if not citations:
            return NOT_FOUND
        if not (entry := self._find(citations[1])):
            return as_json({"error": f"Paper with id {citations[1]} not found"}, 404)
        start, limit = int(request.query.get("offset", 0)), int(request.query.get("limit", 100))
        if start + limit >= 10_000:
            return as_json({"error": "offset + limit must be < 10000"}, 400)
        end, citing = start + min(limit, self.longest_page), self._citing(entry)
        data = [{"citingPaper": self._record(paper, fields)} for paper in citing[start:end]]
        return as_json({"offset": start, "data": data} | ({"next": end} if citing[end:] else {}))

    def _citing(self, entry):
        return [e for e in self._literature.citing(entry) if e.paper.id not in self.unknown]

    def _match(self, query, fields):
        entries = self._literature.visible()
        titles = [entry.paper.title for entry in entries]
        best = process.extractOne(query, titles, processor=names.fold, score_cutoff=90)
        if not best:
            return as_json({"error": "Title match not found"}, 404)
        return as_json({"data": [self._record(entries[best[2]], fields) | {"matchScore": best[1]}]})

    def _find(self, spelling):
        scheme, _, rest = spelling.partition(":")
        known_as = {"ARXIV": rest, "DOI": rest, "PMID": spelling}
        entry = self._literature.find(known_as.get(scheme, identifiers.SEMANTIC_SCHOLAR + spelling))
        return entry if entry and entry.paper.id not in self.unknown else None

    def _batch(self, ids, fields):
        if len(ids) > _MAX_IDS:
            return as_json({"error": f"Cannot process more than {_MAX_IDS} ids"}, 400)
        entries = list(map(self._find, ids))
        if not any(entries):
            return as_json({"error": "No valid paper ids given"}, 400)
        records = [entry and self._record(entry, fields) for entry in entries]
        room = 9999
        for record in filter(None, records):
            for links in record.keys() & {"references", "citations"}:
                record[links] = record[links][:room]
                room -= len(record[links])
        response = as_json(records)
        if len(response.body) > self.max_bytes:
            return as_json({"error": "Response would exceed maximum size."}, 400)
        return response

    def _record(self, entry, fields):
        record = {"paperId": _paper_id(entry)}
        for field in dict.fromkeys(field.partition(".")[0] for field in fields):
            nested = [f.partition(".")[2] for f in fields if f.startswith(f"{field}.")]
            record[field] = self._field(entry, field, nested)
        return record

    def _field(self, entry, field, nested):
        if field == "references":
            shown = () if entry.paper.id in self.withheld else self._literature.references(entry)
            return [self._reference(identifier, nested) for identifier in shown]
        if field == "citations":
            return [self._record(citing, nested) for citing in self._citing(entry)]
        if field == "citationCount":
            return len(self._citing(entry))
        return _FIELDS[field](entry)

    def _reference(self, identifier, fields):
        if entry := self._literature.find(identifier):
            return self._record(entry, fields)
        external = _external(identifiers.arxiv_id(identifier), identifiers.doi(identifier), None)
        return {"paperId": _hash(identifier) if external else None, "externalIds": external or None}


def _hash(identifier):
    return hashlib.sha256(identifier.encode()).hexdigest()[:40]


def _paper_id(entry):
    return entry.own_id(identifiers.SEMANTIC_SCHOLAR) or _hash(entry.paper.id)


def _external(arxiv_id, doi, dblp_key, pmid=None):
    known = {"ArXiv": arxiv_id, "DOI": doi and doi.upper(), "DBLP": dblp_key, "PubMed": pmid}
    return {name: value for name, value in known.items() if value}


_FIELDS = {
    "paperId": _paper_id,
    "externalIds": lambda e: (
        _external(e.arxiv_id, e.doi, e.dblp_key, e.pmid) | {"CorpusId": e.number}
    ),
    "title": lambda e: e.paper.title,
    "abstract": lambda e: e.paper.abstract or None,
    "authors": lambda e: [{"name": names.without_number(a.name)} for a in e.paper.authors],
    "year": lambda e: e.day.year,
    "publicationDate": lambda e: e.paper.date if len(e.paper.date) > 4 else None,
    "venue": lambda e: "arXiv.org" if e.arxiv_id and not e.paper.venue else e.paper.venue or "",
    "publicationVenue": lambda e: {"name": e.paper.venue} if e.paper.venue else None,
    "publicationTypes": lambda e: _TYPES.get(e.paper.kind, ["JournalArticle"]),
}
