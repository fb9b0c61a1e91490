"""OpenAlex's list of works, filtered by DOI, by its own ids or by what they cite."""

from collections import defaultdict

from citewire.model import identifiers, names
from citewire.model.paper import PREPRINT
from tests.standins.messages import NOT_FOUND, Response, as_json

_MAX_VALUES = 100


class OpenAlex:
    too_many_requests = Response(
        '{"error": "Rate limit exceeded", "retryAfter": 3600}',
        "application/json",
        429,
        {"Retry-After": "3600"},
    )

    def __init__(self, literature):
        self._literature = literature

    def add(self, entry):
        self._literature.alias(identifiers.OPENALEX + _work_id(entry), entry)

    def answer(self, request):
        if request.path != "works":
            return NOT_FOUND
        name, _, listed = request.query["filter"].partition(":")
        values, size = listed.split("|"), int(request.query.get("per_page", 25))
        if max(len(values), size) > _MAX_VALUES or "," in listed:
            return as_json({"error": "Invalid query parameters error."}, 400)
        entries = self._filter(name, values)
        if request.query.get("sort") == "publication_date:desc":
            entries.sort(key=lambda entry: entry.day, reverse=True)
        start = int(request.query["cursor"].replace("*", "0"))
        fields = request.query["select"].split(",")
        works = map(self._work, entries[start : start + size])
        results = [{field: work[field] for field in fields} for work in works]
        # As in the real service, only an empty page has no cursor.
        meta = {"count": len(entries), "next_cursor": str(start + size) if results else None}
        return as_json({"meta": meta, "results": results})

    def _filter(self, name, values):
        prefix = {"doi": "", "openalex": identifiers.OPENALEX, "cites": identifiers.OPENALEX}[name]
        entries = list(filter(None, (self._literature.find(prefix + value) for value in values)))
        if name == "cites":
            citing = (paper for entry in entries for paper in self._literature.citing(entry))
            entries = [entry for entry in citing if entry.paper.kind != PREPRINT]
        return list(dict.fromkeys(entries))

    def _work(self, entry):
        paper, words = entry.paper, defaultdict(list)
        for position, word in enumerate(paper.abstract.split()):
            words[word].append(position)
        preprint = paper.kind == PREPRINT
        cited = () if preprint else map(self._literature.find, self._literature.references(entry))
        arxiv_doi = entry.arxiv_id and f"10.48550/arxiv.{entry.arxiv_id}"
        doi = (arxiv_doi or entry.doi) if preprint else (entry.doi or arxiv_doi)
        return {
            "id": _address(entry),
            "doi": doi and f"https://doi.org/{doi}",
            "title": paper.title,
            "abstract_inverted_index": dict(sorted(words.items())) or None,
            "authorships": [
                {"author": {"display_name": names.without_number(author.name)}}
                for author in paper.authors[:100]
            ],
            "publication_date": str(entry.day),
            "type": "preprint" if preprint else "article",
            "primary_location": {
                "source": paper.venue and {"display_name": paper.venue, "type": paper.kind}
            },
            "referenced_works": [_address(reference) for reference in cited if reference],
            "is_retracted": paper.withdrawn,
        }


def _work_id(entry):
    return entry.own_id(identifiers.OPENALEX) or f"W{9_000_000_000 + entry.number}"


def _address(entry):
    return f"https://openalex.org/{_work_id(entry)}"
