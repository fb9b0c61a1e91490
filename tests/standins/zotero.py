"""Zotero's web API, with one fictional library."""

import json
import re

from tests.standins.messages import Response, as_json

KEY = "FictionalZoteroKey234567"


class Zotero:
    too_many_requests = Response("", "text/plain", 429, {"Retry-After": "60"})

    def __init__(self):
        self.keys = {KEY: {"user": {"library": True, "write": True}}}
        self.library = "users/7"
        self.version = 1
        self.items = {}
        self.collections = {}
        self.refusals = {}
        """By title or by a note's HTML, the code with which the writing of an item fails."""
        self.backoff = {}
        """By the number of a request, from 1, the seconds in its Backoff header."""
        self.usual_backoff = None
        """The seconds in the Backoff header of every other reply."""
        self.read_only = False
        """The key's owner may only read the library, whatever the key allows."""
        self.answered = 0

    def put(self, key, **fields):
        """Create or change an item."""
        self.version += 1
        before = self.items.get(key, {"itemType": "journalArticle", "collections": []})
        self.items[key] = {**before, **fields, "key": key, "version": self.version}

    def delete(self, key):
        self.version += 1
        (self.items if key in self.items else self.collections).pop(key)

    def add_collection(self, key, name, parent=False):
        self.version += 1
        self.collections[key] = {"key": key, "name": name, "parentCollection": parent}

    def answer(self, request):
        self.answered += 1
        response = self._route(request)
        response.headers["Last-Modified-Version"] = str(self.version)
        if seconds := self.backoff.get(self.answered, self.usual_backoff):
            response.headers["Backoff"] = str(seconds)
        return response

    def _route(self, request):
        assert request.headers["Zotero-API-Version"] == "3"
        if request.path == "items/new":
            return as_json({"itemType": request.query["itemType"], "title": "", "creators": []})
        rights = self.keys.get(request.headers["Zotero-API-Key"])
        if rights and request.path == "keys/current":
            return as_json({"userID": 7, "access": rights})
        if not rights or not request.path.startswith(f"{self.library}/"):
            return Response("Forbidden", "text/plain", 403)
        if request.body and self.read_only:
            return Response("Write access denied", "text/plain", 403)
        if request.body:
            return self._write(json.loads(request.body))
        if int(request.headers.get("If-Modified-Since-Version", -1)) >= self.version:
            return Response("", status=304)
        path, query = request.path.removeprefix(f"{self.library}/"), request.query
        if path == "collections":
            page = list(self.collections.values())[int(query["start"]) :][: int(query["limit"])]
            return as_json([{"data": data} for data in page])
        live = {key: item for key, item in self.items.items() if not item.get("deleted")}
        if path == "items":
            keys = query["itemKey"].split(",")[: min(50, int(query.get("limit", 25)))]
            return as_json([{"data": live[key]} for key in keys if key in live])
        assert query["format"] == "versions"
        within = re.fullmatch(r"(?:collections/(\w+)/)?items/top", path)[1]
        if within and within not in self.collections:
            return Response("Collection not found", "text/plain", 404)
        top = (item for item in live.values() if "parentItem" not in item)
        listed = (item for item in top if not within or within in item["collections"])
        return as_json({item["key"]: item["version"] for item in listed})

    def _write(self, items):
        if len(items) > 50:
            return Response("Only 50 objects can be saved at a time", "text/plain", 413)
        reply = {"successful": {}, "unchanged": {}, "failed": {}}
        for number, item in enumerate(items):
            assert re.fullmatch("[2-9A-NP-Z]{8}", item["key"])
            if code := self._failure(item):
                reply["failed"][number] = {"code": code, "message": "Not\0 <b>saved</b>"}
            else:
                self.put(**item)
                reply["successful"][number] = {"key": item["key"]}
        return as_json(reply)

    def _failure(self, item):
        present = self.items.get(item["key"])
        if present and present["version"] > item["version"]:
            return 412
        if item["version"] and not present:
            return 404
        if "parentItem" in item and item["parentItem"] not in self.items:
            return 409
        return self.refusals.get(item.get("title") or item.get("note"))
