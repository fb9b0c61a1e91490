"""ORCID's public list of works."""

from tests.standins.messages import Response, as_json


class Orcid:
    too_many_requests = Response("", "text/plain", 503)

    def __init__(self):
        self.works = {}
        """By iD, the title and the DOI (or None) of each work."""
        self.deactivated = set()

    def answer(self, request):
        orcid = request.path.removesuffix("/works")
        if orcid in self.deactivated:
            return as_json({"response-code": 409}, 409)
        if orcid not in self.works:
            return as_json({"response-code": 404, "error-code": 9016}, 404)
        return as_json({"group": [{"work-summary": [_work(*w)]} for w in self.works[orcid]]})


def _work(title, doi):
    own = {"external-id-type": "doi", "external-id-value": doi, "external-id-relationship": "self"}
    book = {**own, "external-id-value": "10.5555/book", "external-id-relationship": "part-of"}
    return {
        "title": {"title": {"value": title}},
        "external-ids": {"external-id": [book, own] if doi else [book]},
        "publication-date": None,
    }
