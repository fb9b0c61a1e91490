"""Crossref's works and journals. It knows the papers that have a DOI, and their ISSNs."""

from collections import Counter
from html import escape

from citewire.model import identifiers
from citewire.model.paper import PREPRINT
from tests.standins.messages import Response, as_json

_UNKNOWN = Response("Resource not found.", "text/plain", 404)
_MOST_ROWS = 1000


class Crossref:
    too_many_requests = Response("", "text/plain", 429)

    def __init__(self, literature):
        self.gives_abstracts = True
        self._literature = literature
        self._names = {}
        self._sizes = Counter()

    def add(self, entry):
        if entry.paper.issns:
            self.add_journal(entry.paper.venue, entry.paper.issns, papers=1)

    def add_journal(self, name, issns, papers=1):
        """List a journal. Those of published papers need no adding."""
        self._names[tuple(issns)] = name
        self._sizes[tuple(issns)] += papers

    def answer(self, request):
        filters = {}
        for condition in filter(None, request.query.get("filter", "").split(",")):
            name, _, value = condition.partition(":")
            filters.setdefault(name, []).append(value)
        match request.path.split("/"):
            case ["journals"]:
                return _page(request, list(self._names), self._journal)
            case ["journals", issn, *rest]:
                issns = next((issns for issns in self._names if issn in issns), None)
                if not issns:
                    return _UNKNOWN
                if not rest:
                    return as_json({"status": "ok", "message": self._journal(issns)})
                return _page(request, self._registered(issns, filters), self._work)
            case ["works"] if "doi" in filters:
                entries = map(self._literature.find, filters["doi"])
                return _page(request, [e for e in entries if e and e.doi], self._work)
            case ["works"] if "retraction" in filters.get("update-type", ()):
                return _page(request, self._retracted(filters), _notice)
        return _failed("filter-not-available")

    def _registered(self, issns, filters):
        [since], [until] = filters["from-created-date"], filters["until-created-date"]
        return [
            entry
            for entry in self._literature.visible()
            if entry.paper.issns == issns and entry.doi and since <= str(entry.day) <= until
        ]

    def _retracted(self, filters):
        [since] = filters.get("from-index-date", [""])
        entries = (e for e in self._literature.visible() if e.paper.withdrawn and e.doi)
        return [entry for entry in entries if str(max([entry.day, *entry.revised])) >= since]

    def _journal(self, issns):
        return {
            "title": self._names[issns],
            "publisher": "Fictional Press",
            "ISSN": issns,
            "counts": {"current-dois": self._sizes[issns]},
        }

    def _work(self, entry):
        paper, day = entry.paper, {"date-parts": [entry.day.timetuple()[:3]]}
        names = (author.name.rpartition(" ") for author in paper.authors)
        cited = self._literature.references(entry)
        relation = "is-preprint-of" if paper.kind == PREPRINT else "has-preprint"
        versions = [{"id-type": "doi", "id": e.doi} for e in self._literature.versions(entry)]
        abstract = f"<jats:title>Abstract</jats:title><jats:p>{escape(paper.abstract)}</jats:p>"
        work = {
            "DOI": entry.doi.upper(),
            "type": "posted-content" if paper.kind == PREPRINT else "journal-article",
            "title": [escape(paper.title)],
            "abstract": self.gives_abstracts and paper.abstract and abstract,
            "author": [{"given": given, "family": family} for given, _, family in names],
            "container-title": paper.venue and [paper.venue],
            "ISSN": paper.issns[-1:],  # Publishers often deposit the electronic one alone.
            "issued": day,
            "created": day,
            "reference": [{"DOI": i} if identifiers.doi(i) else {"key": i} for i in cited],
            "relation": versions and {relation: versions},
            "updated-by": paper.withdrawn and [{"DOI": f"{entry.doi}.r", "type": "retraction"}],
        }
        return {field: value for field, value in work.items() if value}


def _notice(entry):
    return {"DOI": f"{entry.doi}.r", "update-to": [{"DOI": entry.doi, "type": "retraction"}]}


def _page(request, found, describe):
    rows, cursor = int(request.query.get("rows", 20)), request.query.get("cursor", "*")
    if rows > _MOST_ROWS:
        return _failed("integer-not-valid")
    if cursor != "*" and not cursor.isdigit():
        return _failed("cursor-invalid", 404)
    start = 0 if cursor == "*" else int(cursor)
    items = [describe(item) for item in found[start : start + rows]]
    # As in the real service, the last page has a cursor too.
    message = {"total-results": len(found), "items": items, "next-cursor": str(start + rows)}
    return as_json({"status": "ok", "message": message})


def _failed(kind, status=400):
    return as_json({"status": "failed", "message": [{"type": kind}]}, status)
