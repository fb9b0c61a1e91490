"""Helps to choose what to follow or mute: suggestions, and whether the catalog has any match."""

from dataclasses import dataclass

from citewire.discovery import search
from citewire.model import arxiv_categories, identifiers, names
from citewire.model.errors import InputError
from citewire.model.rules import Topic
from citewire.model.text import prefix_search
from citewire.service.discovery import venues
from citewire.service.indexing.live_index import published_index
from citewire.service.installation import Installation
from citewire.service.polling import lookup
from citewire.service.subscribers import preferences
from citewire.store import people

_SUGGESTED = 8


@dataclass(frozen=True, slots=True)
class Suggestion:
    value: str
    label: str = ""


def suggestions(app: Installation, topic: Topic, typed: str) -> list[Suggestion]:
    """Return a few authors, venues or categories that have the beginnings of the typed words."""
    if topic is Topic.AUTHOR:
        return list(map(Suggestion, lookup.suggest(app, typed)))
    if topic is Topic.CATEGORY:
        known = arxiv_categories.names()
    elif topic is Topic.VENUE:
        with app.database.read() as session:
            listed = venues.venues(session, published_index(app, session))
        known = {venue.key: venue.name for venue in listed if not venue.is_category}
    else:
        return []
    if not (query := names.fold(typed[: names.LONGEST])):
        return []
    fits = prefix_search(query)
    found = [
        Suggestion(key, name if name != key else "")
        for key, name in known.items()
        if fits(f"{key} {name}")
    ]
    return found[:_SUGGESTED]


def add_rule(app: Installation, subscriber_id: int, topic: Topic, typed: str, follow: bool) -> bool:
    """Follow or mute something, and return whether anything known matches it.

    An author, venue or keyword may turn up later. A category that arXiv lacks is refused.
    """
    matches = _matches(app, topic, typed[: names.LONGEST].strip())
    if topic is Topic.CATEGORY and not matches:
        raise InputError(
            f"“{typed[:40].strip()}” is not an arXiv category. Write it like cs.CL or hep-th, "
            "or type a word of its name and choose from the suggestions."
        )
    preferences.add_rule(app, subscriber_id, topic, typed, follow)
    return matches


def _matches(app: Installation, topic: Topic, value: str) -> bool:
    with app.database.read() as session:
        if topic is Topic.AUTHOR:
            pid = identifiers.pid(value)
            return bool(people.get(session, pid) if pid else people.named(session, value))
        index = published_index(app, session)
        if topic is Topic.KEYWORD:
            found = search.by_words(index, value, index.public, 1, authors=False)
            return bool(found.has_every_word.any())
        if topic is Topic.VENUE:
            return any(not venue.is_category for venue in venues.named(session, index, value))
        # arXiv may have added a category since our list was made.
        seen = (venue.key for venue in venues.venues(session, index) if venue.is_category)
        return value.lower() in map(str.lower, (*arxiv_categories.names(), *seen))
