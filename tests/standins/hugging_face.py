"""Hugging Face's Daily Papers."""

import datetime

from tests.standins.messages import Response, as_json


class HuggingFace:
    too_many_requests = Response("", "text/plain", 429)

    def __init__(self):
        self.votes = {}
        """By paper, its votes. It is listed on its own date."""

    def answer(self, request):
        week, limit, page = (request.query[name] for name in ("week", "limit", "p"))
        listed = [
            {
                "paper": {
                    "id": p.id,
                    "title": p.title,
                    "upvotes": n,
                    "publishedAt": f"{p.date}T00:00:00Z",
                }
            }
            for p, n in self.votes.items()
            if f"{datetime.date.fromisoformat(p.date):%G-W%V}" == week
        ]
        return as_json(listed[int(page) * int(limit) :][: int(limit)])
