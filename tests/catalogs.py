"""Fictional papers for the stand-ins to publish, and what an installation has made of them."""

from datetime import timedelta

from citewire.model.paper import PREPRINT, Paper
from citewire.model.people import Author
from citewire.store import arrivals, catalog
from tests.dumps import word
from tests.world import START


def preprint(number, day=0, **fields):
    """Announced this many days after the clock's start."""
    date = START.date() + timedelta(days=day)
    usual = {
        "id": f"{date:%y%m}.{90000 + number}",
        "title": f"On the flight of {word(number)} dragons",
        "abstract": "They circle in thermals.",
        "authors": (Author(f"Bo {word(number).title()}"),),
        "date": str(date),
        "kind": PREPRINT,
        "categories": ("cs.AI",),
    }
    return Paper(**usual | fields)


def published(number, day=0, **fields):
    usual = {
        "id": f"10.5555/p{number}",
        "aliases": (f"dblp:conf/wing/P{number}",),
        "kind": "conference",
        "venue": "WING",
        "stream": "conf/wing",
        "categories": (),
    }
    return preprint(number, day, **usual | fields)


def arrived(world):
    with world.app.database.read() as session:
        return sorted(arrivals.after(session, 0))


def held(world, identifier):
    with world.app.database.read() as session:
        return catalog.papers(session, [identifier]).get(identifier)


def visits(world, service, path=""):
    return [v for v in world.services.requests if v.service == service and path in v.path]
