"""OpenAlex's works and authors. It charges credits as the real service does.

Authors are told apart by name and pid, so a fictional pid makes a namesake.
"""

from collections import Counter, defaultdict

from citewire.model import identifiers, names
from citewire.model.paper import PREPRINT
from tests.standins.messages import NOT_FOUND, Response, as_json

_MAX_VALUES = 100
_AUTOCOMPLETIONS = 10
PLAN_UPGRADE = as_json({"error": "Plan upgrade required", "message": "A fictional text."}, 429)


class OpenAlex:
    too_many_requests = Response(
        '{"error": "Rate limit exceeded", "retryAfter": 3600}',
        "application/json",
        429,
        {"Retry-After": "3600"},
    )

    def __init__(self, literature):
        self._literature = literature
        self._author_ids = {}
        self.affiliations, self.orcids = {}, {}
        """By author id."""
        self.credits = Counter()
        """Spent on each day."""

    def add(self, entry):
        self._literature.alias(identifiers.OPENALEX + _work_id(entry), entry)

    def author_id(self, author):
        return self._author_ids.setdefault(author.key, f"A{5_000_000_001 + len(self._author_ids)}")

    def describe(self, author, affiliation=None, orcid=None):
        """Give an author these details. Returns their key in Citewire."""
        self.affiliations[self.author_id(author)] = affiliation
        self.orcids[self.author_id(author)] = orcid
        return identifiers.OPENALEX + self.author_id(author)

    def answer(self, request):
        self.credits[self._literature.today] += {"works": 1, "authors": 10}.get(request.path, 0)
        if any(f"{word}_date" in str(request.query) for word in ("created", "updated")):
            return PLAN_UPGRADE
        match request.path.split("/"):
            case ["works"]:
                return self._works(request)
            case ["autocomplete", "authors"]:
                return self._autocomplete(names.fold(request.query["q"]))
            case ["authors"]:
                words = set(names.fold(request.query["search"]).split())
                found = [a for a in self._authors() if words <= set(_folded(a).split())]
                return _listed(found, int(request.query["per_page"]))
            case ["authors", key]:
                found = (a for a in self._authors() if key in self._keys(a["id"]))
                return next(map(as_json, found), NOT_FOUND)
        return NOT_FOUND

    def _keys(self, address):
        author_id = address.rpartition("/")[2]
        return {author_id, f"orcid:{self.orcids.get(author_id)}"}

    def _authors(self):
        signed = [a for entry in self._literature.visible() for a in entry.paper.authors]
        named = {self.author_id(a): names.without_number(a.name) for a in signed}
        return [
            {
                "id": f"https://openalex.org/{author_id}",
                "display_name": named[author_id],
                "last_known_institutions": [{"display_name": self.affiliations.get(author_id)}],
                "works_count": count,
            }
            for author_id, count in Counter(map(self.author_id, signed)).most_common()
        ]

    def _autocomplete(self, typed):
        found = [author for author in self._authors() if _folded(author).startswith(typed)]
        for author in found:
            author["hint"] = author.pop("last_known_institutions")[0]["display_name"]
        return _listed(found, _AUTOCOMPLETIONS)

    def _works(self, request):
        size, entries = int(request.query.get("per_page", 25)), None
        for condition in request.query["filter"].split(","):
            name, _, listed = condition.partition(":")
            if not listed or max(len(listed.split("|")), size) > _MAX_VALUES:
                return as_json({"error": "Invalid query parameters error."}, 400)
            fitting = dict.fromkeys(self._filter(name, listed.split("|")))
            entries = [
                entry for entry in (fitting if entries is None else entries) if entry in fitting
            ]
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
        if name == "type":
            return [e for e in self._literature.visible() if f"!{e.paper.kind}" not in values]
        if name == "from_publication_date":
            return [entry for entry in self._literature.visible() if str(entry.day) >= values[0]]
        if name.startswith("authorships.author."):
            keys = {f"orcid:{value}" if name.endswith("orcid") else value for value in values}
            return [
                entry
                for entry in self._literature.visible()
                if any(keys & self._keys(self.author_id(a)) for a in entry.paper.authors)
            ]
        own = identifiers.OPENALEX
        prefix = {"doi": "", "pmid": identifiers.PUBMED, "openalex": own, "cites": own}[name]
        entries = list(filter(None, (self._literature.find(prefix + value) for value in values)))
        if name == "cites":
            entries = [citing for entry in entries for citing in self._citing(entry)]
        return list(dict.fromkeys(entries))

    def _citing(self, entry):
        return [e for e in self._literature.citing(entry) if e.paper.kind != PREPRINT]

    def _work(self, entry):
        paper, words = entry.paper, defaultdict(list)
        for position, word in enumerate(paper.abstract.split()):
            words[word].append(position)
        preprint = paper.kind == PREPRINT
        cited = () if preprint else map(self._literature.find, self._literature.references(entry))
        arxiv_doi = entry.arxiv_id and f"10.48550/arxiv.{entry.arxiv_id}"
        doi = (arxiv_doi or entry.doi) if preprint else (entry.doi or arxiv_doi)
        pmid = entry.own_id(identifiers.PUBMED)
        venue = {"display_name": paper.venue, "type": paper.kind, "issn": paper.issns or None}
        return {
            "id": _address(entry),
            "doi": doi and f"https://doi.org/{doi}",
            "ids": {"pmid": pmid and f"https://pubmed.ncbi.nlm.nih.gov/{pmid}"},
            "title": paper.title,
            "abstract_inverted_index": dict(sorted(words.items())) or None,
            "authorships": [
                {
                    "author": {
                        "id": f"https://openalex.org/{self.author_id(author)}",
                        "display_name": names.without_number(author.name),
                    }
                }
                for author in paper.authors[:100]
            ],
            "publication_date": str(entry.day),
            "type": "preprint" if preprint else "article",
            "primary_location": {"source": paper.venue and venue},
            "referenced_works": [_address(reference) for reference in cited if reference],
            "cited_by_count": len(self._citing(entry)),
            "is_retracted": paper.withdrawn,
        }


def _folded(author):
    return names.fold(author["display_name"])


def _listed(found, size):
    return as_json({"meta": {"count": len(found)}, "results": found[:size]})


def _work_id(entry):
    return entry.own_id(identifiers.OPENALEX) or f"W{9_000_000_000 + entry.number}"


def _address(entry):
    return f"https://openalex.org/{_work_id(entry)}"
