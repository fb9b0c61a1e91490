"""Europe PMC's search and references. It knows the papers with a PMID, and bioRxiv's preprints."""

import random
import re
from datetime import date
from functools import cache
from html import escape

from citewire.model import identifiers, names
from citewire.sources.biorxiv import is_preprint
from tests.standins.messages import NOT_FOUND, Response, as_json

_TOKEN = re.compile(r'[()]|\w+:(?:"[^"]*"|\[[^\]]*\]|[^\s()"]+)|[^\s()]+')
_VERSION = {"version": "6.9"}


class EuropePmc:
    too_many_requests = Response("Too Many Requests", "text/plain", 429)

    def __init__(self, literature):
        self.empty_share = 0
        """The share of requests that get status 200 and nothing but the version."""
        self._random = random.Random(0)
        self._literature = literature

    def answer(self, request):
        if self._random.random() < self.empty_share:
            return as_json(_VERSION)
        match request.path.split("/"):
            case ["search"]:
                return self._search(request.query)
            case ["MED", pmid, "references"]:
                entry = self._literature.find(identifiers.PUBMED + pmid)
                cited = filter(None, map(self._literature.find, self._literature.references(entry)))
                listed = [_key(reference) for reference in cited if _key(reference)]
                found = {"hitCount": len(listed), "referenceList": {"reference": listed}}
                return as_json(_VERSION | found)
        return NOT_FOUND

    def _search(self, query):
        tokens = _TOKEN.findall(query["query"])[::-1]
        fits = _alternatives(tokens)
        assert not tokens, query["query"]
        hits = [e for e in self._candidates(query["query"]) if _key(e) and fits(e)]
        start, size = int(query["cursorMark"].replace("*", "0")), int(query["pageSize"])
        results = [self._result(entry) for entry in hits[start : start + size]]
        page = {"nextCursorMark": str(start + len(results)), "resultList": {"result": results}}
        return as_json(_VERSION | {"hitCount": len(hits)} | page)

    def _candidates(self, query):
        """Those that a query can fit. Testing every paper would make simulations slow."""
        if since := re.search(r"FIRST_IDATE:\[(\S+)", query):
            first = date.fromisoformat(since[1])
            return [entry for entry in self._literature.visible() if entry.day >= first]
        named = set(map("".join, re.findall(r'DOI:"([^"]+)|EXT_ID:(\w+)', query)))
        entries = self._literature.visible()
        return [e for e in entries if not named.isdisjoint((e.doi, e.pmid, f"PPR{e.number}"))]

    def _result(self, entry):
        paper, key = entry.paper, _key(entry)
        people = (author.name.rpartition(" ") for author in paper.authors)
        link = "Preprint in" if key["source"] == "MED" else "Preprint of"
        versions = filter(None, map(_key, self._literature.versions(entry)))
        issns = dict(zip(("issn", "essn"), paper.issns, strict=False))
        has_references = key["source"] == "MED" and self._literature.references(entry)
        return key | {
            **({"doi": entry.doi} if entry.doi else {}),
            "title": f"{escape(paper.title)}.",
            "abstractText": escape(paper.abstract),
            "authorList": {"author": [{"firstName": a, "lastName": b} for a, _, b in people]},
            "journalInfo": {"journal": {"title": paper.venue or "", **issns}},
            "firstPublicationDate": str(entry.day),
            "pubTypeList": {"pubType": ["Retracted Publication"] if paper.withdrawn else []},
            "commentCorrectionList": {"commentCorrection": [v | {"type": link} for v in versions]},
            "hasReferences": "Y" if has_references else "N",
        }


def _key(entry):
    if entry.pmid:
        return {"source": "MED", "id": entry.pmid}
    return {"source": "PPR", "id": f"PPR{entry.number}"} if is_preprint(entry.paper.id) else None


def _alternatives(tokens):
    """Read a query from its reversed tokens, as a function that tests an entry."""
    groups = [[_operand(tokens)]]
    while tokens and tokens[-1] != ")":
        operator = tokens.pop()
        assert operator in ("AND", "OR"), operator
        if operator == "OR":
            groups.append([])
        groups[-1].append(_operand(tokens))
    return lambda entry: any(all(fits(entry) for fits in group) for group in groups)


def _operand(tokens):
    token = tokens.pop()
    if token == "(":
        fits = _alternatives(tokens)
        tokens.pop()
        return fits
    field, _, value = token.partition(":")
    value = value.strip('"')
    if field == "FIRST_IDATE":
        since, until = value.strip("[]").split(" TO ")
        return lambda entry: since <= str(entry.day) <= until
    if field in _EXACT:
        return lambda entry: value in _EXACT[field](entry)
    wanted = f" {names.fold(value)}{'' if token.endswith('*') else ' '}"
    return lambda entry: any(wanted in _folded(text) for text in _TEXTS[field](entry.paper))


@cache
def _folded(text):
    return f" {names.fold(text)} "


_EXACT = {
    "SRC": lambda entry: [_key(entry)["source"]],
    "EXT_ID": lambda entry: [_key(entry)["id"]],
    "DOI": lambda entry: [entry.doi],
}
_TEXTS = {
    "TITLE": lambda paper: [paper.title],
    "ABSTRACT": lambda paper: [paper.abstract],
    "TITLE_ABS": lambda paper: [paper.title, paper.abstract],
    "AUTH": lambda paper: [author.name for author in paper.authors],
}
